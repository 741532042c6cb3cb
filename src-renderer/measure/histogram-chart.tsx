import type { ReactElement } from 'react';
import { Area, AreaChart, CartesianGrid, ReferenceLine, Tooltip, XAxis, YAxis } from 'recharts';
import type { Histogram } from '../../src-shared/measure/measurements.js';
import { formatNumber, formatPercent } from '../../src-shared/view/numbers.js';
import { SERIES_COLOURS, chartAxis, chartFrame, chartGrid, chartTooltip } from '../controls/chart-style.js';

export default function HistogramChart({ histogram: { bins } }: { histogram: Histogram }): ReactElement {
  const [low, high] = [bins[0].from, bins[bins.length - 1].to];
  const steps = bins.map(({ from, to, share }) => ({ mu: (from + to) / 2, share }));
  return (
    <figure className="stack" aria-label="Histogram of μ">
      <AreaChart {...chartFrame} responsive width="100%" height={128} data={steps}>
        <CartesianGrid {...chartGrid} />
        <XAxis
          {...chartAxis}
          dataKey="mu"
          type="number"
          domain={[low, high]}
          ticks={[low, 0, high]}
          interval="preserveStartEnd"
          tickFormatter={(mu: number) => formatNumber(mu)}
          height={18}
        />
        <YAxis {...chartAxis} width={40} tickFormatter={formatPercent} />
        <ReferenceLine x={0} stroke="var(--border-strong)" />
        <Tooltip
          {...chartTooltip}
          labelFormatter={(mu) => `μ ≈ ${formatNumber(Number(mu), 2)}`}
          formatter={(share) => formatPercent(Number(share))}
        />
        <Area
          type="step"
          dataKey="share"
          name="Share"
          stroke={SERIES_COLOURS[0]}
          fill={SERIES_COLOURS[0]}
          fillOpacity={0.35}
          isAnimationActive={false}
        />
      </AreaChart>
      <figcaption className="chart-key hint">μ, from outflow to inflow</figcaption>
    </figure>
  );
}

import type { ReactElement } from 'react';
import {
  CartesianGrid,
  ReferenceLine,
  ResponsiveContainer,
  Scatter,
  ScatterChart,
  Tooltip,
  XAxis,
  YAxis,
  ZAxis,
} from 'recharts';
import { type PlotAxis, layOutPlot } from '../../src-shared/cohort/plot-layout.js';
import type { HeldFinding } from '../../src-shared/protocol/finding.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import { SERIES_COLOURS, chartAxis, chartFrame, chartGrid, chartTooltip } from '../controls/chart-style.js';
import { useEngine } from '../engine/use-engine.js';

/** In square pixels. */
const DOT_AREA = 28;

function axisOf({ ticks, label }: PlotAxis): object {
  return { ...chartAxis, type: 'number', ticks, domain: [ticks[0], ticks.at(-1)], tickFormatter: label };
}

function PointTip({ payload }: { payload?: readonly { payload?: { id: string; y: number } }[] }): ReactElement | null {
  const point = payload?.[0]?.payload;
  return point ? <div style={chartTooltip.contentStyle}>{`${point.id}: ×${formatNumber(10 ** point.y)}`}</div> : null;
}

export function VoxelPlot({ held: { key, finding }, at }: { held: HeldFinding; at: WorldPoint }): ReactElement {
  const { value: plot, error } = useEngine('plotVoxel', { key, at });
  if (!plot) return <section className="cohort-findings">{error}</section>;
  const { across, up, points, line, caption } = layOutPlot(plot, finding);
  return (
    <section className="cohort-findings" aria-label="Plot of a voxel">
      <h2 className="truncate">At {plot.at.map((along) => formatNumber(along)).join(', ')}</h2>
      <p className="hint">{up.title}</p>
      <div className="voxel-plot">
        <ResponsiveContainer>
          <ScatterChart {...chartFrame}>
            <CartesianGrid {...chartGrid} />
            <XAxis
              {...axisOf(across)}
              dataKey="x"
              height={32}
              label={{ value: across.title, position: 'insideBottom', fill: 'var(--text-muted)', fontSize: 11.5 }}
            />
            <YAxis {...axisOf(up)} dataKey="y" width={42} />
            <ZAxis range={[DOT_AREA, DOT_AREA]} />
            <Tooltip isAnimationActive={false} cursor={false} content={<PointTip />} />
            <Scatter data={points} fill={SERIES_COLOURS[0]} fillOpacity={0.65} isAnimationActive={false} />
            <ReferenceLine segment={[line[0], line[1]]} stroke="var(--text)" strokeWidth={1.5} />
          </ScatterChart>
        </ResponsiveContainer>
      </div>
      <p className="hint">{caption}</p>
    </section>
  );
}

import { Fragment, type ReactElement } from 'react';
import { CartesianGrid, Line, LineChart, Tooltip, XAxis, YAxis } from 'recharts';
import type { Profile, ProfileSample } from '../../src-shared/measure/measurements.js';
import { formatNumber, roundDown } from '../../src-shared/view/numbers.js';
import { SERIES_COLOURS, chartAxis, chartFrame, chartGrid, chartLine, chartTooltip } from '../controls/chart-style.js';

export interface Curve {
  key: keyof ProfileSample;
  name: string;
}

/** The range of the values as it is, with round ticks inside it. */
function valueAxis(values: readonly number[]): { domain: [number, number]; ticks: number[] } {
  const [least, most] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 0];
  const margin = 0.05 * (most - least) + 1e-3 * Math.abs(most) || 1;
  const [low, high] = [least - margin, most + margin];
  const step = roundDown((high - low) / 2.5);
  const first = Math.ceil(low / step);
  const ticks = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, tick) => (first + tick) * step);
  return { domain: [low, high], ticks };
}

/** The third curves is dashed, since a good result hides the reference beneath it. */
export default function ProfileChart({ profile, curves }: { profile: Profile; curves: Curve[] }): ReactElement {
  const distance = (value: unknown): string => `${formatNumber(Number(value))} ${profile.unit}`;
  const end = profile.samples.at(-1)?.distance ?? 0;
  const values = profile.samples.flatMap((sample) => curves.flatMap(({ key }) => sample[key] ?? []));
  return (
    <figure className="stack" aria-label="Values along the line">
      <LineChart {...chartFrame} responsive width="100%" height={128} data={profile.samples}>
        <CartesianGrid {...chartGrid} />
        <XAxis
          {...chartAxis}
          dataKey="distance"
          type="number"
          domain={[0, end]}
          ticks={[0, end / 2, end]}
          tickFormatter={distance}
          height={18}
        />
        <YAxis
          {...chartAxis}
          width={40}
          {...valueAxis(values)}
          tickFormatter={(value: number) => formatNumber(value, 4)}
        />
        <Tooltip {...chartTooltip} labelFormatter={distance} formatter={(value) => formatNumber(Number(value), 4)} />
        {curves.map(({ key, name }, index) => (
          <Line
            {...chartLine}
            key={key}
            dataKey={key}
            name={name}
            stroke={SERIES_COLOURS[index]}
            strokeDasharray={index === 2 ? '4 3' : undefined}
          />
        ))}
      </LineChart>
      <figcaption className="chart-key hint">
        {curves.map(({ key, name }, index) => (
          <Fragment key={key}>
            <span style={{ borderColor: SERIES_COLOURS[index], borderStyle: index === 2 ? 'dashed' : 'solid' }} />
            {name}
          </Fragment>
        ))}
      </figcaption>
    </figure>
  );
}

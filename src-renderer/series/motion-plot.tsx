import { type ReactElement, memo, useMemo } from 'react';
import { CartesianGrid, Line, LineChart, XAxis, YAxis } from 'recharts';
import { type Plot, plotsOf } from '../../src-shared/series/plots.js';
import { formatNumber, roundUp } from '../../src-shared/view/numbers.js';
import { type AlignedSeries, nounOf } from '../../src-solver/workflows/series/aligned-series.js';
import { SERIES_COLOURS, chartAxis, chartFrame, chartGrid, chartLine } from '../controls/chart-style.js';
import { Select } from '../controls/select.js';
import { showFrame, usePlayer } from '../state/series-store.js';
import { FrameCursor, leftOf, scrubbing } from './scrubbing.js';
import { capitalised, faultOf, remarkOn } from './wording.js';

/** In pixels, around the area that the curves fill. */
const INSET = { top: 16, right: 12, bottom: 18, left: 44 };
const MOST_TICKS = 10;

function frameTicks(count: number): number[] {
  const step = Math.ceil(roundUp(count / MOST_TICKS));
  return Array.from({ length: Math.ceil(count / step) }, (_, tick) => tick * step);
}

/** Drawn once for each plot, and not again as the frames play. */
const Curves = memo(function Curves({ curves, count }: Pick<Plot, 'curves'> & { count: number }): ReactElement {
  const rows = Array.from({ length: count }, (_, frame) => ({ frame }));
  const values = Object.values(curves).flat();
  const high = roundUp(values.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-3));
  const low = values.some((value) => value < 0) ? -high : 0;
  const margin = { ...chartFrame.margin, top: INSET.top, right: INSET.right };
  return (
    <LineChart {...chartFrame} responsive width="100%" height="100%" margin={margin} data={rows}>
      <CartesianGrid {...chartGrid} />
      <XAxis
        {...chartAxis}
        dataKey="frame"
        type="number"
        domain={[-0.5, count - 0.5]}
        ticks={frameTicks(count)}
        height={INSET.bottom}
      />
      <YAxis
        {...chartAxis}
        width={INSET.left}
        domain={[low, high]}
        ticks={[low, (low + high) / 2, high]}
        tickFormatter={(value: number) => formatNumber(value)}
      />
      {Object.entries(curves).map(([name, curve], at) => (
        <Line
          key={name}
          {...chartLine}
          activeDot={false}
          dataKey={({ frame }: { frame: number }) => curve[frame]}
          stroke={SERIES_COLOURS[at]}
        />
      ))}
    </LineChart>
  );
});

/** Also the key to the colours. */
function Readout({ curves }: Pick<Plot, 'curves'>): ReactElement {
  const frame = usePlayer((state) => state.frame);
  return (
    <span className="series-readout numeric">
      {Object.entries(curves).map(([name, curve], at) => (
        <span key={name} style={{ color: SERIES_COLOURS[at] }}>
          {name !== 'all' && `${name} `}
          {curve[frame]
            ?.toFixed(2)
            .replace(/^-(?=0\.00)/, '')
            .replace('-', '−')}
        </span>
      ))}
    </span>
  );
}

export function MotionPlot({ series }: { series: AlignedSeries }): ReactElement {
  const plots = useMemo(() => plotsOf(series), [series]);
  const chosen = usePlayer((state) => state.plot);
  const first = series.options.method === 'transport' ? 'Distance' : 'Translation';
  const plot = plots.find(({ name }) => name === chosen) ?? plots.find(({ name }) => name === first)!;
  const count = series.frames.length;
  return (
    <figure className="series-plot" aria-label="Motion">
      <figcaption className="series-bar">
        <Select
          hideLabel
          label="Plot"
          value={plot.name}
          choices={plots.map(({ name, title }) => ({ value: name, label: title }))}
          onChange={(name) => usePlayer.setState({ plot: name })}
        />
        <Readout curves={plot.curves} />
      </figcaption>
      <div className="series-curves">
        <Curves curves={plot.curves} count={count} />
        <div className="series-plot-area" style={INSET} {...scrubbing(count)}>
          <FrameCursor count={count} />
          {series.frames.map((map, frame) => {
            const label = `${capitalised(nounOf(series))} ${frame}: ${remarkOn(map)}`;
            return (
              remarkOn(map) && (
                <button
                  key={frame}
                  type="button"
                  className="series-outlier"
                  data-kind={map.flag === 'left-out' ? 'left-out' : faultOf(map) ? 'fault' : 'sound'}
                  style={{ left: leftOf(frame, count) }}
                  title={label}
                  aria-label={label}
                  onPointerDown={(event) => event.stopPropagation()}
                  onClick={() => showFrame(frame)}
                />
              )
            );
          })}
        </div>
      </div>
    </figure>
  );
}

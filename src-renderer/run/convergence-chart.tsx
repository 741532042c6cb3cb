import type { ReactElement } from 'react';
import { CartesianGrid, Line, LineChart, ReferenceLine, Tooltip, XAxis, YAxis } from 'recharts';
import type { Iteration } from '../../src-solver/contract/registration.js';
import { SERIES_COLOURS, chartAxis, chartFrame, chartGrid, chartLine, chartTooltip } from '../controls/chart-style.js';
import './run.css';

const MOST_DECADE_TICKS = 4;
const [RESIDUAL_COLOUR, DAMPING_COLOUR] = SERIES_COLOURS;

/** Powers of ten that span the positive values, and below them one more tick, which stands for zero. */
function exponentTicks(values: readonly number[]): number[] {
  const exponents = values.filter((value) => value > 0 && Number.isFinite(value)).map(Math.log10);
  const high = exponents.length > 0 ? Math.ceil(Math.max(...exponents)) : 0;
  const low = Math.min(Math.floor(Math.min(...exponents)), high - 1);
  const stride = Math.ceil((high - low) / (MOST_DECADE_TICKS - 1));
  return Array.from({ length: Math.ceil((high - low) / stride) + 2 }, (_, tick) => high - tick * stride).reverse();
}

interface Props {
  iterations: readonly Iteration[];
  /** Whether the method has a damping at all. */
  damped: boolean;
}

/** Residual and damping at each step, with a line where each finer level begins. */
export default function ConvergenceChart({ iterations, damped }: Props): ReactElement {
  const ticks = exponentTicks(iterations.flatMap(({ residual, damping }) => (damped ? [residual, damping] : residual)));
  const [zero] = ticks;
  const heightOf = (value: number): number => (value > 0 ? Math.log10(value) : zero);
  const steps = iterations.map(({ residual, damping }, index) => ({
    step: index + 1,
    Residual: heightOf(residual),
    Damping: heightOf(damping),
  }));
  const levelStarts = steps.filter((_, index) => index > 0 && iterations[index].level !== iterations[index - 1].level);

  return (
    <figure className="stack" aria-label="Residual and damping at each step">
      <LineChart {...chartFrame} responsive width="100%" height={128} data={steps}>
        <CartesianGrid {...chartGrid} />
        <XAxis {...chartAxis} dataKey="step" type="number" domain={[1, 'dataMax']} allowDecimals={false} height={18} />
        <YAxis
          {...chartAxis}
          width={38}
          ticks={ticks}
          interval={0}
          domain={[zero, ticks[ticks.length - 1]]}
          tickFormatter={(exponent: number) => (exponent === zero ? '0' : exponent === 0 ? '1' : `1e${exponent}`)}
        />
        {levelStarts.map(({ step }) => (
          <ReferenceLine key={step} x={step} stroke="var(--border-strong)" strokeDasharray="2 3" />
        ))}
        <Tooltip
          {...chartTooltip}
          labelFormatter={(step) => `Step ${String(step)}`}
          formatter={(exponent) => (exponent === zero ? '0' : (10 ** Number(exponent)).toExponential(1))}
        />
        {damped && <Line {...chartLine} dataKey="Damping" stroke={DAMPING_COLOUR} strokeDasharray="4 2" />}
        <Line {...chartLine} dataKey="Residual" stroke={RESIDUAL_COLOUR} dot={steps.length === 1} />
      </LineChart>
      <figcaption className="chart-key hint">
        <span style={{ borderColor: RESIDUAL_COLOUR }} /> Residual
        {damped && <span style={{ borderColor: DAMPING_COLOUR, borderStyle: 'dashed' }} />}
        {damped && 'Damping'}
        <span className="chart-key-level" /> New level
      </figcaption>
    </figure>
  );
}

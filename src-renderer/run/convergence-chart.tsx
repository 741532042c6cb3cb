import type { ReactElement } from 'react';
import { CartesianGrid, Line, LineChart, ReferenceLine, Tooltip, XAxis, YAxis } from 'recharts';
import type { Iteration } from '../../src-solver/registration.js';
import { SERIES_COLOURS, chartAxis, chartFrame, chartGrid, chartLine, chartTooltip } from '../controls/chart-style.js';
import './run.css';

const MOST_TICKS = 5;
const [RESIDUAL_COLOUR, DAMPING_COLOUR] = SERIES_COLOURS;

/** Zero has no place on a logarithmic axis, and leaves a gap. */
function exponentOf(value: number): number | null {
  return value > 0 ? Math.log10(value) : null;
}

function decadeTicks(exponents: readonly number[]): number[] {
  const high = Math.ceil(Math.max(...exponents, -300));
  const low = Math.min(Math.floor(Math.min(...exponents)), high - 1);
  const stride = Math.ceil((high - low) / (MOST_TICKS - 1));
  return Array.from({ length: Math.ceil((high - low) / stride) + 1 }, (_, tick) => high - tick * stride).reverse();
}

/** Residual and damping at each step, with a line where each finer level begins. */
export default function ConvergenceChart({ iterations }: { iterations: readonly Iteration[] }): ReactElement {
  const steps = iterations.map(({ residual, damping }, index) => ({
    step: index + 1,
    Residual: exponentOf(residual),
    Damping: exponentOf(damping),
  }));
  const exponents = steps.flatMap((step) => [step.Residual, step.Damping]).filter((value) => value !== null);
  const ticks = decadeTicks(exponents.length > 0 ? exponents : [0]);
  const levelStarts = steps.filter((_, index) => index > 0 && iterations[index].level !== iterations[index - 1].level);
  const damped = steps.some((step) => step.Damping !== null);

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
          domain={[ticks[0], ticks[ticks.length - 1]]}
          tickFormatter={(exponent: number) => (exponent === 0 ? '1' : `1e${exponent}`)}
        />
        {levelStarts.map(({ step }) => (
          <ReferenceLine key={step} x={step} stroke="var(--border-strong)" strokeDasharray="2 3" />
        ))}
        <Tooltip
          {...chartTooltip}
          labelFormatter={(step) => `Step ${String(step)}`}
          formatter={(exponent) => (10 ** Number(exponent)).toExponential(1)}
        />
        {damped && <Line {...chartLine} dataKey="Damping" stroke={DAMPING_COLOUR} strokeDasharray="4 2" />}
        <Line {...chartLine} dataKey="Residual" stroke={RESIDUAL_COLOUR} dot={steps.length === 1} />
      </LineChart>
      <figcaption className="chart-key hint">
        <span style={{ borderColor: RESIDUAL_COLOUR }} /> Residual
        {damped && <span style={{ borderColor: DAMPING_COLOUR, borderStyle: 'dashed' }} />}
        {damped && 'Damping'}
        <span className="chart-key-level" /> Finer level
      </figcaption>
    </figure>
  );
}

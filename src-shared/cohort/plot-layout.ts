// How one voxel's plot is laid out, on the page and in the figures.
import { percentOf } from '../../src-solver/workflows/statistics/mu.js';
import { formatP } from './wording.js';
import { formatNumber, roundDown } from '../view/numbers.js';
import type { Finding, Plot } from '../protocol/stats.js';
import { effectBasis, namesOf, signedPercent } from './finding-wording.js';

export interface PlotAxis {
  title: string;
  /** The first and the last are its ends. */
  ticks: number[];
  label(value: number): string;
}

export interface PlotLayout {
  across: PlotAxis;
  /** Of μ, on which the fitted line is straight. It is labelled as a volume ratio. */
  up: PlotAxis;
  points: { id: string; x: number; y: number }[];
  line: { x: number; y: number }[];
  caption: string;
}

/** The points of a group are spread over this share of the way to the next, by the golden ratio. */
const SPREAD = { width: 0.3, step: 0.618 };

function ticksAround(values: readonly number[]): number[] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const step = roundDown((high - low || 1) / 3);
  const first = Math.floor(low / step);
  const count = Math.max(1, Math.ceil(high / step) - first) + 1;
  return Array.from({ length: count }, (_, at) => Number(((first + at) * step).toPrecision(12)));
}

/** At round volume ratios, unless those would reach 0. */
function muTicks(mu: readonly number[]): number[] {
  const ratios = ticksAround(mu.map((value) => 10 ** value));
  return ratios[0] > 0 ? ratios.map(Math.log10) : ticksAround(mu);
}

export function layOutPlot({ points, intercept, effect, t, p }: Plot, finding: Finding): PlotLayout {
  const { test, adjust, contrast, settings } = finding;
  const values = points.map(({ value }) => value);
  const line = [Math.min(...values), Math.max(...values)].map((x) => ({ x, y: intercept + effect * x }));
  const across: PlotAxis = test.groups
    ? { title: test.name, ticks: [-0.5, 0, 1, 1.5], label: (value) => test.groups[value]?.name ?? '' }
    : { title: test.name, ticks: ticksAround(values), label: (value) => formatNumber(value, 4) };
  const allowedFor = [...adjust, ...(contrast === 'within' ? [{ name: 'subject' }] : [])];
  const shift = (at: number): number => (test.groups ? SPREAD.width * (((at * SPREAD.step) % 1) - 0.5) : 0);
  const correction = settings.fdr ? 'false discovery rate' : 'corrected p';
  return {
    across,
    up: {
      title: `Size over the reference’s${allowedFor.length > 0 ? `, adjusted for ${namesOf(allowedFor)}` : ''}`,
      ticks: muTicks([...points.map(({ mu }) => mu), ...line.map(({ y }) => y)]),
      label: (mu) => `×${formatNumber(10 ** mu)}`,
    },
    points: points.map(({ id, value, mu }, at) => ({ id, x: value + shift(at), y: mu })),
    line,
    caption: `${signedPercent(percentOf(effect))} ${effectBasis(test)}; t = ${formatNumber(t)}, ${correction} = ${formatP(p)}`,
  };
}

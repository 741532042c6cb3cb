// What a check produces, and the rules by which a figure passes.
export interface Rule {
  /** As it is printed. */
  text: string;
  accepts(computed: number): boolean;
}

/**
 * What a row proves.
 * - matched: ours agrees with the paper's figure, from above and from below.
 * - bounded: ours is no worse than the paper's figure or claimed order, but for a small stated margin.
 * - ours only: the limit is our own, and no published figure is at stake.
 * - not reproduced: we miss the paper's figure, or reach it only on other terms. It neither passes nor fails the run.
 */
export type RowKind = 'matched' | 'bounded' | 'ours only' | 'not reproduced';

export interface Row {
  quantity: string;
  computed: number;
  /** Null in a row that is ours only. */
  published: number | null;
  tolerance: string;
  passed: boolean;
  kind: RowKind;
  /** Why a published figure is not reproduced. */
  reason?: string;
  /** Our own limit on such a figure. Beyond it the row fails, so that a known miss cannot hide a new fault. */
  limit?: string;
}

/** A deliberately wrong solver, which shows that a table can fail. */
export interface Control {
  /** What is wrong with it, such as "the scheme without its filter". */
  name: string;
  /** Some or all of the table's default rows, under the same rules. At least one must fail, and throwing is no failure. */
  rows(): Row[] | Promise<Row[]>;
}

export interface PaperTable {
  /** The paper's short name and the place in it. */
  source: string;
  title: string;
  /** Where we depart from the paper, or why a figure differs. */
  note?: string;
  /** @param full Whether to go up to the paper's largest size. */
  rows(full: boolean): Row[] | Promise<Row[]>;
  control: Control;
}

/** No margin over a paper's figure is wider than this factor. What needs more is not reproduced. */
const WIDEST_BOUND = 1.25;

export function formatFigure(value: number): string {
  if (Number.isInteger(value)) return String(value);
  return Math.abs(value) < 0.01 ? value.toExponential(3) : String(Number(value.toPrecision(5)));
}

function row(kind: RowKind, quantity: string, computed: number, published: number | null, rule: Rule): Row {
  return { quantity, computed, published, tolerance: rule.text, passed: rule.accepts(computed), kind };
}

export function matchedRow(quantity: string, computed: number, published: number, rule: Rule): Row {
  return row('matched', quantity, computed, published, rule);
}

export function boundedRow(quantity: string, computed: number, published: number, rule: Rule): Row {
  return row('bounded', quantity, computed, published, rule);
}

export function ownRow(quantity: string, computed: number, rule: Rule): Row {
  return row('ours only', quantity, computed, null, rule);
}

/** A figure that we are known to miss. It keeps the paper's tolerance, so a solver that meets that simply passes. */
export function knownMiss(asPublished: Row, limit: Rule, reason: string): Row {
  if (asPublished.passed || !limit.accepts(asPublished.computed)) return asPublished;
  return { ...asPublished, kind: 'not reproduced', reason, limit: limit.text };
}

/** A figure from another problem or scheme than the paper's. It can fail, but agreement earns it no pass. */
export function onOtherTerms(asPublished: Row, reason: string): Row {
  if (!asPublished.passed) return asPublished;
  return { ...asPublished, passed: false, kind: 'not reproduced', reason, limit: asPublished.tolerance };
}

export function hasFailed({ passed, kind }: Row): boolean {
  return !passed && kind !== 'not reproduced';
}

export function atMost(limit: number, text: string = `≤ ${limit}`): Rule {
  return { text, accepts: (computed) => computed <= limit };
}

export function atLeast(limit: number): Rule {
  return { text: `≥ ${limit}`, accepts: (computed) => computed >= limit };
}

export function between(low: number, high: number): Rule {
  return { text: `${low} to ${high}`, accepts: (computed) => computed >= low && computed <= high };
}

export function within(percent: number, of: number): Rule {
  return { text: `within ${percent}%`, accepts: (computed) => Math.abs(computed / of - 1) <= percent / 100 };
}

export function withinRow(quantity: string, computed: number, published: number, percent: number): Row {
  return matchedRow(quantity, computed, published, within(percent, published));
}

export function timesRow(quantity: string, computed: number, published: number, factor: number): Row {
  if (factor > WIDEST_BOUND) throw new Error(`${factor} times a published figure is no bound from its paper.`);
  const rule = atMost(factor * published, `≤ ${factor === 1 ? '' : `${factor} × `}published`);
  return boundedRow(quantity, computed, published, rule);
}

export function plusRow(quantity: string, computed: number, published: number, extra: number): Row {
  return boundedRow(quantity, computed, published, atMost(published + extra, `≤ published + ${extra}`));
}

/** A figure from a solve that stopped short would mean nothing, so its table fails. */
export function convergedOnly<Solution extends { converged: boolean; residual: number }>(solution: Solution): Solution {
  if (!solution.converged) throw new Error(`A solve stopped at the residual ${solution.residual}.`);
  return solution;
}

/** The order of convergence from the first size to the last. */
export function orderOf(sizes: readonly number[], errors: readonly number[]): number {
  const last = sizes.length - 1;
  return Math.log(errors[0] / errors[last]) / Math.log(sizes[last] / sizes[0]);
}

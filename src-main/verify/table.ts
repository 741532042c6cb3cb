// What a check produces, and the rules by which a figure passes.
export interface Rule {
  /** As it is printed. */
  text: string;
  accepts(computed: number): boolean;
}

export interface Row {
  quantity: string;
  computed: number;
  /** Null where the paper prints no figure. */
  published: number | null;
  tolerance: string;
  passed: boolean;
}

export interface Table {
  /** The paper's short name and the place in it. */
  source: string;
  title: string;
  /** Where we depart from the paper, or why a figure differs. */
  note?: string;
  /** @param full Whether to go up to the paper's largest size. */
  rows(full: boolean): Row[] | Promise<Row[]>;
}

export function formatFigure(value: number): string {
  if (Number.isInteger(value)) return String(value);
  return Math.abs(value) < 0.01 ? value.toExponential(3) : String(Number(value.toPrecision(5)));
}

export function row(quantity: string, computed: number, published: number | null, rule: Rule): Row {
  return { quantity, computed, published, tolerance: rule.text, passed: rule.accepts(computed) };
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

export function withinRow(quantity: string, computed: number, published: number, percent: number): Row {
  const accepts = (value: number): boolean => Math.abs(value / published - 1) <= percent / 100;
  return row(quantity, computed, published, { text: `within ${percent}%`, accepts });
}

export function timesRow(quantity: string, computed: number, published: number, factor: number): Row {
  return row(
    quantity,
    computed,
    published,
    atMost(factor * published, `≤ ${factor === 1 ? '' : `${factor} × `}published`),
  );
}

export function plusRow(quantity: string, computed: number, published: number, extra: number): Row {
  return row(quantity, computed, published, atMost(published + extra, `≤ published + ${extra}`));
}

/** The order of convergence from the first size to the last. */
export function orderOf(sizes: readonly number[], errors: readonly number[]): number {
  const last = sizes.length - 1;
  return Math.log(errors[0] / errors[last]) / Math.log(sizes[last] / sizes[0]);
}

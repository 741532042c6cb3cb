// What the document holds of a cohort's statistics. The finding follows from that and the cohort's results, so it is
// made again after Undo, or when a project is opened.
import * as v from 'valibot';
import type { Inquiry, VariableTable } from '../../src-shared/protocol/finding.js';
import { between } from './document/schemas.js';

export interface Statistics {
  table: VariableTable;
  /** As the controls show it. */
  draft: Inquiry;
  /** As it was last run. */
  asked?: Inquiry;
}

const names = v.array(v.string());

const inquiry = v.object({
  test: v.string(),
  unit: v.optional(v.string()),
  adjust: v.optional(names),
  subject: v.optional(v.string()),
  groups: v.optional(names),
  categorical: v.optional(names),
  contrast: v.optional(v.picklist(['between', 'within'])),
  smoothingMm: between(0, 1000),
  fdr: v.boolean(),
  predict: v.boolean(),
});

export const savedStatistics = v.object({
  table: v.object({
    name: v.string(),
    columns: names,
    rows: v.array(names),
    lines: v.array(v.number()),
    delimiter: v.string(),
    warnings: names,
    variables: v.array(v.object({ name: v.string(), isNumeric: v.boolean(), values: names, count: v.number() })),
  }),
  draft: inquiry,
  asked: v.optional(inquiry),
});

/** With another variable to test, and without what spoke of the last one. Of more than two groups, the first two. */
export function testing(draft: Inquiry, test: string, { variables }: VariableTable): Inquiry {
  const { isNumeric, values } = variables.find(({ name }) => name === test)!;
  const without = (list?: readonly string[]): string[] | undefined => list?.filter((name) => name !== test);
  return {
    ...draft,
    test,
    unit: undefined,
    groups: isNumeric ? undefined : values.slice(0, 2),
    adjust: without(draft.adjust),
    categorical: without(draft.categorical),
    subject: draft.subject === test ? undefined : draft.subject,
  };
}

/** Nothing, for a table without variables. A corrected table keeps the question, if it still has its columns. */
export function statisticsOf(table: VariableTable, before?: Statistics): Statistics | undefined {
  const has = (column: string): boolean => table.variables.some(({ name }) => name === column);
  const { test = '', adjust = [], subject = test } = before?.draft ?? {};
  if (before && [test, subject, ...adjust].every(has)) return { table, draft: before.draft };
  const first = table.variables.find(({ isNumeric, count }) => isNumeric || count === 2) ?? table.variables[0];
  return (
    first && { table, draft: testing({ test: '', smoothingMm: 0, fdr: false, predict: false }, first.name, table) }
  );
}

// Who takes part in the group results, and which of them are compared. Whatever is left out gets a note.
import { join } from 'node:path';
import { counted, listed } from '../../src-shared/cohort/wording.js';
import type { PairOutcome } from '../../src-shared/protocol/cohort.js';
import { traitsOfResult } from '../../src-solver/methods/catalogue.js';
import { type ResultSummary, readSummary } from '../results/summary.js';
import type { BatchSettings, Pair } from './batch.js';
import { digest } from './records.js';

export interface Member {
  pair: Pair;
  /** A hash of its result.json. */
  result: string;
  /** Which of the compared groups it is in. */
  side?: 0 | 1;
}

export interface Design {
  members: Member[];
  /** Of the first member. The reference is the same for all. */
  summary: ResultSummary;
  sharesMask: boolean;
  /** Whether any member's map is more than a matrix, and whether any changes a volume. */
  deforms: boolean;
  resizes: boolean;
  /** The two that are compared, in the order in which the manifest first names them. */
  groups?: { name: string; subjects: number }[];
}

function idsOf(pairs: readonly Pair[]): string {
  return `${counted(pairs.length, 'pair')} (${listed(pairs.map(({ id }) => id))})`;
}

function isIn(group: string, pair: Pair): boolean {
  return pair.group?.toLowerCase() === group.toLowerCase();
}

function obstacleTo(groups: NonNullable<Design['groups']>, { resizes }: Design): string | undefined {
  const small = groups.find(({ subjects }) => subjects < 2);
  if (groups.length !== 2) {
    return `the group column has ${counted(groups.length, 'value')} (${listed(groups.map(({ name }) => name))}), not two`;
  }
  if (small) return `"${small.name}" has fewer than two usable subjects`;
  return resizes ? undefined : 'a rigid map changes no volume';
}

function assignSides(pairs: readonly Pair[], design: Design, notes: string[]): Design {
  const names: string[] = [];
  for (const pair of pairs) if (pair.group && !names.some((name) => isIn(name, pair))) names.push(pair.group);
  if (names.length === 0) return design;
  const taking = design.members.map(({ pair }) => pair);
  const groups = names.map((name) => ({ name, subjects: taking.filter((pair) => isIn(name, pair)).length }));
  const obstacle = obstacleTo(groups, design);
  if (obstacle) {
    notes.push(`The groups are not compared, because ${obstacle}.`);
    return design;
  }
  const ungrouped = taking.filter(({ group }) => !group);
  if (ungrouped.length > 0) notes.push(`The comparison leaves out ${idsOf(ungrouped)} with no group.`);
  const sideOf = (pair: Pair): Member['side'] => (pair.group ? (isIn(names[0], pair) ? 0 : 1) : undefined);
  return { ...design, groups, members: design.members.map((member) => ({ ...member, side: sideOf(member.pair) })) };
}

async function readMembers(folder: string, pairs: readonly Pair[], notes: string[]): Promise<Design | undefined> {
  const [references, masks, templates] = [new Set(), new Set(), new Set()];
  const [members, folded, repeated, unmoved]: [Member[], Pair[], Pair[], Pair[]] = [[], [], [], []];
  let first: ResultSummary | undefined;
  let [deforms, resizes] = [false, false];
  for (const pair of pairs) {
    const summary = await readSummary(join(folder, pair.id));
    first ??= summary;
    const traits = traitsOfResult(summary);
    deforms ||= traits.deforms;
    resizes ||= traits.deforms || traits.global === 'Affine';
    references.add(summary.inputs.reference.sha256);
    masks.add(summary.inputs.referenceMask?.sha256);
    if (templates.has(summary.inputs.template.sha256)) repeated.push(pair);
    templates.add(summary.inputs.template.sha256);
    if (summary.inputs.template.sha256 === summary.inputs.reference.sha256) unmoved.push(pair);
    if (summary.foldedShare > 0) folded.push(pair);
    members.push({ pair, result: digest(summary) });
  }
  if (!first || references.size > 1) {
    notes.push('There are no group results, because the pairs do not share one reference.');
    return undefined;
  }
  if (repeated.length > 0) notes.push(`The group results count a template again in ${idsOf(repeated)}.`);
  if (unmoved.length > 0) notes.push(`The group results include the reference's own file, in ${idsOf(unmoved)}.`);
  if (folded.length > 0) notes.push(`The map folds in ${idsOf(folded)}. The group results take μ as −2 in a fold.`);
  return { members, summary: first, sharesMask: masks.size === 1 && !masks.has(undefined), deforms, resizes };
}

export async function designGroup(
  settings: BatchSettings,
  pairs: readonly Pair[],
  outcomes: ReadonlyMap<string, PairOutcome>,
  notes: string[],
): Promise<Design | undefined> {
  const isDone = ({ id }: Pair): boolean => outcomes.get(id)?.status === 'done';
  const [done, others] = [pairs.filter(isDone), pairs.filter((pair) => !isDone(pair))];
  if (done.length < 2 || !settings.save.includes('displacement')) {
    const need = done.length < 2 ? 'two pairs that converged' : '"displacement" among the names after --save';
    if (pairs.length > 1) notes.push(`There are no group results, because they need ${need}.`);
    return undefined;
  }
  const design = await readMembers(settings.folder, done, notes);
  if (!design) return undefined;
  if (others.length > 0) notes.push(`The group results leave out ${idsOf(others)} that failed or did not converge.`);
  return assignSides(pairs, design, notes);
}

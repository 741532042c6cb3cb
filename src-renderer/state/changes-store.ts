// The list of changes that a run may have: the one that the user is looking at, and what they have decided.
import { create } from 'zustand';
import type { RunId } from '../../src-shared/protocol/runs.js';
import type { Change } from '../../src-solver/contract/method-reports.js';
import { type Decisions, decisionsOf, withDecisions } from '../../src-solver/methods/change/changes.js';
import { type Run, useRuns } from './runs-store.js';

/** The change that was last clicked, by its place in its run's list. */
export const useCurrentChange = create<{ run?: RunId; index?: number }>(() => ({}));

export function allDecisions(): Record<RunId, Decisions> {
  const listing = useRuns.getState().runs.filter(({ report }) => report.changes?.length);
  return Object.fromEntries(listing.map(({ id, report }) => [id, decisionsOf(report)]));
}

/** Puts decisions into the runs' reports. */
export function setDecisions(byRun: Record<RunId, Decisions>): void {
  const decided = (run: Run): Run =>
    byRun[run.id] ? { ...run, report: withDecisions(run.report, byRun[run.id]) } : run;
  useRuns.setState(({ runs }) => ({ runs: runs.map(decided) }));
}

/** Deciding the same again takes the decision back. */
export function toggleDecision({ id, report }: Run, index: number, decision: NonNullable<Change['decision']>): void {
  const decisions = decisionsOf(report);
  setDecisions({ [id]: decisions.with(index, decisions[index] === decision ? null : decision) });
}

/** The changes that a pane rings: on gain and loss all that are not dismissed, and elsewhere only the current one. */
export function ringedChanges(run: Run | undefined, showsChange: boolean): number[] {
  const { run: owner, index: current } = useCurrentChange.getState();
  return (run?.report.changes ?? []).flatMap(({ decision }, index) =>
    (owner === run?.id && index === current) || (showsChange && decision !== 'dismissed') ? [index] : [],
  );
}

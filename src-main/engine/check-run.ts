// The page shows a run as soon as it is solved. Its check follows, and what is exported waits for it.
import type { RunId, RunInfo } from '../../src-shared/protocol/runs.js';
import { awaitsCheck, isCheckable } from '../../src-solver/methods/catalogue.js';
import { decisionsOf, withDecisions } from '../../src-solver/methods/change/changes.js';
import { checkRegistration } from '../../src-solver/workflows/pair/check.js';
import { checkpointFor } from '../runtime/monitor.js';
import { inTurn } from '../runtime/in-turn.js';
import type { Store } from './store.js';

export function checkRun(store: Store, run: RunId, signal: AbortSignal): Promise<RunInfo> {
  return inTurn(async () => {
    const { info, registration } = store.run(run);
    if (!isCheckable(info.report)) return info;
    const checked = await checkRegistration(store.pair(info.inputs), registration, {
      checkpoint: checkpointFor(signal),
    });
    // The user may have kept or dismissed a change meanwhile.
    const report = withDecisions(checked.report, decisionsOf((store.findRun(run)?.info ?? info).report));
    return store.replaceRun({ info: { ...info, report }, registration: { ...checked, report } });
  });
}

export async function finishCheck(store: Store, run: RunId, signal: AbortSignal): Promise<void> {
  if (awaitsCheck(store.run(run).info.report)) await checkRun(store, run, signal);
}

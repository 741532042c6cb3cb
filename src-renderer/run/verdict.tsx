import { type ReactElement, useEffect, useState } from 'react';
import { followsMass } from '../../src-shared/view/summary.js';
import { verdictOf } from '../../src-shared/view/verdict.js';
import { awaitsCheck, isCheckable } from '../../src-solver/methods/catalogue.js';
import { askAgain } from '../engine/use-engine.js';
import { host } from '../host/host.js';
import { lookAt } from '../state/panes/look-at.js';
import { isCancellation, messageOf, notify } from '../state/notice-store.js';
import { type Run, useRuns } from '../state/runs-store.js';
import { useLook } from '../state/panes/view-store.js';

/** The zoom at the worst place. */
const CLOSE_UP = 2;

async function check(run: Run['id'], signal: AbortSignal): Promise<void> {
  const { report, maps } = await host.call('checkRun', { run }, { signal });
  useRuns.setState(({ runs }) => ({
    runs: runs.map((other) => (other.id === run ? { ...other, report, maps } : other)),
  }));
  askAgain();
}

/** What the check found. While it is on show it also runs the check, which gives way to the next solve. */
export function Verdict({ run: { id, report } }: { run: Run }): ReactElement | null {
  const [asked, setAsked] = useState<boolean>();
  const { text } = verdictOf(report);
  const isUsuallyShown = !followsMass(report);
  const showsDoubt = useLook(({ showDoubt }) => showDoubt ?? isUsuallyShown);
  // Back at the usual, the choice is forgotten, so that it does not carry over to a run of another method.
  const toggleDoubt = (): void =>
    useLook.setState({ showDoubt: showsDoubt === isUsuallyShown ? !showsDoubt : undefined });
  const checking = isCheckable(report) && (asked ?? awaitsCheck(report));
  useEffect(() => {
    if (!checking) return undefined;
    const controller = new AbortController();
    check(id, controller.signal).catch((error: unknown) => {
      if (isCancellation(error)) return;
      setAsked(false);
      notify('error', `The map could not be checked. ${messageOf(error)}`);
    });
    return () => controller.abort();
  }, [id, checking]);

  if (!text) return null;
  const { worstDoubt } = report;
  return (
    <span className="verdict" role="group" aria-label="Verdict" aria-live="polite" aria-busy={checking}>
      {checking ? 'Checking the map…' : text}
      {!checking && isCheckable(report) && (
        <button type="button" className="link" onClick={() => setAsked(true)}>
          Check it
        </button>
      )}
      {worstDoubt && (
        <button type="button" className="link" onClick={toggleDoubt}>
          {showsDoubt ? 'Hide doubt' : 'Show doubt'}
        </button>
      )}
      {worstDoubt && showsDoubt && (
        <button type="button" className="link" onClick={() => lookAt(worstDoubt, () => CLOSE_UP)}>
          Go to the worst
        </button>
      )}
    </span>
  );
}

import type { ReactElement } from 'react';
import { remarksOf } from '../../src-shared/view/verdict.js';
import { presentationOf } from '../../src-solver/methods/catalogue.js';
import type { OptionName, RegistrationOptions } from '../../src-solver/contract/options.js';
import type { Warning, WarningCode } from '../../src-solver/contract/registration.js';
import { Button } from '../controls/button.js';
import { selectRun } from '../run/compare-runs.js';
import { register } from '../run/register.js';
import { optionText } from '../state/run-names.js';
import { type Run, useRuns } from '../state/runs-store.js';
import { changeOptions } from '../state/settings-store.js';
import { withoutFlags } from '../state/without-flags.js';
import './result.css';

type Remedy = Partial<RegistrationOptions>;

/** What the verdict rests on comes before the other warnings. */
const FOREMOST: WarningCode[] = ['doubtful-map', 'poor-match', 'not-anatomical'];

function remedyText(remedy: Remedy): string {
  if (remedy.method && Object.keys(remedy).length === 1)
    return `Try the ${presentationOf(remedy.method).label.toLowerCase()} method`;
  if (remedy.shading === 'correct') return 'Correct the shading';
  const changes = Object.entries(remedy).map(([name, value]) => optionText(name as OptionName, value));
  return `Try ${changes.map((change) => `“${change}”`).join(' and ')}`;
}

function tryRemedy(run: Run, remedy: Remedy): void {
  selectRun(run);
  changeOptions(remedy);
  void register();
}

function Remark({ run, message, remedy }: Warning & { run: Run }): ReactElement {
  const solving = useRuns((state) => state.solving !== undefined);
  return (
    <>
      {withoutFlags(message)}
      {remedy && (
        <Button className="remedy" disabled={solving} onClick={() => tryRemedy(run, remedy)}>
          {remedyText(remedy)}
        </Button>
      )}
    </>
  );
}

export function Warnings({ run }: { run: Run }): ReactElement | null {
  const warnings = remarksOf(run.report).warnings.toSorted(
    (a, b) => FOREMOST.indexOf(b.code) - FOREMOST.indexOf(a.code),
  );
  if (warnings.length === 0) return null;
  return (
    <ul className="stack" aria-label="Warnings">
      {warnings.map((warning) => (
        <li key={warning.message} className="callout">
          <Remark run={run} {...warning} />
        </li>
      ))}
    </ul>
  );
}

/** What the result does not claim. It is no fault. */
export function Note({ run }: { run: Run }): ReactElement | null {
  const { note } = remarksOf(run.report);
  if (!note) return null;
  return (
    <div className="callout callout-note" role="note">
      <Remark run={run} {...note} />
    </div>
  );
}

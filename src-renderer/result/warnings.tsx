import type { ReactElement } from 'react';
import { presentationOf } from '../../src-solver/methods/catalogue.js';
import type { OptionName, RegistrationOptions } from '../../src-solver/contract/options.js';
import type { WarningCode } from '../../src-solver/contract/registration.js';
import { Button } from '../controls/button.js';
import { selectRun } from '../run/compare-runs.js';
import { register } from '../run/register.js';
import { optionText } from '../state/run-names.js';
import { type Run, useRuns } from '../state/runs-store.js';
import { changeOptions } from '../state/settings-store.js';
import './result.css';

type Remedy = Partial<RegistrationOptions>;

/** What the verdict rests on comes before the other warnings. */
const FOREMOST: WarningCode[] = ['doubtful-map', 'poor-match', 'not-anatomical'];

function remedyText(remedy: Remedy): string {
  if (remedy.method && Object.keys(remedy).length === 1)
    return `Try the ${presentationOf(remedy.method).label.toLowerCase()} method`;
  const changes = Object.entries(remedy).map(([name, value]) => optionText(name as OptionName, value));
  return `Try ${changes.map((change) => `“${change}”`).join(' and ')}`;
}

function tryRemedy(run: Run, remedy: Remedy): void {
  selectRun(run);
  changeOptions(remedy);
  void register();
}

export function Warnings({ run }: { run: Run }): ReactElement | null {
  const solving = useRuns((state) => state.solving !== undefined);
  if (run.report.warnings.length === 0) return null;
  const warnings = run.report.warnings.toSorted((a, b) => FOREMOST.indexOf(b.code) - FOREMOST.indexOf(a.code));
  return (
    <ul className="stack" aria-label="Warnings">
      {warnings.map(({ message, remedy }) => (
        <li key={message} className="callout">
          {message}
          {remedy && (
            <Button className="remedy" disabled={solving} onClick={() => tryRemedy(run, remedy)}>
              {remedyText(remedy)}
            </Button>
          )}
        </li>
      ))}
    </ul>
  );
}

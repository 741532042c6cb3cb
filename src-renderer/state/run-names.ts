import { verdictOf } from '../../src-shared/view/verdict.js';
import { presentationOf, wasSolved } from '../../src-solver/methods/catalogue.js';
import { changedOptions, describeOption, valueText } from '../../src-solver/methods/schema.js';
import type { OptionName, RegistrationOptions } from '../../src-solver/contract/options.js';
import type { Run } from './runs-store.js';

export function runName(run: Run): string {
  return `${run.number} · ${presentationOf(run.options.method).label}`;
}

/** An option at a value, in the settings panel's words. */
export function optionText(name: OptionName, value: RegistrationOptions[OptionName]): string {
  return `${describeOption(name).label}: ${valueText(name, value)}`;
}

/** What sets a run apart from one on default settings. */
export function runDetails({ options, inputs, report }: Run): string {
  const given = report.chain?.names.join(', then ');
  if (!wasSolved(report)) return `From ${given}`;
  const details = changedOptions(options)
    .filter((name) => name !== 'method')
    .map((name) => optionText(name, options[name]));
  if (inputs.templateMask ?? inputs.referenceMask) details.push('Masked');
  if (inputs.landmarks?.length) details.push('Guided by landmarks');
  if (given) details.push(`From ${given}`);
  return details.join(' · ') || 'Default settings';
}

/** `sound` is for a map that converged, has no fold and passed its check. It is undefined until there is a verdict. */
export function outcomeOf({ report }: Run): { text: string; sound?: boolean; flaw?: string } {
  const folds = report.foldedShare > 0;
  const text = report.converged
    ? `${wasSolved(report) ? 'Converged' : 'Composed'}${folds ? ', but the map folds' : ''}`
    : `Did not converge${folds ? ', and the map folds' : ''}`;
  if (folds || !report.converged) return { text, sound: false, flaw: text };
  const verdict = verdictOf(report);
  if (verdict.tone === 'plain') return { text };
  return verdict.tone === 'good' ? { text, sound: true } : { text, sound: false, flaw: verdict.text };
}

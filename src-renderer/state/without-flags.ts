// The engine shares its messages with the command line. In the app they must speak of controls, not of flags.
import { OPTION_NAMES, describeOption } from '../../src-solver/methods/schema.js';

const FLAG = /(?<![\w-])--([a-z][a-z-]*)/;

/** What the app has in place of a flag that is no option of a method. */
const REWORDINGS: [RegExp, string][] = [
  [/add --ignore-calibration/, 'press “Ignore the calibration”'],
  [/, (with|without) --inverse/, ''],
  [/: --resolution own/, ''],
  [/, or add --force to replace it|: --force replaces only results/, ''],
  [/, with "([\w-]+)" among the names after --save/, ', and keep all of the result'],
  [/"displacement" among the names after --save/, 'each pair’s displacement field'],
];

function settingFor(flag: string, value?: string): string | undefined {
  const name = OPTION_NAMES.find((each) => each.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`) === flag);
  if (!name) return undefined;
  const option = describeOption(name);
  const choice = value && option.kind === 'choice' ? option.choices[value]?.label : undefined;
  return choice ? `“${option.label}: ${choice}”` : `“${option.label}”${value ? ` ${value}` : ''}`;
}

/** A later sentence that still names a flag is advice that the app cannot follow, and is left out. */
export function withoutFlags(message: string): string {
  if (!FLAG.test(message)) return message;
  const reworded = REWORDINGS.reduce((text, [flag, words]) => text.replace(flag, words), message).replace(
    new RegExp(`${FLAG.source}(?: ([\\w-]+))?`, 'g'),
    (whole, flag: string, value?: string) => settingFor(flag, value) ?? whole,
  );
  const [first, ...rest] = reworded.split(/(?<=[.?]) /);
  return [first.replace(new RegExp(FLAG, 'g'), '“$1”'), ...rest.filter((sentence) => !FLAG.test(sentence))].join(' ');
}

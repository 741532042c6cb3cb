import type { ImageId } from '../../src-shared/protocol/images.js';
import type { RunInputs } from '../../src-shared/protocol/runs.js';
import { changedOptions, flagWords } from '../../src-solver/methods/schema.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { startWords } from './run-start.js';
import type { HeldImage, Store } from './store.js';

const GUIDE_WORDS = [
  '--guide',
  '--template-landmarks',
  'template-landmarks.csv',
  '--reference-landmarks',
  'reference-landmarks.csv',
];

/** For PowerShell on Windows, and for a POSIX shell elsewhere. */
function quoted(word: string): string {
  if (/^[\w./:-]+$/.test(word)) return word;
  return `'${process.platform === 'win32' ? word.replace(/['‘’‚‛]/g, '$&$&') : word.replaceAll("'", "'\\''")}'`;
}

function fileWord({ path, info }: HeldImage): string {
  return (path ?? info.name).replace(/^-/, './-');
}

function choiceWords(role: string, { info: { choice, slice } }: HeldImage): string[] {
  const { ignoreCalibration, as: _, ...parts } = choice;
  const values = { ...parts, slice: slice && `${'ijk'[slice.axis]}:${slice.index}` };
  const words = Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${role}-${name}`, String(value)],
  );
  return ignoreCalibration ? [...words, `--${role}-ignore-calibration`] : words;
}

/** Names a file by its path where that is known, and otherwise by its name. */
export function commandLine(inputs: RunInputs, options: RegistrationOptions, store: Store): string {
  const [template, reference] = [store.image(inputs.template), store.image(inputs.reference)];
  const maskWords = (flag: string, id?: ImageId): string[] => (id ? [flag, fileWord(store.image(id))] : []);
  const words = [
    ['mongereg', 'register', fileWord(template), fileWord(reference), '--out', 'result'],
    changedOptions(options).flatMap((name) => flagWords(name, options[name])),
    choiceWords('template', template),
    choiceWords('reference', reference),
    maskWords('--template-mask', inputs.templateMask),
    maskWords('--reference-mask', inputs.referenceMask),
    inputs.start ? startWords(store, inputs.start).flatMap((word) => ['--initial', word]) : [],
    inputs.landmarks?.length ? GUIDE_WORDS : [],
  ];
  return words.flat().map(quoted).join(' ');
}

import { doubtSampler } from '../src-shared/measure/doubt.js';
import { dilationPair, shiftPair } from '../src-shared/samples/thesis.js';
import { valueAt } from '../src-shared/view/sampling/sampling.js';
import { verdictOf } from '../src-shared/view/verdict.js';
import type { Image } from '../src-solver/image/image.js';
import { subtract } from '../src-solver/image/matrix.js';
import { resolveOptions } from '../src-solver/methods/schema.js';
import type { MethodName } from '../src-solver/contract/options.js';
import { register } from '../src-solver/workflows/pair/register.js';
import type { ImagePair } from '../src-solver/contract/registration.js';
import { mapPoint } from '../src-solver/transform/map-point.js';
import { loadRealImages, loadRealPair } from './real-pairs.js';
import { type Suite, figure } from './suite.js';
import { compressedHead } from './transport-cases.js';

const WITH_LANDMARKS = ['liver-deep', 'liver-deeper', 'liver-shallow', 'lung'];
const [WRONG_MM, RIGHT_MM] = [5, 2.5];

async function* landmarkRows(method: MethodName, names: string[]): AsyncGenerator<string[]> {
  const all: { error: number; flagged: boolean }[] = [];
  const rowOf = (name: string, landmarks: typeof all, verdict: string): string[] => {
    const flagged = (some: typeof all): string => `${some.filter((one) => one.flagged).length} of ${some.length}`;
    const [wrong, right] = [
      landmarks.filter(({ error }) => error > WRONG_MM),
      landmarks.filter(({ error }) => error <= RIGHT_MM),
    ];
    return [name, method, verdict, flagged(wrong), flagged(right)];
  };
  for (const name of names) {
    const { pair, truth } = await loadRealPair(name);
    const registration = await register(pair, resolveOptions({ method }));
    const doubtAt = doubtSampler({ registration })!;
    const landmarks = truth.map(({ reference, template }) => ({
      error: Math.hypot(...subtract(mapPoint(registration.transform.field(), reference), template)),
      flagged: valueAt(doubtAt, reference) === 1,
    }));
    all.push(...landmarks);
    yield rowOf(name, landmarks, verdictOf(registration.report).kind);
  }
  if (names.length > 1) yield rowOf('all of these', all, '');
}

function mirrored(image: Image): Image {
  const [width] = image.grid.size;
  return { ...image, data: image.data.map((_, at) => image.data[at + width - 1 - 2 * (at % width)]) };
}

function stretched(image: Image, factor: number): Image {
  const { grid } = image;
  return { ...image, grid: { ...grid, spacing: grid.spacing.with(-1, factor * grid.spacing.at(-1)!) } };
}

async function altered(name: string, alter: (template: Image) => Image | Promise<Image>): Promise<ImagePair> {
  const pair = await loadRealImages(name);
  return { ...pair, template: await alter(pair.template) };
}

const real = (name: string): [string, () => Promise<ImagePair>] => [name, () => loadRealImages(name)];

const TRANSPORTS: [string, () => ImagePair | Promise<ImagePair>][] = [
  ...['heart', 'hippocampus', 'cortex', 'stains', 'hands', 'brain-compressed'].map(real),
  ['head compressed without curl', async () => (await compressedHead.load()).pair],
  ['shift sample', shiftPair],
  ['dilation sample', dilationPair],
];

const ALIGNMENTS: typeof TRANSPORTS = [
  ...['heart', 'hippocampus', 'cortex', 'stains', 'hands', 'brain-warped'].map(real),
  ['a hand against a brain', () => altered('brains', async () => (await loadRealImages('hands')).template)],
  ['hands, one mirrored', () => altered('hands', mirrored)],
  ['brain-warped, one mirrored', () => altered('brain-warped', mirrored)],
  ['liver-shallow, one spacing 25% off', () => altered('liver-shallow', (image) => stretched(image, 1.25))],
];

export const doubt: Suite = {
  title: `The check: its verdict, and the landmarks that it flags among those over ${WRONG_MM} mm off and within ${RIGHT_MM} mm`,
  columns: ['Case', 'Method', 'Verdict', 'Wrong, flagged', 'Right, flagged'],
  async *rows({ wants }) {
    for (const [method, cases] of [
      ['anatomical', ALIGNMENTS],
      ['transport', TRANSPORTS],
    ] as const) {
      const isWanted = (name: string): boolean => wants(`${name} ${method}`);
      yield* landmarkRows(method, WITH_LANDMARKS.filter(isWanted));
      for (const [name, load] of cases.filter(([one]) => isWanted(one))) {
        const { report } = await register(await load(), resolveOptions({ method }));
        yield [name, method, `${verdictOf(report).kind}, ${figure(100 * report.doubtfulShare!, '%')}`, '', ''];
      }
    }
  },
};

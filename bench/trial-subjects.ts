// Real pairs with known matches, reduced so that hundreds of trials can be made of them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readImage } from '../src-main/io/read-image.js';
import { readPointTable } from '../src-main/tables/points.js';
import { alignGlobally } from '../src-solver/alignment/index.js';
import type { ImagePair } from '../src-solver/contract/registration.js';
import type { WorldPoint } from '../src-solver/image/grid.js';
import type { Image } from '../src-solver/image/image.js';
import { applyAffine } from '../src-solver/image/matrix.js';
import { reduceImage, sizeAtStep, stepFor } from '../src-solver/large/reduce.js';
import { lazy } from '../src-solver/support/lazy.js';
import { headAt, itkSlice } from './anatomical-cases.js';
import { type KnownPair, tissuePoints } from './known-warps.js';
import { loadLabelledPair } from './label-pairs.js';
import { PAIRS, loadRealImages, loadRealPair } from './real-pairs.js';

export interface TrialSubject {
  name: string;
  /** Images of different anatomy have no true map. */
  anatomy: string;
  dimensions: number;
  /** Two people differ in size, and the mirror image of one is as like the other as he is himself. */
  people: 1 | 2;
  load(): Promise<KnownPair>;
}

const MOST_VOXELS: Record<number, number> = { 2: 65_000, 3: 200_000 };

function reduced(image: Image): Image {
  return reduceImage(image, sizeAtStep(image.grid, stepFor(image.grid, MOST_VOXELS[image.grid.size.length])));
}

function subject(
  name: string,
  anatomy: string,
  dimensions: number,
  people: 1 | 2,
  load: TrialSubject['load'],
): TrialSubject {
  const small = lazy(async () => {
    const { pair, truth } = await load();
    return { pair: { template: reduced(pair.template), reference: reduced(pair.reference) }, truth };
  });
  return { name, anatomy, dimensions, people, load: small };
}

/** For images that lie on each other, to within a small share of the subject. */
function inPlace(template: Image, reference: Image): KnownPair {
  return {
    pair: { template, reference },
    truth: tissuePoints(reference).map((point) => ({ reference: point, template: point })),
  };
}

function paired(pair: ImagePair, template: WorldPoint[], reference: WorldPoint[]): KnownPair {
  return { pair, truth: reference.map((point, row) => ({ reference: point, template: template[row] })) };
}

const read = (file: string, frame?: number): Promise<Image> => readImage(join(PAIRS, file), { frame });

const files = (template: string, reference: string) => async (): Promise<KnownPair> =>
  inPlace(await read(template), await read(reference));

const frames = (file: string, template: number, reference: number) => async (): Promise<KnownPair> =>
  inPlace(await read(file, template), await read(file, reference));

async function pointsOf(file: string, { grid }: Image): Promise<WorldPoint[]> {
  return (await readPointTable(join(PAIRS, file), grid)).points;
}

const stains = (first: string, second: string) => async (): Promise<KnownPair> => {
  const [template, reference] = [await read(`four-stains/${first}.jpg`), await read(`four-stains/${second}.jpg`)];
  const points = (stain: string): Promise<WorldPoint[]> => pointsOf(`four-stains/${stain}-points.csv`, template);
  return paired({ template, reference }, await points(first), await points(second));
};

/** Two frames of a series whose points.csv has the columns frame, id and the coordinates. */
const tracked = (folder: string, template: number, reference: number) => async (): Promise<KnownPair> => {
  const rows = readFileSync(join(PAIRS, folder, 'points.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
  const points = (frame: number): WorldPoint[] => rows.filter((row) => row[0] === frame).map((row) => row.slice(2));
  const { pair } = await frames(`${folder}/series.nii.gz`, template, reference)();
  return paired(pair, points(template), points(reference));
};

/** The true map is taken to be the one that aligns the labels. */
const labelled = (name: string) => async (): Promise<KnownPair> => {
  const { pair, labels } = await loadLabelledPair(name);
  const { affine } = await alignGlobally(labels, 'affine', { similarity: 'correlation' });
  const points = tissuePoints(labels.reference);
  return paired(
    pair,
    points.map((point) => applyAffine(affine, point)),
    points,
  );
};

async function twoContrasts(): Promise<KnownPair> {
  return inPlace(await itkSlice('ProtonDensitySliceBorder20'), await itkSlice('T1SliceBorder20'));
}

async function headAndBrain(): Promise<KnownPair> {
  return inPlace(await headAt(2), await read('head-to-brain/reference.nii.gz'));
}

async function twoScanners(): Promise<KnownPair> {
  const folder = 'foreign/flirt-niftyreg';
  const pair = await loadRealImages(folder);
  const points = (name: string): Promise<WorldPoint[]> => pointsOf(`${folder}/${name}-points.csv`, pair.reference);
  return paired(pair, await points('niftyreg'), await points('reference'));
}

const real = (name: string, anatomy: string, dimensions: number, people: 1 | 2 = 1): TrialSubject =>
  subject(name, anatomy, dimensions, people, () => loadRealPair(name));

/** The warning was designed with these in view. */
export const SEEN_SUBJECTS: TrialSubject[] = [
  real('hands', 'hand', 2, 2),
  real('lesion', 'lesion', 2),
  real('stains', 'lung section', 2),
  subject('two contrasts', 'head', 2, 1, twoContrasts),
  subject('cortex', 'head', 2, 2, files('cortex/template.nii.gz', 'cortex/reference.nii.gz')),
  subject('calcium', 'neurons', 2, 1, frames('calcium/series.tif', 3, 11)),
  real('t2-t1', 'head', 3),
  real('pet-ct', 'pelvis', 3),
  real('lung', 'trunk', 3),
  subject('head-to-brain', 'head', 3, 2, labelled('head-to-brain')),
];

/** These played no part in the design of the search or the warning. Keep it so. */
export const HELD_OUT_SUBJECTS: TrialSubject[] = [
  subject('two other stains', 'lung section', 2, 1, stains('Cc10', 'proSPC')),
  subject('oasis', 'head', 2, 2, files('oasis/coronal/OAS1_0003_MR1.jpg', 'oasis/coronal/OAS1_0013_MR1.jpg')),
  subject('cohort', 'head', 2, 2, files('cohort/subject-08.nii.gz', 'cohort/subject-15.nii.gz')),
  subject('molli', 'heart', 2, 1, frames('molli/series.tif', 1, 6)),
  subject('epi', 'head', 2, 1, async () => {
    const { template, reference } = await loadRealImages('epi');
    return inPlace(template, reference);
  }),
  real('liver-shallow', 'trunk', 3),
  subject('dce', 'breast', 3, 1, tracked('dce', 2, 0)),
  subject('two scans of a head', 'head', 3, 1, twoScanners),
  subject("MRIcron's head and the MNI brain", 'head', 3, 2, headAndBrain),
];

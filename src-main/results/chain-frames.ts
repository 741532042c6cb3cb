// Another program's transform is in the coordinates that it gave the images, which are not always ours.
import { PROGRAMS } from '../../src-shared/transform-programs.js';
import { type Grid, indexToWorld, sameGrid, worldToIndex } from '../../src-solver/image/grid.js';
import { composeAffine } from '../../src-solver/image/matrix.js';
import { InputError } from '../../src-solver/support/errors.js';
import { type Chain, dimensionsOf } from '../../src-solver/transform/chain.js';
import { Unreadable } from '../io/files/file-errors.js';
import { flatInItk } from '../io/stored/itk-reading.js';
import type { Side } from '../transforms/transform-file.js';
import type { OpenedTransform } from './read-chain.js';

const FROM = 0;
const TO = 1;

function isBareMatrix({ record }: OpenedTransform): boolean {
  return record.format === 'matrix';
}

/** The image beside a transform. Between two of another program's there is none to know, and none is needed. */
function imageBeside(neighbours: readonly OpenedTransform[], end: 0 | 1, outermost?: Side): Side | undefined {
  const nearest = neighbours.find((neighbour) => !isBareMatrix(neighbour));
  return nearest ? nearest.images?.[end] : outermost;
}

/** Where ITK has the image, if that is known and is not where we have it. */
function otherGrid(side?: Side): Grid | undefined {
  if (!side || side.itk?.obstacle) return undefined;
  const theirs = flatInItk(side.itk?.grid ?? side.grid);
  return sameGrid(theirs, side.grid) ? undefined : theirs;
}

function changeOfFrame(from?: Grid, to?: Grid): Chain {
  if (!from || !to) return [];
  return [{ kind: 'affine', affine: composeAffine(indexToWorld(to), worldToIndex(from)), changesFrame: true }];
}

function frameWarnings(transform: string, sides: readonly Side[]): string[] {
  const moved = new Set(sides.filter(otherGrid).map(({ name }) => name));
  const unsure = sides.flatMap(({ name, itk }) =>
    itk?.obstacle ? `${name} ${itk.obstacle}, so ${transform} fits it only if it was made from a converted copy.` : [],
  );
  if (moved.size === 0) return unsure;
  return [
    ...unsure,
    `ITK places ${[...moved].join(' and ')} otherwise than MongeReg does, and ${transform} is read accordingly. If it ` +
      'was made from converted copies, use those here too.',
  ];
}

function fitted(opened: OpenedTransform, from?: Side, to?: Side): OpenedTransform {
  const { transform, warnings } = opened;
  const sides = [from, to].filter((side) => side !== undefined);
  // A transform of the wrong dimension is refused later, by name.
  if (sides.some(({ grid }) => transform.chain.some((link) => dimensionsOf(link) !== grid.size.length))) return opened;
  const chain = [
    ...changeOfFrame(from?.grid, otherGrid(from)),
    ...transform.chain,
    ...changeOfFrame(otherGrid(to), to?.grid),
  ];
  const added = frameWarnings(transform.name, sides).map((message) => ({ code: 'input', message }) as const);
  return { ...opened, transform: { ...transform, chain }, warnings: [...warnings, ...added] };
}

function placed(opened: OpenedTransform, from?: Side, to?: Side): OpenedTransform {
  const { transform, between, record } = opened;
  try {
    const { chain, warnings } = between!(from, to);
    const added = warnings.map((message) => ({ code: 'input', message }) as const);
    return { ...opened, transform: { ...transform, chain }, warnings: [...opened.warnings, ...added] };
  } catch (error) {
    throw error instanceof Unreadable ? new InputError(`${record.name} ${error.message}`) : error;
  }
}

/** FSL's coordinates count from an image's corner. Between two of its matrices they cancel; elsewhere it must be known. */
function checkFslSide({ record }: OpenedTransform, side?: Side, neighbour?: OpenedTransform): void {
  if (side || record.format !== PROGRAMS.fsl || neighbour?.record.format === PROGRAMS.fsl) return;
  const remedy = neighbour
    ? 'Compose it with them into a result folder first, and chain that.'
    : 'Add --template and --reference.';
  throw new InputError(`${record.name} is FLIRT's matrix, which means nothing without its two images. ${remedy}`);
}

/** Converts wherever another program's transform meets one of the two images, or one of our results. */
export function inOurFrames(opened: readonly OpenedTransform[], template?: Side, reference?: Side): OpenedTransform[] {
  return opened.map((link, at) => {
    if (link.images || isBareMatrix(link)) return link;
    const from = imageBeside(opened.slice(0, at).toReversed(), TO, reference);
    const to = imageBeside(opened.slice(at + 1), FROM, template);
    checkFslSide(link, from, opened[at - 1]);
    checkFslSide(link, to, opened[at + 1]);
    return link.between ? placed(link, from, to) : fitted(link, from, to);
  });
}

// The map that `apply` and `points` go through: a result as it is, or whatever `compose` takes.
import type { Space } from '../../src-shared/view/study.js';
import { type Grid, createGrid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { translationAffine } from '../../src-solver/image/matrix.js';
import { checkInitial, joinedChain, namesOf } from '../../src-solver/initial/initial.js';
import { InputError } from '../../src-solver/support/errors.js';
import { asAffine, dimensionsOf } from '../../src-solver/transform/chain.js';
import { transformFromChain } from '../../src-solver/transform/chain-transform.js';
import type { Transform } from '../../src-solver/transform/transform.js';
import { checkOutputFile } from '../io/files/atomic.js';
import { type ImageChoice, openImage } from '../io/read-image.js';
import { inOurFrames } from '../results/chain-frames.js';
import { describeInput } from '../results/inputs.js';
import { openTransforms } from '../results/read-chain.js';
import { findResultStore } from '../results/result-store.js';
import { SUMMARY_FILE } from '../results/result-files.js';
import { parseTransformSource } from '../results/transform-source.js';
import type { Side } from '../transforms/transform-file.js';
import type { Arguments } from './arguments.js';
import type { Flags } from './command.js';
import { openSavedResult } from './saved-result.js';
import { warn } from './terminal.js';

export const PAIR_FLAGS: Flags = {
  template: { value: 'IMAGE', help: "The image that another program's transform was made to move." },
  reference: { value: 'IMAGE', help: 'The image that it was made to move onto.' },
};

export interface Use {
  /** The image of which something is carried. */
  from: Space;
  /** An image that is carried, which stands for that side unless a flag names another. Points have none. */
  image?: { path: string; choice: ImageChoice };
}

async function openSide(
  path: string | undefined,
  choice: ImageChoice = {},
): Promise<(Side & { image: Image }) | undefined> {
  if (path === undefined) return undefined;
  const opened = await openImage(path, choice);
  return { ...(await describeInput(opened, choice)), grid: opened.image.grid, image: opened.image };
}

/** Stands for an image that was not given. A voxel index on it is not a number. */
function unknownGrid(dimensions: number): Grid {
  const size = new Array<number>(dimensions).fill(2);
  return { ...createGrid(size), spacing: size.map(() => NaN) };
}

async function joinTransforms(args: Arguments, { from, image }: Use): Promise<Transform> {
  const sideOf = (space: Space): ReturnType<typeof openSide> =>
    args.has(space) || space !== from ? openSide(args.text(space)) : openSide(image?.path, image?.choice);
  const [template, reference] = [await sideOf('template'), await sideOf('reference')];
  const pair = template && reference && { template: template.image, reference: reference.image };
  const grids = [template, reference].flatMap((side) => side?.grid ?? []);
  const sources = args.operands.slice(0, -1).map(parseTransformSource);
  const opened = inOurFrames(await openTransforms(sources, { grids, pair }), template, reference);
  const read = [
    ...opened.flatMap(({ paths = [] }) => paths),
    args.operands.at(-1)!,
    ...args.all('template'),
    ...args.all('reference'),
  ];
  checkOutputFile(args.required('out'), args.has('force'), read);
  for (const { message } of opened.flatMap(({ warnings }) => warnings)) warn(message);

  const initial = opened.map(({ transform }) => transform);
  const chain = joinedChain(initial);
  const known = {
    reference: reference?.grid ?? opened[0].grids?.[0],
    template: template?.grid ?? opened.at(-1)!.grids?.[1],
  };
  const dimensions = dimensionsOf(chain[0]);
  if ([...chain.map(dimensionsOf), ...grids.map(({ size }) => size.length)].some((count) => count !== dimensions))
    throw new InputError(`${namesOf(initial)} and the images must be all 2D or all 3D.`);
  const matrix = asAffine(chain, dimensions);
  // An image needs a grid to land on, and only a matrix is inverted without the reference's.
  const needed: Space[] = image ? ['template', 'reference'] : from === 'template' && !matrix ? ['reference'] : [];
  const missing = needed.find((space) => !known[space]);
  if (missing)
    throw new InputError(`${namesOf(initial)} does not record the grid of the ${missing}. Add --${missing} IMAGE.`);
  if (known.template && known.reference)
    checkInitial({
      template: { name: template?.name, grid: known.template },
      reference: { name: reference?.name, grid: known.reference },
      initial,
    });
  const global = known.reference ? undefined : (matrix ?? translationAffine(new Array<number>(dimensions).fill(0)));
  return transformFromChain(
    chain,
    known.reference ?? unknownGrid(dimensions),
    known.template ?? unknownGrid(dimensions),
    global,
  );
}

/** From all operands but the last. */
export async function openGivenTransform(args: Arguments, use: Use): Promise<Transform> {
  const { path } = parseTransformSource(args.operands[0]);
  const isAlone = args.operands.length === 2 && path === args.operands[0];
  const isResult =
    isAlone && !args.has('template') && !args.has('reference') && (await findResultStore(path))?.has(SUMMARY_FILE);
  return isResult ? (await openSavedResult(args)).transform() : joinTransforms(args, use);
}

// The search for large local motion. Every block of the reference is compared with the template at every whole shift
// within a reach, and neighbouring blocks pay for differing, as in Hirschmüller's semi-global matching. The price of a
// jump is capped, so that an organ can slide along a wall.
import { type Grid, indexToWorld, size3, voxelCount } from '../../image/grid.js';
import {
  type Affine,
  type Vector,
  applyAffine,
  product,
  scale,
  subtract,
  translationAffine,
} from '../../image/matrix.js';
import { kernels } from '../../kernels/generated/align.js';
import { type Scope, withScope, withScopeAsync } from '../../kernels/memory.js';
import { overRows, threadCount } from '../../kernels/runtime.js';
import type { AlignmentContext } from '../context.js';
import type { SimilarityMeasure } from '../metric/metric.js';
import { type Layout, Sampler, createLevel, extentMm, layoutOf, levelGrid, magnification } from '../pyramid/level.js';
import type { Source } from '../pyramid/source.js';
import type { BlockShifts } from './control-grid.js';
import { describe } from './descriptor.js';

/** Prices are in units of the descriptor, for each voxel of a block. */
interface Tuning {
  /** The side of a block, in voxels. */
  block: number;
  /** The longest shift along an axis, in voxels. With 7 or 15 the kernel's vectors are full. */
  reach: number;
  /** The price for neighbours whose shifts differ by a voxel. */
  step: number;
  /** The price for any larger difference. */
  jump: number;
}

/** A block of a picture has a quarter of the samples of a volume's, so it leans more on its neighbours. */
const TUNING: Record<number, Tuning> = {
  2: { block: 4, reach: 7, step: 4, jump: 32 },
  3: { block: 4, reach: 15, step: 0.8, jump: 6 },
};
/** Nor does a shift exceed this share of the longest side: 35 mm in an image of the liver. */
const REACH_SHARE = 0.13;
/** The price of each voxel of shift. It keeps blocks without texture at rest. */
const REST = 0.02;
/** The cost of a shift that only pads the box. It leaves room in an i16 for what is added to it. */
const BARRED = 0x3fff;

interface Search {
  grid: Grid;
  voxelMm: number;
  /** The size of a block, in voxels. */
  block: Vector;
  /** Blocks along each axis. */
  size: Vector;
  /** In voxels along each axis. */
  reach: Vector;
  /** The size of the box of shifts. */
  box: [number, number, number];
  /** The grid, with a margin of `reach` all round. */
  padded: Grid;
}

/** Blocks and reach are about the same in millimetres along every axis, however thick the slices. */
function planSearch(reference: Grid, voxelMm: number): Search {
  const grid = levelGrid(reference, voxelMm);
  const tuned = TUNING[grid.size.length];
  const inVoxels = (length: number, axis: number): number =>
    Math.min(length, Math.round((length * voxelMm) / grid.spacing[axis]));
  const block = grid.size.map((_, axis) => Math.max(1, inVoxels(tuned.block, axis)));
  const longest = Math.min(tuned.reach, Math.round((REACH_SHARE * Math.max(...extentMm(grid))) / voxelMm));
  const reach = grid.size.map((length, axis) => Math.min(inVoxels(longest, axis), Math.floor(length / 4)));
  const [x, y, z = 0] = reach;
  return {
    grid,
    voxelMm,
    block,
    size: grid.size.map((length, axis) => Math.ceil(length / block[axis])),
    reach,
    box: [Math.max(16, 8 * Math.ceil((2 * x + 2) / 8)), 2 * y + 2, 2 * z + 1],
    padded: {
      ...grid,
      size: grid.size.map((length, axis) => length + 2 * reach[axis]),
      origin: applyAffine(indexToWorld(grid), scale(reach, -1)),
    },
  };
}

function indexIn([width, height]: Vector, at: number): Vector {
  return [at % width, Math.floor(at / width) % height, Math.floor(at / width / height)];
}

/** An entry of the box of shifts, in voxels. */
function shiftAt({ box, reach }: Search, entry: number): Vector {
  return subtract(indexIn(box, entry).slice(0, reach.length), reach);
}

interface Described {
  descriptor: Uint8Array;
  support: Float32Array;
}

function describeThrough(
  source: Source,
  affine: Affine,
  { padded, voxelMm }: Search,
  measure: SimilarityMeasure,
): Described {
  return withScope((scope) => {
    const level = createLevel(scope, source, voxelMm * magnification(affine));
    const [sampler, { size, voxels }] = [new Sampler(scope, level, padded), layoutOf(padded)];
    const values = scope.f32((size.length + 1) * voxels);
    sampler.sample('support', affine, undefined, values);
    const support = values.slice(0, voxels);
    sampler.sample('nodes', affine, undefined, values);
    return { descriptor: describe({ size, spacing: level.grid.spacing, values, support }, measure), support };
  });
}

/** The voxels that count in each block, as `blockCosts` takes them. */
function listSamples(
  scope: Scope,
  search: Search,
  { width, height }: Layout,
  reference: Described,
): [Int32Array, Int32Array] {
  const [firsts, samples] = [scope.i32(product(search.size) + 1), scope.i32(2 * voxelCount(search.grid))];
  const [[wide, high, deep], [reachX, reachY, reachZ = 0]] = [size3(search.grid), search.reach];
  const [blockX, blockY, blockZ] = size3({ size: search.block });
  const centre = (reachZ * height + reachY) * width + reachX;
  for (let block = 0, count = 0; block + 1 < firsts.length; block++) {
    const [i, j, k] = indexIn(search.size, block);
    for (let z = k * blockZ; z < Math.min(deep, (k + 1) * blockZ); z++) {
      for (let y = j * blockY; y < Math.min(high, (j + 1) * blockY); y++) {
        for (let x = i * blockX; x < Math.min(wide, (i + 1) * blockX); x++) {
          const at = (z * height + y) * width + x;
          if (reference.support[centre + at] < 0.5) continue;
          samples[2 * count] = reference.descriptor[centre + at];
          samples[2 * count++ + 1] = at;
        }
      }
    }
    count -= count % 4;
    firsts[block + 1] = count;
  }
  return [firsts, samples];
}

/** What each shift costs before the images have a say. */
function priorCosts(scope: Scope, search: Search): Int16Array {
  const { grid, voxelMm, block, box, reach } = search;
  const prior = scope.i16(product(box));
  for (let entry = 0; entry < prior.length; entry++) {
    const shift = shiftAt(search, entry);
    const voxels = Math.hypot(...shift.map((along, axis) => (along * grid.spacing[axis]) / voxelMm));
    prior[entry] = shift.some((along, axis) => along > reach[axis])
      ? BARRED
      : Math.ceil(REST * product(block) * voxels);
  }
  return prior;
}

function compareBlocks(scope: Scope, search: Search, reference: Described, template: Described): Int16Array {
  const [layout, blocks, shifts] = [layoutOf(search.padded), product(search.size), product(search.box)];
  // The barred shifts read beyond the last row.
  const moving = scope.u8(layout.voxels + layout.width + search.box[0]);
  moving.set(template.descriptor);
  const costs = scope.i16(blocks * shifts);
  const [[firsts, samples], [wide, high, deep]] = [listSamples(scope, search, layout, reference), search.box];
  kernels.blockCosts(overRows(blocks, (shifts * product(search.block)) / 16), {
    firsts,
    samples,
    template: moving,
    line: layout.width,
    plane: layout.width * layout.height,
    wide,
    high,
    deep,
    prior: priorCosts(scope, search),
    costs,
  });
  return costs;
}

/** Lets the blocks of each line along an axis hear of one another. After every axis, each block has heard of all. */
function aggregateAlong(axis: number, { grid, voxelMm, block, size, box }: Search, costs: Int16Array): void {
  const [{ step, jump }, shifts, length] = [TUNING[size.length], product(box), size[axis]];
  const [stepX, stepY, stepZ] = [0, 1, 2].map((along) =>
    Math.round(product(block) * Math.min(jump, (step * (grid.spacing[along] ?? 0)) / voxelMm)),
  );
  withScope((scope) => {
    const scratch = scope.i16(threadCount() * (length + 6) * shifts);
    const range = overRows(product(size) / length, length * shifts);
    kernels.aggregateCosts(range, {
      length,
      stride: product(size.slice(0, axis)),
      wide: box[0],
      high: box[1],
      deep: box[2],
      stepX,
      stepY,
      stepZ,
      jump: Math.round(product(block) * jump),
      costs,
      scratch,
    });
  });
}

function cheapestShifts(scope: Scope, search: Search, costs: Int16Array): BlockShifts {
  const { grid, block, size, box } = search;
  const best = scope.i32(product(size));
  kernels.cheapestShifts(overRows(best.length, product(box) / 4), { shifts: product(box), costs, best });
  const shifts = new Float32Array(size.length * best.length);
  for (const [at, entry] of best.entries()) {
    for (const [axis, along] of shiftAt(search, entry).entries())
      shifts[axis * best.length + at] = along * grid.spacing[axis];
  }
  return { size, span: grid.size.map((length, axis) => length / block[axis]), shifts };
}

/** The u of φ(x) = affine(x + u(x)) at each block, to the nearest voxel of `voxelMm`. */
export function matchBlocks(
  context: AlignmentContext,
  affine: Affine,
  measure: SimilarityMeasure,
  voxelMm: number,
): Promise<BlockShifts> {
  return withScopeAsync(async (scope) => {
    const { reference, template } = context.sources;
    const search = planSearch(reference.grid, voxelMm);
    const fixed = describeThrough(reference, translationAffine(affine.offset.map(() => 0)), search, measure);
    const costs = compareBlocks(scope, search, fixed, describeThrough(template, affine, search, measure));
    for (const axis of search.size.keys()) {
      await context.monitor.checkpoint?.();
      aggregateAlong(axis, search, costs);
    }
    return cheapestShifts(scope, search, costs);
  });
}

// A deformation u is a cosine series over a box a little larger than the reference. The series makes the smoothness cost
// diagonal, and passes from level to level by gaining terms. It is evaluated through the nodes of a cubic B-spline.
import { type Grid, type WorldPoint, worldToIndex } from '../../image/grid.js';
import { type Vector, applyAffine, product } from '../../image/matrix.js';
import { withScope } from '../../kernels/memory.js';
import { extentMm } from '../pyramid/level.js';
import {
  type Band,
  type Taps,
  band,
  gaussianTaps,
  roundUpToLanes,
  separable,
  transposeBand,
} from '../pyramid/separable.js';

/** The series is flat across the walls of its box, so they stand off by this share of the image. */
const CLEARANCE = 0.06;
/** The cosine transform is dense, so its cost per node grows with their number. */
const MOST_NODES = 192;
/** In blocks: the blur with which their shifts are passed to the nodes. */
const BLOCK_BLUR = 0.5;

export interface ControlGrid {
  /** Nodes along each axis, and terms of the series. */
  size: Vector;
  boxMm: Vector;
  /** The part of the reference that the box is centred on. */
  over: Grid;
}

export interface CosineModes {
  controlGrid: ControlGrid;
  /** Millimetres, a channel for each axis of the reference. The mean of u² is the sum of their squares. */
  amplitudes: Float32Array;
}

export function createControlGrid(grid: Grid, spacingMm: number): ControlGrid {
  const boxMm = extentMm(grid).map((extent) => extent * (1 + 2 * CLEARANCE));
  const spacing = Math.max(spacingMm, Math.max(...boxMm) / MOST_NODES);
  const size = boxMm.map((length, axis) => Math.max(4, Math.round(length / Math.max(spacing, grid.spacing[axis]))));
  return { size: size.with(0, Math.max(8, roundUpToLanes(size[0]))), boxMm, over: grid };
}

/** Along three axes, with 0 for one that is absent. */
export function nodesPerMm({ size, boxMm }: ControlGrid): number[] {
  return [0, 1, 2].map((axis) => (axis < size.length ? size[axis] / boxMm[axis] : 0));
}

/** How much the cubic B-spline damps a term. */
function splineResponse(nodes: number, term: number): number {
  const half = (Math.PI * term) / (2 * nodes);
  return term === 0 ? 1 : (Math.sin(half) / half) ** 4;
}

/** The series at the nodes, with each term times its gain. Without gains, the terms are orthonormal in the mean. */
function seriesBand(nodes: number, gainOf: (term: number) => number): Band {
  const wave = Array.from({ length: 4 * nodes }, (_, at) => Math.cos((Math.PI * at) / (2 * nodes)));
  const gains = Array.from({ length: nodes }, (_, term) => (term === 0 ? 1 : Math.SQRT2) * gainOf(term));
  return band(nodes, nodes, (node) => ({
    first: 0,
    weights: gains.map((gain, term) => gain * wave[(term * (2 * node + 1)) % wave.length]),
  }));
}

/** By the number of nodes, which `MOST_NODES` bounds. */
const [cosines, analyses]: Band[][] = [[], []];

/** From amplitudes to nodes. Dividing by the spline's response makes u the same on any control grid. */
export function cosineBands({ size }: ControlGrid): Band[] {
  return size.map((nodes) => (cosines[nodes] ??= seriesBand(nodes, (term) => 1 / splineResponse(nodes, term))));
}

/** From nodes back to amplitudes. */
export function amplitudeBands({ size }: ControlGrid): Band[] {
  return size.map(
    (nodes) => (analyses[nodes] ??= transposeBand(seriesBand(nodes, (term) => splineResponse(nodes, term) / nodes))),
  );
}

/** The spline's weights at a share of the way across the reference, with the nodes mirrored in the walls. */
function splineTaps(nodes: number, share: number): Taps {
  const position = Math.min(1, Math.max(0, (share + CLEARANCE) / (1 + 2 * CLEARANCE))) * nodes - 0.5;
  const cell = Math.min(Math.floor(position), nodes - 1);
  const t = position - cell;
  const s = 1 - t;
  const cubic = [s * s * s, (3 * t - 6) * t * t + 4, (3 * s - 6) * s * s + 4, t * t * t];
  const first = Math.min(Math.max(0, cell - 1), nodes - 4);
  const weights = [0, 0, 0, 0];
  for (let tap = 0; tap < 4; tap++) {
    const node = cell - 1 + tap;
    weights[Math.min(Math.max(node, -1 - node), 2 * nodes - 1 - node) - first] += cubic[tap] / 6;
  }
  return { first, weights };
}

/** How far a point lies across the part of the reference that the control grid covers, from 0 to 1 along each axis. */
export function sharesAcross({ over }: ControlGrid, point: WorldPoint): Vector {
  return applyAffine(worldToIndex(over), point).map((index, axis) => (index + 0.5) / over.size[axis]);
}

/** From nodes to the voxels of a grid with the reference's axes, whose arrays have the size `stored`. */
export function splineBands(controlGrid: ControlGrid, grid: Grid, stored: Vector = grid.size): Band[] {
  const [first, extent] = [sharesAcross(controlGrid, grid.origin), extentMm(controlGrid.over)];
  return controlGrid.size.map((nodes, axis) =>
    band(nodes, stored[axis], (voxel) => splineTaps(nodes, first[axis] + (voxel * grid.spacing[axis]) / extent[axis])),
  );
}

/** The same deformation with the terms of another control grid. */
export function refineModes(controlGrid: ControlGrid, from?: CosineModes): CosineModes {
  const dimensions = controlGrid.size.length;
  const amplitudes = new Float32Array(dimensions * product(controlGrid.size));
  if (!from) return { controlGrid, amplitudes };
  const [[width, height, depth = 1], [oldWidth, oldHeight, oldDepth = 1]] = [controlGrid.size, from.controlGrid.size];
  for (let channel = 0; channel < dimensions; channel++) {
    for (let z = 0; z < Math.min(depth, oldDepth); z++) {
      for (let y = 0; y < Math.min(height, oldHeight); y++) {
        const at = ((channel * oldDepth + z) * oldHeight + y) * oldWidth;
        amplitudes.set(
          from.amplitudes.subarray(at, at + Math.min(width, oldWidth)),
          ((channel * depth + z) * height + y) * width,
        );
      }
    }
  }
  return { controlGrid, amplitudes };
}

/** |k|² of every term, in radians² for each `unitMm`². */
export function squaredFrequencies({ size, boxMm }: ControlGrid, unitMm: number): Float32Array {
  const squares = new Float32Array(product(size));
  const [xs, ys, zs = [0]] = size.map((terms, axis) =>
    Array.from({ length: terms }, (_, term) => ((Math.PI * term * unitMm) / boxMm[axis]) ** 2),
  );
  let at = 0;
  for (const z of zs) for (const y of ys) for (const x of xs) squares[at++] = x + y + z;
  return squares;
}

/** The nodes that decide u at one point, given as shares of the way across the reference. */
export function nodesAround(size: Vector, shares: Vector): { node: number; weight: number }[] {
  return size.reduceRight(
    (outer, nodes, axis) => {
      const { first, weights } = splineTaps(nodes, shares[axis]);
      return outer.flatMap(({ node, weight }) =>
        weights.map((own, tap) => ({ node: node * nodes + first + tap, weight: weight * own })),
      );
    },
    [{ node: 0, weight: 1 }],
  );
}

/** Displacements in millimetres at the centres of equal blocks, a channel for each axis of the reference. */
export interface BlockShifts {
  size: Vector;
  /** How many blocks span the reference. The last may reach beyond it. */
  span: Vector;
  shifts: Float32Array;
}

/** The deformation that passes smoothly near the blocks' shifts. */
export function modesNear(controlGrid: ControlGrid, { size, span, shifts }: BlockShifts): CosineModes {
  const toNodes = controlGrid.size.map((nodes, axis) =>
    band(size[axis], nodes, (node) => {
      const share = ((node + 0.5) / nodes) * (1 + 2 * CLEARANCE) - CLEARANCE;
      const sigma = BLOCK_BLUR * Math.max(1, size[axis] / nodes);
      return gaussianTaps(
        size[axis],
        Math.min(size[axis] - 1, Math.max(0, share * span[axis] - 0.5)),
        sigma,
        3 * sigma,
      );
    }),
  );
  return withScope((scope) => {
    const [nodes, amplitudes] = [0, 1].map(() => scope.f32(size.length * product(controlGrid.size)));
    separable(scope, toNodes, size.length)(scope.f32From(shifts), nodes);
    separable(scope, amplitudeBands(controlGrid), size.length)(nodes, amplitudes);
    return { controlGrid, amplitudes: amplitudes.slice() };
  });
}

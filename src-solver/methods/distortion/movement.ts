// The rigid movement of the head between the scans, in the layout of `lines.ts`.
// A shift along the lines is the same as a constant added to b, so it cannot be told apart and is left to b.
import { type Grid, size3, voxelCount } from '../../image/grid.js';
import { type Affine, type Vector, composeAffine } from '../../image/matrix.js';
import { withScope } from '../../kernels/memory.js';
import { factorDense } from '../../numerics/dense.js';
import type { Limits } from '../../numerics/krylov.js';
import { combine, innerProduct } from '../../numerics/vectors.js';
import { rotation } from '../../image/rotation.js';
import type { FieldFit } from './field-fit.js';
import { derivative } from './lines.js';

/** How well to find the response of b to each movement. A rougher one makes the step too short, never too long. */
const RESPONSE_LIMITS: Limits = { reduction: 0.1, maxCycles: 12 };
/** As a share of each freedom's own curvature. It holds still what the images leave open, such as the turn of a ball. */
const DAMPING = 1e-3;

/** Fewer slices than this say too little of a movement across them. */
const THINNEST_VOLUME = 10;

/** A movement's displacement along one axis: constant + gradient · x. */
type Form = readonly [constant: number, x: number, y: number, z: number];
const STILL: Form = [0, 0, 0, 0];

/** The displacements across the lines, along x and z: two shifts, and the turns about x, y and z. A slice has two. */
const FREEDOMS: readonly (readonly [Form, Form])[] = [
  [[1, 0, 0, 0], STILL],
  [[0, 0, -1, 0], STILL],
  [STILL, [1, 0, 0, 0]],
  [STILL, [0, 0, 1, 0]],
  [
    [0, 0, 0, 1],
    [0, -1, 0, 0],
  ],
];

function movementOf([x, aboutZ, z = 0, aboutX = 0, aboutY = 0]: Vector, dimensions: number): Affine {
  if (dimensions === 2) return { matrix: rotation([aboutZ]), offset: [x, 0] };
  return { matrix: rotation([aboutX, aboutY, aboutZ]), offset: [x, 0, z] };
}

/** Adds the form, times `values` if there are any. */
function addForm(out: Float32Array, grid: Grid, [constant, byX, byY, byZ]: Form, values?: Float32Array): void {
  const [width, length, depth] = size3(grid);
  const [[left, top, bottom = 0], [across, along, between = 0]] = [grid.origin, grid.spacing];
  for (let row = 0; row < length * depth; row++) {
    const [y, z] = [top + (row % length) * along, bottom + Math.floor(row / length) * between];
    const first = constant + byX * left + byY * y + byZ * z;
    for (let x = 0, at = row * width; x < width; x++, at++)
      out[at] += (first + byX * across * x) * (values ? values[at] : 1);
  }
}

/**
 * One Gauss–Newton step in the movement and in b together, since b alone can hide most of a movement: b is eliminated
 * by a Schur complement. Returns the new movement, and the b that goes with it.
 */
export function refineMovement(fit: FieldFit, movement: Affine): { movement: Affine; shift: Float32Array } {
  const { grid } = fit;
  const isVolume = size3(grid)[2] >= THINNEST_VOLUME;
  const slopes = (isVolume ? [0, 2] : [0]).map((axis) => derivative({ grid, data: fit.template }, axis));
  return withScope((scope) => {
    const array = (): Float32Array => scope.f32(voxelCount(grid));
    const [work, gradient] = [array(), fit.linearise()];
    const freedoms = FREEDOMS.slice(0, isVolume ? 5 : 2).map((forms) => {
      combine(work, 0, work);
      for (const [at, values] of slopes.entries()) if (forms[at] !== STILL) addForm(work, grid, forms[at], values);
      const change = fit.correct(array(), work, -1);
      const [pulled, response] = [fit.pullBack(array(), change), array()];
      fit.solve(response, pulled, RESPONSE_LIMITS);
      return { change, pulled, response };
    });
    const curvatures = freedoms.flatMap((a) =>
      freedoms.map((b) => {
        const own = innerProduct(a.change, b.change);
        return own - innerProduct(a.pulled, b.response) + (a === b ? DAMPING * own || 1 : 0);
      }),
    );
    const pulls = freedoms.map((a) => innerProduct(a.change, fit.residual) - innerProduct(a.response, gradient));
    const amounts = [...factorDense(Float64Array.from(curvatures), freedoms.length)(pulls)];

    combine(work, 1, fit.shift);
    for (const [at, { response }] of freedoms.entries()) combine(work, 1, work, amounts[at], response);
    // A turn also moves the template along the lines, of which each side of b takes half.
    const step = movementOf(amounts, grid.size.length);
    const [byX, , byZ = 0] = step.matrix[1].map((entry) => entry / (2 * grid.spacing[1]));
    addForm(work, grid, [0, byX, 0, byZ]);
    return { movement: composeAffine(movement, step), shift: work.slice() };
  });
}

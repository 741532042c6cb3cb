// NiftyReg's fields and control-point grids, in RAS. The header's first intent parameter tells which it is.
import { type Grid, indexToWorld } from '../../src-solver/image/grid.js';
import { type Affine, applyAffine, translationAffine } from '../../src-solver/image/matrix.js';
import { statisticsOf } from '../../src-solver/image/statistics.js';
import { type Chain, affineChain, fieldChain } from '../../src-solver/transform/chain.js';
import { chainField } from '../../src-solver/transform/evaluate-chain.js';
import { fieldFromAffine } from '../../src-solver/transform/field.js';
import { resample } from '../../src-solver/transform/resample.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import { Unreadable } from '../io/files/file-errors.js';
import { CONVENTIONS, inOurCoordinates } from './conventions.js';
import { affineOfRows } from './matrix-text.js';
import type { Intent } from './nifti-intent.js';
import type { Contents } from './transform-file.js';
import { negateXAndY, toDisplacements } from './vector-image.js';

const KIND = { positions: 0, displacements: 1, spline: 2, velocitySpline: 5 };
/** Beyond its grid, NiftyReg repeats the outer control points. After so many copies the spline is constant. */
const REPEATS = 4;
/** Where a file leaves the number of squarings open: the fewest, and the longest step in mm that more of them allow. */
const SQUARING = { fewest: 6, most: 20, longestStep: 0.28 };

function widened(grid: Grid, margin: number): Grid {
  const origin = applyAffine(
    indexToWorld(grid),
    grid.size.map(() => -margin),
  );
  return { ...grid, origin, size: grid.size.map((length) => length + 2 * margin) };
}

function unmoved({ size }: Grid): Affine {
  return translationAffine(size.map(() => 0));
}

/** A cubic B-spline. The reference's outer voxels lie on the very edge of the stored one, where rounding would drop them. */
function paddedSpline({ grid, components }: DisplacementField): Chain {
  const wide = widened(grid, REPEATS);
  const repeated = components.map(
    (data) => resample({ grid, data }, wide, { interpolation: 'nearest', background: 'edge' }).data,
  );
  return [{ kind: 'spline', grid: wide, components: repeated, order: 3 }];
}

/** The flow of a velocity field, by scaling and squaring. A negative count runs it backwards. */
function exponential({ grid, components }: DisplacementField, stated: number): DisplacementField {
  const { min, max } = statisticsOf(...components);
  const needed = Math.ceil(Math.log2(Math.max(-min, max) / SQUARING.longestStep));
  const squarings = Math.floor(Math.abs(stated)) || Math.max(SQUARING.fewest, needed);
  if (!(squarings <= SQUARING.most))
    throw new Unreadable(`is corrupt: it asks for more than ${SQUARING.most} squarings.`);
  const factor = (stated < 0 ? -1 : 1) / 2 ** squarings;
  let field: DisplacementField = {
    grid,
    components: components.map((values) => values.map((value) => value * factor)),
  };
  for (let step = 0; step < squarings; step++) {
    const options = { field, interpolation: 'linear', background: 'edge' } as const;
    const squared = field.components.map((data) => {
      const further = resample({ grid, data }, grid, options).data;
      for (let at = 0; at < data.length; at++) further[at] += data[at];
      return further;
    });
    field = { grid, components: squared };
  }
  return field;
}

/** NiftyReg integrates on the reference's voxels: φ(x) = after(before(x) + flow(x) − x), with the velocity read at before(x). */
function velocityChain(spline: Chain, [before, ...after]: Affine[], grid: Grid, squarings: number): Chain {
  const start = before ?? unmoved(grid);
  const [velocity, shift] = [chainField([...affineChain(start), ...spline], grid), fieldFromAffine(start, grid)];
  for (const [axis, values] of velocity.components.entries())
    for (let at = 0; at < values.length; at++) values[at] -= shift.components[axis][at];
  const flow = fieldChain(exponential(velocity, squarings), unmoved(grid));
  return [{ kind: 'sum', first: affineChain(start), second: flow }, ...after.flatMap(affineChain)];
}

export function readNiftyRegField(
  vectors: DisplacementField,
  { parameters: [kind, squarings], extensions }: Intent,
): Contents {
  const { grid } = vectors;
  if (!Object.values(KIND).includes(kind))
    throw new Unreadable("is a velocity field or a linear spline of NiftyReg's. Convert it with reg_transform -def.");
  if (grid.plane)
    throw new Unreadable(
      "is a 2D transform of NiftyReg's on a slice that is not axial at height 0, which MongeReg does not read.",
    );
  const field = kind === KIND.displacements ? negateXAndY(vectors) : toDisplacements(negateXAndY(vectors));
  const fixed = (chain: Chain): Contents => ({ chain, warnings: [], between: () => ({ chain, warnings: [] }) });
  if (kind < KIND.spline) return { ...fixed([{ kind: 'field', ...field }]), grids: [grid] };

  if (grid.size.some((length) => length < 4))
    throw new Unreadable('is corrupt: a cubic B-spline needs 4 control points along each axis.');
  // A symmetric run keeps half of its affine start before the spline, and half after it.
  const halves = extensions
    .slice(0, 2)
    .map((rows) => inOurCoordinates(CONVENTIONS.niftyreg, affineOfRows(rows), grid, grid));
  if (kind === KIND.spline && halves.length === 0) return fixed(paddedSpline(field));
  const spline: Chain = [
    { kind: 'extended', chain: paddedSpline(field), grid: widened(grid, 1), global: unmoved(grid) },
  ];
  if (kind === KIND.spline)
    return fixed([...halves.slice(0, 1).flatMap(affineChain), ...spline, ...halves.slice(1).flatMap(affineChain)]);
  return {
    chain: spline,
    warnings: [],
    between(from) {
      if (from?.grid.size.length === grid.size.length)
        return { chain: velocityChain(spline, halves, from.grid, squarings), warnings: [] };
      throw new Unreadable(
        `is a velocity of NiftyReg's, which is integrated on its ${grid.size.length}D reference. Give that image, or compose it into a result folder first.`,
      );
    },
  };
}

// A run as a project file holds it.
import type { ImageId } from '../../src-shared/protocol/images.js';
import type { RunInfo } from '../../src-shared/protocol/runs.js';
import { mapOf } from '../../src-solver/contract/maps.js';
import type { MapName, Maps } from '../../src-solver/contract/registration.js';
import { type Grid, resizeGrid, voxelCount } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { enlargeStored, reductionOf } from '../../src-solver/large/enlarge.js';
import { type ReducedSizes, areReducedSizes } from '../../src-solver/large/reduce.js';
import { METHOD_MAPS, traitsOfResult, wasSolved } from '../../src-solver/methods/catalogue.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import {
  type Chain,
  fieldChain,
  isAffine,
  isLinear,
  isWholeChain,
  soleField,
} from '../../src-solver/transform/chain.js';
import { transformFromChain, transformFromMatrix } from '../../src-solver/transform/chain-transform.js';
import type { DisplacementField, Transform } from '../../src-solver/transform/transform.js';
import type { HeldRun } from './held.js';

/**
 * Arrays are stored as computed, so that a project shows the same numbers whichever version opens it. A run on reduced
 * images is stored on their grid, without the inverse and the warped image, which follow from the rest.
 */
export interface RunRecord extends Partial<Record<MapName, Image>> {
  info: RunInfo;
  reduced?: ReducedSizes;
  /** From version 3, a matrix is only in the report, and has none of these four. */
  forward?: DisplacementField;
  inverse?: DisplacementField;
  jacobian?: Image;
  /** Set where the map is more than `forward`. */
  chain?: Chain;
  spline?: Chain;
  warped?: Image;
}

export function runRecord({ info, registration: whole }: HeldRun): RunRecord {
  const { registration = whole, sizes } = reductionOf(whole) ?? {};
  const { chain, spline, field, inverse, jacobian } = registration.transform;
  return {
    info,
    ...(!isLinear(chain) && {
      forward: field(),
      inverse: sizes ? undefined : inverse(),
      jacobian: jacobian(),
      chain: soleField(chain)?.components === field().components ? undefined : chain,
      spline: spline?.(),
    }),
    ...(sizes ? { reduced: sizes } : { warped: registration.warped() }),
    ...Object.fromEntries(METHOD_MAPS.map(({ name }) => [name, mapOf(registration, name)])),
  };
}

function transformOf(
  { info: { report }, forward, inverse, jacobian, chain, spline }: RunRecord,
  reference: Grid,
  template: Grid,
): Transform {
  if (!forward || !traitsOfResult(report).deforms) return transformFromMatrix(report.global, reference, template);
  return {
    ...transformFromChain(
      chain ?? fieldChain(forward, report.global),
      forward.grid,
      inverse?.grid ?? template,
      report.global,
    ),
    field: () => forward,
    ...(spline && { spline: () => spline }),
    jacobian: () => jacobian!,
    ...(inverse && { inverse: () => inverse }),
  };
}

export function runOf(record: RunRecord, imageOf: (id: ImageId) => Image): HeldRun {
  const { info, reduced: sizes, warped } = record;
  const maps = METHOD_MAPS.filter(({ name }) => record[name]).map(({ name }) => [name, () => record[name]]);
  const pair = { template: imageOf(info.inputs.template), reference: imageOf(info.inputs.reference) };
  const [reference, template] = (['reference', 'template'] as const).map((side) =>
    sizes ? resizeGrid(pair[side].grid, sizes[side]) : pair[side].grid,
  );
  const transform = transformOf(record, reference, template);
  const stored = { report: info.report, ...(Object.fromEntries(maps) as Maps) };
  return {
    info,
    registration: sizes
      ? enlargeStored(sizes, transform, stored, pair)
      : { ...stored, transform, warped: () => warped! },
  };
}

export function fills(grid: Grid, values: Float32Array): boolean {
  const vectors = [grid.size, grid.spacing, grid.origin, ...grid.direction];
  const isGrid = vectors.every((vector) => vector.length === grid.direction.length && vector.every(Number.isFinite));
  return isGrid && values instanceof Float32Array && values.length === voxelCount(grid);
}

function isField({ grid, components }: DisplacementField): boolean {
  return components.length === grid.size.length && components.every((values) => fills(grid, values));
}

/** May throw instead of saying no. */
export function isWholeRun(record: RunRecord): boolean {
  const { info, reduced, forward, inverse, jacobian, chain, spline, warped } = record;
  const size = reduced?.reference ?? warped!.grid.size;
  if (wasSolved(info.options)) resolveOptions(info.options);
  const images = [
    ...(forward ? [jacobian!] : []),
    ...(reduced ? [] : [warped!]),
    ...METHOD_MAPS.flatMap(({ name }) => record[name] ?? []),
  ];
  const hasMap = forward
    ? isField(forward) && String(forward.grid.size) === String(size) && (!!reduced || isField(inverse!))
    : !traitsOfResult(info.report).deforms && isAffine(info.report.global, size.length);
  return (
    hasMap &&
    (!reduced || areReducedSizes(reduced, size.length)) &&
    [chain, spline].every((links) => !links || isWholeChain(links, size.length)) &&
    images.every(({ grid, data }) => fills(grid, data) && String(grid.size) === String(size)) &&
    Array.isArray(info.report.warnings)
  );
}

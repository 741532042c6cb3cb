// Between a frame's map as it is solved for, as it is stored, and as it is applied.
import type { Affine } from '../../image/matrix.js';
import { affineChain, fieldChain } from '../../transform/chain.js';
import { transformFromChain } from '../../transform/chain-transform.js';
import { jacobianOf } from '../../transform/field.js';
import type { DisplacementField, Transform } from '../../transform/transform.js';
import { type AlignedSeries, type FieldStore, type FrameMap, fieldName, gridOfFrame } from './aligned-series.js';

export interface SolvedMap {
  global: Affine;
  field?: DisplacementField;
  match: number;
  converged: boolean;
}

function foldedShareOf(field: DisplacementField): number {
  const { data } = jacobianOf(field);
  let folded = 0;
  for (let at = 0; at < data.length; at++) if (!(data[at] > 0)) folded++;
  return folded / data.length;
}

export async function storeMap(solved: SolvedMap, frame: number, fields: FieldStore): Promise<FrameMap> {
  const { global, field, match, converged } = solved;
  const foldedShare = field ? foldedShareOf(field) : 0;
  return {
    global,
    ...(field && { field: await fields.put(fieldName('displacement', frame), field) }),
    match,
    ...(!converged && { unconverged: true }),
    ...(foldedShare > 0 && { foldedShare }),
  };
}

/** φ from the aligned grid, which is its reference, to the frame, which is its template. */
export async function frameTransform(series: AlignedSeries, frame: number, fields: FieldStore): Promise<Transform> {
  const { global, field } = series.frames[frame];
  const chain = field === undefined ? affineChain(global) : fieldChain(await fields.get(field), global);
  return transformFromChain(chain, series.grid, gridOfFrame(series, frame), global);
}

// An aligned frame, by one resampling of the frame as it was read.
import type { Image } from '../../image/image.js';
import { asAffine, fieldChain } from '../../transform/chain.js';
import { chainField } from '../../transform/evaluate-chain.js';
import { type Interpolation, type ResampleOptions, resample } from '../../transform/resample.js';
import { pulling } from '../../transform/sample.js';
import type { DisplacementField, Transform } from '../../transform/transform.js';
import { noMotion } from './survey.js';

/** What undoes a scanner's distortion: the corrected image is (image(x + field(x)) − baseline) · stretch + baseline. */
export interface Undistortion {
  field: DisplacementField;
  stretch: Image;
  baseline: number;
}

export interface FrameResampling {
  /** By default a cubic B-spline. Linear interpolation would blur a moved frame, and leave a still one sharp. */
  interpolation?: Interpolation;
  /** The value outside the frame, by default that of its border. */
  background?: number;
  undistortion?: Undistortion;
}

/** The distortion belongs to the head, so it is undone where the aligned head lies, and the frame's motion follows. */
function pullOf(transform: Transform, undistortion?: Undistortion): Pick<ResampleOptions, 'affine' | 'field'> {
  if (!undistortion) return pulling(transform);
  const { chain, referenceGrid: grid } = transform;
  const affine = asAffine(chain, grid.size.length);
  if (affine) return { field: undistortion.field, affine };
  return { field: chainField([...fieldChain(undistortion.field, noMotion({ grid })), ...chain], grid) };
}

/** `transform` is the frame's, from `frameTransform`. Labels, which are taken as `nearest`, keep their values. */
export function resampleFrame(
  channels: readonly Image[],
  transform: Transform,
  options: FrameResampling = {},
): Image[] {
  const { interpolation = 'cubic', background, undistortion } = options;
  const pull = pullOf(transform, undistortion);
  return channels.map((channel) => {
    const placed = { ...channel, grid: transform.templateGrid };
    const moved = resample(placed, transform.referenceGrid, { ...pull, interpolation, background });
    if (!undistortion || interpolation === 'nearest') return moved;
    const [{ data }, { stretch, baseline }] = [moved, undistortion];
    for (let at = 0; at < data.length; at++) data[at] = (data[at] - baseline) * stretch.data[at] + baseline;
    return moved;
  });
}

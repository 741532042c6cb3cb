// What follows from b: the corrected images, and the map from one scan to the other. Here b is in mm.
import { voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import type { Affine } from '../../image/matrix.js';
import { composeAffineAfter } from '../../transform/field.js';
import { type Interpolation, resample } from '../../transform/resample.js';
import type { DisplacementField } from '../../transform/transform.js';
import { derivative, forEachLine } from './lines.js';

export interface Distortion {
  shift: Image;
  axis: number;
  /** The head's, from the reference to the template. Absent if it kept still. */
  movement?: Affine;
}

function alongAxis({ grid, data }: Image, axis: number, factor: number): DisplacementField {
  const scaled = (by: number): Float32Array => {
    const values = new Float32Array(data.length);
    if (by) for (let at = 0; at < values.length; at++) values[at] = by * data[at];
    return values;
  };
  return { grid, components: grid.direction.map((row) => scaled(factor * row[axis])) };
}

/** Undoes one scan's distortion, and the template's movement too. Make one for a whole series. */
export class Correction {
  /** 1 ± ∂b, and 0 where the head moved out of view. */
  readonly stretch: Float32Array;
  private readonly field: DisplacementField;
  private readonly affine?: Affine;

  /** `scale` is a factor on b, for a scan with another readout time. */
  constructor({ shift, axis, movement }: Distortion, side: 'template' | 'reference', scale: number = 1) {
    const { grid } = shift;
    const factor = side === 'reference' ? scale : -scale;
    this.affine = side === 'template' ? movement : undefined;
    this.field = alongAxis(shift, axis, factor);
    const stretch = derivative(shift, axis);
    for (let at = 0; at < stretch.length; at++) stretch[at] = Math.max(0, 1 + factor * stretch[at]);
    if (this.affine) {
      const whole = { grid, data: new Float32Array(voxelCount(grid)).fill(1) };
      const seen = resample(whole, grid, { affine: this.affine, interpolation: 'nearest', background: 0 }).data;
      for (let at = 0; at < stretch.length; at++) stretch[at] *= seen[at];
    }
    this.stretch = stretch;
  }

  /** All that `move` reads an image through. */
  wholeField(): DisplacementField {
    return this.affine ? composeAffineAfter(this.affine, this.field) : this.field;
  }

  /** Puts the values in their places, and leaves them as they are. */
  move(image: Image, interpolation: Interpolation): Image {
    const { field, affine } = this;
    return resample({ ...image, grid: field.grid }, field.grid, { field, affine, interpolation, background: 'edge' });
  }

  /** The same, with the intensity restored and divided by `gain`. */
  apply(image: Image, interpolation: Interpolation = 'linear', gain: number = 1): Image {
    const { grid, data } = this.move(image, interpolation);
    const { stretch } = this;
    for (let at = 0; at < data.length; at++) data[at] *= stretch[at] / gain;
    return { grid, data };
  }
}

/** φ: the reference shows at x + b what the template shows at x − b. Beyond the ends of a line, b is constant. */
export function mapBetweenScans({ shift, axis, movement }: Distortion): DisplacementField {
  const { grid, data } = shift;
  const [length, spacing] = [grid.size[axis], grid.spacing[axis]];
  const atReference = new Float32Array(data.length);
  forEachLine(grid, axis, (first, stride) => {
    let cell = 0;
    for (let row = 0; row < length; row++) {
      while (cell < length - 2 && cell + 1 + data[first + (cell + 1) * stride] / spacing < row) cell++;
      const low = data[first + cell * stride];
      const rise = data[first + (cell + 1) * stride] - low;
      const within = (row - cell - low / spacing) / (1 + rise / spacing);
      atReference[first + row * stride] = low + Math.min(1, Math.max(0, within)) * rise;
    }
  });
  const field = alongAxis({ grid, data: atReference }, axis, -2);
  return movement ? composeAffineAfter(movement, field) : field;
}

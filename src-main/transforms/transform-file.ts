// What every reader of another program's transform gives.
import type { Grid } from '../../src-solver/image/grid.js';
import type { Chain } from '../../src-solver/transform/chain.js';
import type { ItkSide } from '../io/stored/itk-reading.js';

export interface Side extends ItkSide {
  /** A hash of DICOM's frame of reference. */
  frameOfReference?: string;
}

export interface Placed {
  chain: Chain;
  warnings: string[];
}

export interface Contents extends Placed {
  /**
   * Set unless the file is in ITK's coordinates: the map in ours, from the points of one image to those of another.
   * It replaces `chain`, which knows neither image. An image is absent where another transform stands in its place.
   */
  between?(from?: Side, to?: Side): Placed;
  /** The grids of those two images, where the file records them. */
  grids?: readonly [from: Grid, to?: Grid];
}

export interface TransformFile extends Contents {
  format: string;
  /** The file, and those that it names. */
  files: string[];
}

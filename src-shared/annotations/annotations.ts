// What can be drawn over any view, as plain data.
import type { Image } from '../../src-solver/image/image.js';
import type { LandmarkPair } from '../../src-solver/contract/registration.js';
import type { ValueRange } from '../masks/mask-edit.js';
import type { Line, Region } from '../measure/measurements.js';
import type { Space } from '../view/study.js';
import type { PlaneBox } from '../view/view.js';

/** `Pixels` is an image, or in a call the id of one. */
export interface Overlay<Pixels = Image> {
  kind: 'labels' | 'mask' | 'threshold';
  /** The image that it lies on. */
  space: Space;
  image: Pixels;
  /** Of a threshold: the values that it picks out. */
  range?: ValueRange;
}

/** What the user has drawn. */
export interface Marks {
  regions?: readonly (Region & { name?: string })[];
  line?: Line;
  landmarks?: readonly Partial<LandmarkPair>[];
  /** The changes to ring, by their places in the result's list. */
  changes?: readonly number[];
}

export interface Annotations<Pixels = Image> extends Marks {
  overlays?: readonly Overlay<Pixels>[];
  /** Tints the overlays, where otherwise only their outlines are drawn. */
  filled?: boolean;
  /** The part of the slice that a saved picture shows, if not all. */
  crop?: PlaneBox;
}

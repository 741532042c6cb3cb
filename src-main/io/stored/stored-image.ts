// What the format modules give and take.
import type { Grid } from '../../../src-solver/image/grid.js';
import type { Label } from '../../../src-solver/image/labels.js';
import type { Vector } from '../../../src-solver/image/matrix.js';
import type { Placement } from './geometry.js';
import type { LargeIds } from './large-ids.js';
import type { SampleType } from './samples.js';

/** What the channels are. `channels` are unrelated ones, or the components of a vector. */
export type Layout = 'grey' | 'grey-alpha' | 'rgb' | 'rgba' | 'channels';

export const PICTURE_LAYOUTS: readonly Layout[] = ['grey', 'grey-alpha', 'rgb', 'rgba'];

export type StoredLabel = Omit<Label, 'value'>;

/** What the values are wanted for, where that is not brightness. */
export type Purpose = 'labels' | 'mask';

/** The time from one frame to the next. */
export interface FrameStep {
  length: number;
  unit?: 's' | 'ms' | 'µs';
}

/** A step without a unit is taken to be in seconds. */
export function secondsOf({ length, unit = 's' }: FrameStep): number {
  return length / { s: 1, ms: 1e3, µs: 1e6 }[unit];
}

/** See `nifti-fields.ts`. */
export type NiftiFields = Readonly<Record<string, number | string | undefined>>;

/** What a file says of its frames beside their grid and values, to be written again with them. */
export interface FrameHeader {
  step?: FrameStep;
  /** Set where the frames are the slices of one volume. `step` leads from one to the next, in LPS millimetres. */
  sections?: { step?: Vector };
  /** They speak of the file's own array of voxels. On another grid, only its `timingFields` hold. */
  nifti?: NiftiFields;
}

/** How ITK reads a file. What is left out is as we read it. */
export interface ItkReading {
  /** Of our array of voxels. */
  placement?: Placement;
  /** 3 also for a volume of one slice. */
  dimensions?: number;
  /** Why that cannot be known, or no transform can make up for it. It continues "NAME …". */
  obstacle?: string;
}

/** An image as its header describes it. Its size has passed `checkSize`. */
export interface StoredImage {
  format: string;
  type: SampleType;
  /** Always three lengths. */
  size: Vector;
  placement: Placement;
  /** Where each slice starts, if they follow each other in no regular way. */
  sliceOrigins?: readonly Vector[];
  /** Set where each frame has a place of its own. */
  framePlacements?: readonly Placement[];
  /** Where ITK may read it otherwise. */
  itk?: ItkReading;
  layout: Layout;
  frames: number;
  /** Such as "b-value", where frames are more than moments. */
  framesDifferIn?: string[];
  /** The frames are the slices of a volume, and all have the first one's place. */
  framesAreSlices?: boolean;
  frameStep?: FrameStep;
  nifti?: NiftiFields;
  /** Every file that it is read from. */
  files: string[];
  unit?: 'HU';
  /** See `Grid.unit`. */
  lengthUnit?: string;
  /** Sentences that continue "NAME …". */
  notes?: string[];
  /**
   * Set where the values are the ids of these labels. With the layout `channels`, each channel is a layer of segments
   * that do not overlap, and `openImage` merges the layers.
   */
  labels?: StoredLabel[];
  /** What each component of a vector is multiplied by to be in LPS. */
  vectorSigns?: Vector;
  /** The header says that the channels are a displacement, so that they are turned into LPS for any use, as ITK does. */
  isDisplacement?: boolean;
  /** Whether a name for the image gives away what its header says about the patient. */
  revealsPatient?(name: string): Promise<boolean>;
  /** Says that the frames will be read in order, up to the last. Returns the function that ends this. */
  readInOrder?(): () => void;
  /** One array for each channel, after any rescale. With `largeIds`, whole numbers beyond float32 pass through it. */
  readFrame(frame: number, largeIds?: LargeIds): Promise<Float32Array[]>;
}

type Shape = Pick<StoredImage, 'size' | 'frames' | 'framesAreSlices'>;

/** Where `slicesAreFrames` is asked for, a single volume becomes as many frames as it has slices. */
export function shapeAsRead(size: Vector, frames: number, slicesAreFrames: boolean = false): Shape {
  const isVolume = frames === 1 && size.every((length) => length > 1);
  return slicesAreFrames && isVolume
    ? { size: size.with(2, 1), frames: size[2], framesAreSlices: true }
    : { size, frames };
}

export interface ImageToStore {
  grid: Grid;
  planes: readonly Float32Array[];
  layout: Layout;
  type: SampleType;
  labels?: readonly Label[];
  nifti?: NiftiFields;
}

export interface FramesToStore {
  count: number;
  step?: FrameStep;
  /** Says what every frame is like. Only its grid tells the size, since a frame may come slice by slice. */
  first: ImageToStore;
  /** All of them, the first included. */
  frames: AsyncIterable<ImageToStore>;
  /** Of the file that is being written. */
  path: string;
}

/** A file's bytes, in pieces. */
export type Encoded = Uint8Array[];

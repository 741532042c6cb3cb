// A request to register a pair, as every front end makes it.
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { ImagePair, LandmarkPair, Warning } from '../../src-solver/contract/registration.js';
import type { Image } from '../../src-solver/image/image.js';
import type { PreparedReference } from '../../src-solver/workflows/pair/prepared-reference.js';
import type { OpenedTransform } from '../results/read-chain.js';
import type { InputRecord } from '../results/summary.js';

export interface BothSides<Value> {
  template: Value;
  reference: Value;
}

/** Plain data. A front end names images and transforms in its own way: by path, by id, or by handing them over. */
export interface Job<ImageName, TransformName> extends BothSides<ImageName> {
  templateMask?: ImageName;
  referenceMask?: ImageName;
  /** Label images. Either gives the sizes of its labels, and both give Dice. */
  labels?: Partial<BothSides<ImageName>>;
  /** Known matches, or the paths of two point tables whose rows match. They measure the error. */
  landmarks?: readonly LandmarkPair[] | BothSides<string>;
  /** Whether the landmarks also steer the registration. */
  guide?: boolean;
  /** The transforms to start from. The method `composed` takes them as the whole map. */
  initial?: readonly TransformName[];
  options?: Partial<RegistrationOptions>;
}

/** An image, what a result records about it, and what its reader had to say. */
export interface InputImage {
  image: Image;
  record: InputRecord;
  warnings: Warning[];
}

type Eventually<Value> = Value | Promise<Value>;

/** Turns a front end's names into images and transforms. */
export interface Opener<ImageName, TransformName> {
  image(name: ImageName, options: RegistrationOptions): Eventually<InputImage>;
  /** A mask or label image, in the space of the image that it goes with. */
  overlay(name: ImageName, as: 'mask' | 'labels', over: InputImage): Eventually<InputImage>;
  transforms(names: readonly TransformName[], images: BothSides<Image>): Eventually<readonly OpenedTransform[]>;
  /** For a front end that registers many templates to one reference. */
  prepared?(pair: ImagePair, options: RegistrationOptions): PreparedReference;
}

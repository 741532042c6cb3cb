import type { Grid } from '../../src-solver/image/grid.js';
import type { Source } from './files.js';

/** Names an image that the engine holds. It stays valid when the engine restarts. */
export type ImageId = string;

/** Which part of a source to read. */
export interface ImageChoice {
  /** The `id` of one of a DICOM folder's series. */
  series?: string;
  /** A name, or a number from 0. Without it, colour becomes luminance. */
  channel?: number | string;
  /** Counts from 0. */
  frame?: number;
}

export interface ImageInfo {
  id: ImageId;
  name: string;
  grid: Grid;
  /** How the file stores its values, such as `uint16`. */
  type: string;
  unit?: 'HU';
  min: number;
  max: number;
  /** How many the source has. Open it again with another choice to get the others. */
  channels: number;
  frames: number;
  /** One for each channel, such as red, green and blue. */
  channelNames: string[];
  choice: ImageChoice;
  /** Set where it was taken from a volume. */
  slice?: { axis: number; index: number };
  /** Absent for samples and for images from a project. */
  sources?: Source[];
  /** What the reader wants the user to know. */
  warnings: string[];
}

export interface SeriesInfo {
  id: string;
  /** One line for a chooser. */
  description: string;
}

/** An image, or the series to choose from. */
export type Opened = { image: ImageInfo; series?: undefined } | { image?: undefined; series: SeriesInfo[] };

/** The part that each image plays. */
export interface Roles<Item> {
  template?: Item;
  reference?: Item;
  templateMask?: Item;
  referenceMask?: Item;
  templateLabels?: Item;
  referenceLabels?: Item;
}

export type Role = keyof Roles<unknown>;

export function mapRoles<From, To>(roles: Roles<From>, convert: (item: From) => To): Roles<To> {
  const present = Object.entries(roles).filter(([, item]) => item !== undefined) as [Role, From][];
  return Object.fromEntries(present.map(([role, item]) => [role, convert(item)]));
}

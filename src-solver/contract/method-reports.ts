// The parts of a report that only one method fills in.
import type { WorldPoint } from '../image/grid.js';
import type { ModelName } from './options.js';

export interface ChosenModel {
  model: ModelName;
  /** The share of the smooth fit's mismatch that a trial of the flexible model removed. Absent if it was not tried. */
  gain?: number;
  /** Whether the map started from block matching. */
  blockMatching: boolean;
  /** Millimetres between the nodes of the finest control grid, along each axis of the reference. */
  nodeSpacing: number[];
}

/** A lesion or another patch, outlined in each scan at half its contrast with the tissue around. */
export interface Spot {
  tone: 'bright' | 'dark';
  /** In mm³, or mm² in 2D. It is 0 in a scan that does not show the spot. */
  sizeBefore: number;
  sizeAfter: number;
}

export interface Change {
  /** In the reference. */
  peak: WorldPoint;
  /** In mm³, or mm² in 2D: by how much its spot grew or shrank, or else where the change is at least half its height. */
  size: number;
  /** How the place looks in the reference, against the template. Results from before this was measured lack it. */
  looks?: 'brighter' | 'darker';
  /** Set if the change is that of a spot's size. */
  spot?: Spot;
  /** Positive for a gain: the reference's units times mm³, or mm². */
  amount: number;
  /** What the list is ranked by: the change's height over what noise, edges and doubt could explain. */
  sureness: number;
  /** The user's. A dismissed change counts in no total. */
  decision?: 'kept' | 'dismissed';
}

export interface Encoding {
  /** Of the array, from 0. */
  axis: number;
  axisFrom: 'option' | 'sidecar' | 'images';
  /** 1 if the reference is encoded towards higher indices, and the template towards lower ones. Absent if unknown. */
  referenceSign?: 1 | -1;
  /** Seconds. */
  readout?: number;
  /** The same two as the scans' sidecars give them, whatever the options say. */
  recorded?: Pick<Encoding, 'referenceSign' | 'readout'>;
}

export interface DistortionReport {
  encoding: Encoding;
  /** The template's signal over the reference's. */
  gain: number;
  /** How far the head moved, in mm at the centre of the image, and turned. Absent if it kept still. */
  moved?: { distance: number; degrees: number };
  /** The weight of smoothness, in typical signal squared. */
  alpha: number;
  /** The sum of squared differences between the corrected images, over that between the inputs. */
  disagreementLeft: number;
  /** Over the head: the root mean square of |∇b|, and the largest |b| in mm. */
  roughness: number;
  largestShift: number;
}

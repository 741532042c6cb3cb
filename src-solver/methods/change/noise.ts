// How far the gain strays from zero where nothing changed. That differs from place to place, with edges, flow and motion.
import { quantile } from '../../image/quantiles.js';
import type { Appearance } from './appearance.js';
import { type Regions, forEachNear } from './regions.js';
import { robustSpread } from '../../numerics/robust.js';
import { type Scans, valuesAt, voxelMm } from './scans.js';

/** In units of typical density. No scanner repeats itself better. */
const LEAST_NOISE = 0.004;
/** The flattest and the steepest voxels, by their shares of the subject. Their noise is compared. */
const [FLAT_SHARE, STEEP_SHARE] = [0.5, 0.2];
/** At an edge the scans differ by at least this share of its height, from interpolation and misalignment. */
const LEAST_EDGE_ERROR = 0.04;
/** And by this share more on the subject's outline, where the alignment is held from one side only. */
const OUTLINE_ERROR = 0.2;
/** In voxels: how far a region's surroundings reach. */
const SURROUNDINGS = 5;
/** In standard deviations: the most that one voxel adds to the noise around a region. */
const LOUDEST = 4;
/** The noise around a region is taken to be at least this share of the usual. */
const QUIETEST = 0.7;

/** Standard deviations. */
export interface Noise {
  overall: number;
  /** With the share of an edge that partial volume adds, which the pair itself shows. `factor` is that of its surroundings. */
  at(voxel: number, factor?: number): number;
}

export function noiseOf(gain: Float32Array, samples: Int32Array, appearance: Appearance): Noise {
  const { edgeAt, eitherEdgeAt, depthAt, depthInGridAt } = appearance;
  const [edges, gains] = [Float32Array.from(samples, edgeAt), valuesAt(gain, samples)];
  const [flatEdge, steepEdge, typicalSteepEdge] = [FLAT_SHARE, 1 - STEEP_SHARE, 1 - STEEP_SHARE / 2].map((share) =>
    quantile(edges, share),
  );
  const flat = Math.max(LEAST_NOISE, robustSpread(gains.filter((_, k) => edges[k] <= flatEdge)));
  const steep = Math.max(flat, robustSpread(gains.filter((_, k) => edges[k] >= steepEdge)));
  const share = Math.max(LEAST_EDGE_ERROR, typicalSteepEdge && Math.sqrt(steep ** 2 - flat ** 2) / typicalSteepEdge);
  return {
    overall: Math.max(LEAST_NOISE, robustSpread(gains)),
    at(voxel, factor = 1) {
      const nearness = 1 - depthAt(voxel);
      const edge = edgeAt(voxel);
      // On a face of the grid only an edge that both scans have counts, or a lesion in an outer slice would hide itself.
      const atFace = (1 - depthInGridAt(voxel)) * edge;
      const outline = OUTLINE_ERROR * Math.max(atFace, nearness > 0.01 ? nearness * eitherEdgeAt(voxel) : 0);
      const atEdge = Math.max(LEAST_EDGE_ERROR, factor * share) * edge + Math.max(1, factor) * outline;
      return Math.sqrt(Math.max(LEAST_NOISE, factor * flat) ** 2 + atEdge ** 2);
    },
  };
}

export interface Surroundings {
  /** The median gain, which is what the matching has left of bias and contrast there. */
  level: number;
  /** The noise there, over that which is usual for such voxels. */
  noiseFactor: number;
}

export interface Searched {
  scans: Scans;
  gain: Float32Array;
  regions: Regions;
  noise: Noise;
}

/** From the box around a region, without the region itself. */
export function surroundingsOf({ scans, gain, regions, noise }: Searched, voxels: readonly number[]): Surroundings {
  const own = regions.labels[voxels[0]];
  const around: number[] = [];
  forEachNear(scans.grid, voxels, SURROUNDINGS * voxelMm(scans), (at) => {
    if (scans.searched[at] && regions.labels[at] !== own) around.push(at);
  });
  if (around.length === 0) return { level: 0, noiseFactor: 1 };
  const level = quantile(new Float32Array(around.map((at) => gain[at])), 0.5);
  let sum = 0;
  for (const at of around) sum += Math.min(Math.abs(gain[at] - level) / noise.at(at), LOUDEST);
  // The mean size of a normal value is 0.8 of its standard deviation.
  return { level, noiseFactor: Math.max(QUIETEST, sum / (0.8 * around.length)) };
}

// From the map of gain and loss to a list of changes. Noise decides what is listed, and likeness to a lesion the rank.
import { indexToWorld, voxelVolume, type WorldPoint } from '../../image/grid.js';
import { applyAffine } from '../../image/matrix.js';
import { total } from '../../numerics/vectors.js';
import { type Appearance, appearanceOf } from './appearance.js';
import type { Change } from '../../contract/method-reports.js';
import { type Searched, type Surroundings, noiseOf, surroundingsOf } from './noise.js';
import { findRegions, forEachNear, indexOf } from './regions.js';
import { type Scans, sampledVoxels, voxelMm } from './scans.js';
import { type Measured, measureChange } from './spots.js';

/** In standard deviations of the noise: where a region ends. */
const REGION_LEVEL = 3;
/** The share of the listed changes that noise may account for. */
const FALSE_DISCOVERY_RATE = 0.05;
/** The chance that normal noise alone lists any. It is set low, since a scan's noise has heavier tails. */
const FALSE_ALARM_RATE = 0.01;
/** In voxels: how far a change's tails reach, and how far beyond its edge the scan is read that it stands out from. */
const [TAILS, BEYOND] = [2, 3];
/**
 * A lesion is a spot that is denser than the tissue around it, or that stands out from it on all sides. Fluid, vessels and air vary between scans with flow and
 * breathing, and the surface with partial volume. A change of those kinds counts for this much.
 */
const UNLIKE_A_LESION = 0.15;
/** A spot counts in full once it has changed by this share of its size. Ventricles and sulci vary by less between any scans. */
const CLEAR_GROWTH = 0.3;
/** A change where all around is in doubt counts for this much. */
const IN_DOUBT = 0.5;
const MOST_LISTED = 200;

interface Setting extends Searched {
  appearance: Appearance;
}

interface Candidate extends Surroundings {
  voxels: readonly number[];
  /** In standard deviations. */
  significance: number;
  /** The same, with no allowance for quiet surroundings. */
  strictSignificance: number;
}

function heightAt(gain: Float32Array, { level }: Surroundings, at: number): number {
  return Math.sign(gain[at]) * (gain[at] - level);
}

function candidateOf(setting: Setting, voxels: readonly number[]): Candidate {
  const [{ gain, noise }, around] = [setting, surroundingsOf(setting, voxels)];
  const overNoise = (factor: number): number =>
    voxels.reduce((most, at) => Math.max(most, heightAt(gain, around, at) / noise.at(at, factor)), 0);
  return {
    ...around,
    voxels,
    significance: overNoise(around.noiseFactor),
    strictSignificance: overNoise(Math.max(1, around.noiseFactor)),
  };
}

/** The chance of a normal value beyond ±z, which this bounds closely from above. */
function chanceBeyond(z: number): number {
  return (Math.sqrt(2 / Math.PI) * Math.exp(-0.5 * z * z)) / z;
}

/**
 * Benjamini and Hochberg's rule, with each searched voxel as a test. Surroundings can be quiet by chance, so nothing is
 * listed unless some change stands out without that help.
 */
function standingOut(candidates: Candidate[], tests: number): Candidate[] {
  if (!candidates.some(({ strictSignificance }) => tests * chanceBeyond(strictSignificance) <= FALSE_ALARM_RATE))
    return [];
  const sorted = candidates.toSorted((a, b) => b.significance - a.significance);
  const last = sorted.findLastIndex(
    ({ significance }, rank) => tests * chanceBeyond(significance) <= FALSE_DISCOVERY_RATE * (rank + 1),
  );
  return sorted.slice(0, last + 1);
}

/** From 0 to 1, for a spot of either tone. */
function likenessToLesion({ size, spot, distinctness }: Measured): number {
  if (!spot) return 0;
  return distinctness ** 2 * Math.min(1, size / Math.max(spot.sizeBefore, spot.sizeAfter) / CLEAR_GROWTH);
}

/** The voxel that is most surely a lesion, among those that are at least half as significant as the region. */
function peakOf(
  { scans, gain, noise, appearance }: Setting,
  candidate: Candidate,
  measured: Measured,
): { at: number; sureness: number } {
  const { voxels, significance, noiseFactor } = candidate;
  const beyondMm = voxelMm(scans) * (BEYOND + voxels.length ** (1 / scans.grid.size.length) / 2);
  const discounted = (share: number): number => UNLIKE_A_LESION + (1 - UNLIKE_A_LESION) * share;
  let peak = { at: voxels[0], sureness: 0 };
  for (const at of voxels) {
    const height = heightAt(gain, candidate, at);
    const score = height / noise.at(at, noiseFactor);
    if (score < significance / 2 || score <= peak.sureness) continue;
    const asDenseSpot = Math.min(appearance.aboveTissueAt(at), appearance.prominenceAt(at, beyondMm) / height);
    const asSpot = Math.max(asDenseSpot, likenessToLesion(measured));
    const sureness = score * discounted(asSpot) * discounted(appearance.depthAt(at));
    if (sureness > peak.sureness) peak = { at, sureness };
  }
  // This comes last, or it would draw the peak of a lesion in an outer slice into the next.
  const depth = Math.min(1, appearance.depthInGridAt(peak.at) / appearance.depthAt(peak.at) || 0);
  return { ...peak, sureness: peak.sureness * discounted(depth) };
}

function amountOf({ scans, gain, regions }: Setting, voxels: readonly number[]): number {
  const counted = new Set(voxels);
  for (const voxel of voxels)
    forEachNear(scans.grid, [voxel], TAILS * voxelMm(scans), (at) => regions.labels[at] || counted.add(at));
  return voxelVolume(scans.grid) * [...counted].reduce((sum, at) => sum + gain[at], 0);
}

/** A spot that grew all round may show as several regions, and is listed once. */
function changesOf(setting: Setting, candidates: Candidate[]): Change[] {
  const [{ scans, gain }, { grid }] = [setting, setting.scans];
  const found: { sign: number; measured: Measured; change: Change }[] = [];
  for (const candidate of candidates) {
    const { voxels } = candidate;
    const [sign, amount] = [Math.sign(gain[voxels[0]]), amountOf(setting, voxels)];
    const known = found.find((other) => other.sign === sign && other.measured.voxels.has(voxels[0]));
    if (known) {
      known.change.amount += amount;
      continue;
    }
    const measured = measureChange(scans, voxels, sign);
    const { at, sureness } = peakOf(setting, candidate, measured);
    const peak = applyAffine(indexToWorld(grid), indexOf(grid, at).slice(0, grid.size.length));
    const { size, spot } = measured;
    const looks = sign > 0 !== scans.isDarkMass ? 'brighter' : 'darker';
    found.push({ sign, measured, change: { peak, size, amount, sureness, looks, ...(spot && { spot }) } });
  }
  return found.map(({ change }) => change);
}

/** The changes, the surest first, and the noise. Amounts and noise are in the scans' units. */
export function rankChanges(
  scans: Scans,
  gain: Float32Array,
  doubtAround: (point: WorldPoint) => number,
): { changes: Change[]; noise: number } {
  const samples = sampledVoxels(scans);
  const appearance = appearanceOf(scans, samples);
  const noise = noiseOf(gain, samples, appearance);
  const regions = findRegions(scans.grid, gain, REGION_LEVEL * noise.overall);
  const setting = { scans, gain, regions, noise, appearance };
  const candidates = regions.voxels.map((voxels) => candidateOf(setting, voxels));
  const changes = changesOf(setting, standingOut(candidates, total(scans.searched))).map((change) => ({
    ...change,
    sureness: change.sureness * (1 - (1 - IN_DOUBT) * doubtAround(change.peak)),
  }));
  return { changes: changes.toSorted((a, b) => b.sureness - a.sureness).slice(0, MOST_LISTED), noise: noise.overall };
}

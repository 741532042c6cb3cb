import * as v from 'valibot';
import { create } from 'zustand';
import type { Line, Region } from '../../src-shared/measure/measurements.js';
import { PLANES } from '../../src-shared/view/slice.js';
import type { Space } from '../../src-shared/view/study.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import type { LandmarkPair } from '../../src-solver/contract/registration.js';
import { documentPart } from './document/part.js';
import { finite, point as savedPoint, positive } from './document/schemas.js';
import { SPACES, otherSpace } from './inputs-store.js';

export interface NumberedRegion extends Region {
  number: number;
}

/** A pair that may still lack one of its points. */
export type Landmark = Partial<LandmarkPair>;

/** What the user has drawn. It lies on the images, so it serves every run. */
export interface Measurements {
  regions: NumberedRegion[];
  line?: Line;
  landmarks: Landmark[];
}

export const NO_MEASUREMENTS: Measurements = { regions: [], line: undefined, landmarks: [] };

export const useMeasurements = create<Measurements>(() => NO_MEASUREMENTS);

const savedSpace = v.picklist(SPACES);
const savedRegion = v.object({
  number: finite,
  shape: v.picklist(['rectangle', 'ellipse', 'polygon']),
  space: savedSpace,
  plane: v.picklist(PLANES),
  points: v.pipe(v.array(savedPoint), v.minLength(2)),
  slices: v.optional(positive),
});

export const MEASUREMENTS_PART = documentPart({
  name: 'measurements',
  label: 'Change the measurements',
  screen: 'pair',
  store: useMeasurements,
  keys: ['regions', 'line', 'landmarks'],
  schema: v.object({
    regions: v.array(savedRegion),
    line: v.optional(v.object({ space: savedSpace, from: savedPoint, to: savedPoint })),
    landmarks: v.array(v.object({ template: v.optional(savedPoint), reference: v.optional(savedPoint) })),
  }),
});

export function hasMeasurements({ regions, line, landmarks }: Measurements): boolean {
  return regions.length > 0 || line !== undefined || landmarks.length > 0;
}

export function addRegion(region: Region): void {
  useMeasurements.setState(({ regions }) => ({
    regions: [...regions, { ...region, number: (regions.at(-1)?.number ?? 0) + 1 }],
  }));
}

export function changeRegion(number: number, changes: Partial<Region>): void {
  useMeasurements.setState(({ regions }) => ({
    regions: regions.map((region) => (region.number === number ? { ...region, ...changes } : region)),
  }));
}

export function removeRegion(number: number): void {
  useMeasurements.setState(({ regions }) => ({ regions: regions.filter((region) => region.number !== number) }));
}

export function isComplete(landmark: Landmark): landmark is LandmarkPair {
  return landmark.template !== undefined && landmark.reference !== undefined;
}

export function completePairs(landmarks: readonly Landmark[]): LandmarkPair[] {
  return landmarks.filter(isComplete);
}

/** Completes the first pair that lacks a point on this side, or else begins a pair. */
export function placeLandmark(space: Space, point: WorldPoint): void {
  useMeasurements.setState(({ landmarks }) => {
    const open = landmarks.findIndex((landmark) => !landmark[space]);
    if (open < 0) return { landmarks: [...landmarks, { [space]: point }] };
    return { landmarks: landmarks.with(open, { ...landmarks[open], [space]: point }) };
  });
}

/** Replaces all points of one side. Row i of a table is the i-th pair. */
export function setLandmarks(space: Space, points: readonly (WorldPoint | undefined)[]): void {
  useMeasurements.setState(({ landmarks }) => {
    const length = Math.max(points.length, landmarks.length);
    const merged = Array.from({ length }, (_, row): Landmark => ({ ...landmarks[row], [space]: points[row] }));
    // A row that is not placed keeps its place until the other image's points are paired with it.
    const awaitsOther =
      !merged.some((landmark) => landmark.template && landmark.reference) && points.includes(undefined);
    return { landmarks: awaitsOther ? merged : merged.filter((landmark) => landmark.template ?? landmark.reference) };
  });
}

export function removeLandmark(index: number): void {
  useMeasurements.setState(({ landmarks }) => ({ landmarks: landmarks.toSpliced(index, 1) }));
}

/** The same marks on the same images, after template and reference have changed places. */
export function swapped({ regions, line, landmarks }: Measurements): Measurements {
  return {
    regions: regions.map((region) => ({ ...region, space: otherSpace(region.space) })),
    line: line && { ...line, space: otherSpace(line.space) },
    landmarks: landmarks.map(({ template, reference }) => ({ template: reference, reference: template })),
  };
}

/** What is left when the image on one side is replaced. */
export function without(space: Space, { regions, line, landmarks }: Measurements): Measurements {
  return {
    regions: regions.filter((region) => region.space !== space),
    line: line?.space === space ? undefined : line,
    landmarks: landmarks.map((pair) => ({ ...pair, [space]: undefined })).filter((pair) => pair[otherSpace(space)]),
  };
}

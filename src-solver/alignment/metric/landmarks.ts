// The pull of the user's landmarks.
import { InputError } from '../../support/errors.js';
import { type Affine, type Vector, applyAffine, dot, scale, subtract } from '../../image/matrix.js';
import type { LandmarkPair } from '../../contract/registration.js';
import type { AffineCost } from './metric.js';

/** In nats for each voxel of mean distance: enough to overrule a doubtful match, too little to spoil a clear one. */
const WEIGHT = 0.1;

export function checkLandmarks(landmarks: readonly LandmarkPair[], dimensions: number): void {
  const isPoint = (point: Vector): boolean => point.length === dimensions && point.every(Number.isFinite);
  const bad = landmarks.findIndex(({ template, reference }) => !isPoint(template) || !isPoint(reference));
  if (bad >= 0) throw new InputError(`Landmark ${bad + 1} must have ${dimensions} finite coordinates in each image.`);
}

/** One of `count` landmarks that misses its mate. Beyond a voxel the cost is linear, so a slip of the hand does little harm. */
export function landmarkCost(miss: Vector, voxelMm: number, count: number): { cost: number; gradient: Vector } {
  const distance = Math.sqrt(1 + dot(miss, miss) / voxelMm ** 2);
  return { cost: (WEIGHT * (distance - 1)) / count, gradient: scale(miss, WEIGHT / (count * distance * voxelMm ** 2)) };
}

export function affineLandmarkCosts(landmarks: readonly LandmarkPair[], voxelMm: number): AffineCost[] {
  return landmarks.map(({ reference, template }) => (affine) => {
    const { cost, gradient } = landmarkCost(
      subtract(applyAffine(affine, reference), template),
      voxelMm,
      landmarks.length,
    );
    return { cost, gradient: { matrix: gradient.map((value) => scale(reference, value)), offset: gradient } };
  });
}

export function landmarkMisfit(landmarks: readonly LandmarkPair[], affine: Affine, voxelMm: number): number {
  return affineLandmarkCosts(landmarks, voxelMm).reduce((sum, cost) => sum + cost(affine).cost, 0);
}

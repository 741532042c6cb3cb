// A made-up head with the contrast of a T1 image, as a formula. Coordinates are LPS millimetres from the brain's centre.
import type { WorldPoint } from '../../src-solver/image/grid.js';
import { type Vector, subtract } from '../../src-solver/image/matrix.js';
import { ellipsoidDistance } from './shapes.js';

export interface Tissue {
  label: number;
  intensity: number;
}

export const TISSUES = {
  scalp: { label: 1, intensity: 165 },
  skull: { label: 2, intensity: 26 },
  fluid: { label: 3, intensity: 38 },
  grey: { label: 4, intensity: 112 },
  white: { label: 5, intensity: 178 },
  nucleus: { label: 6, intensity: 146 },
  ventricle: { label: 7, intensity: 32 },
  lesion: { label: 8, intensity: 240 },
} satisfies Record<string, Tissue>;

/** Called from the outside in. Each tissue covers what came before it wherever its distance is negative. */
export type Paint = (tissue: Tissue, distanceMm: number) => void;

export const LESION_CENTRE: WorldPoint = [30, 30, 2];

const BRAIN_RADII = [66, 84, 60];
const CORTEX_MM = 3.2;
const GYRUS_COUNT = 190;
/** Farther than any edge is blurred. */
const MARGIN_MM = 3;

/** The crowns of the gyri: directions spread evenly over a sphere by the golden angle. */
const GYRI = Array.from({ length: GYRUS_COUNT }, (_, index) => {
  const z = (2 * index + 1) / GYRUS_COUNT - 1;
  const [turn, ring] = [index * Math.PI * (3 - Math.sqrt(5)), Math.sqrt(1 - z * z)];
  return { x: ring * Math.cos(turn), y: ring * Math.sin(turn), z };
});

/** A smooth, irregular wave between −1 and 1. */
function ripple(x: number, y: number, z: number): number {
  return (
    (Math.sin(0.31 * x + 0.17 * y + 1) +
      Math.sin(0.27 * y - 0.23 * z - 0.13 * x) +
      Math.sin(0.37 * z + 0.19 * x - 0.11 * y + 2)) /
    3
  );
}

/** Sulci run inwards from halfway between neighbouring crowns. */
function distanceToSulcus(x: number, y: number, z: number): number {
  const radius = Math.hypot(x, y, z);
  let [nearest, next] = [-radius, -radius];
  for (const gyrus of GYRI) {
    const closeness = gyrus.x * x + gyrus.y * y + gyrus.z * z;
    if (closeness > next) [nearest, next] = closeness > nearest ? [closeness, nearest] : [nearest, closeness];
  }
  return (nearest - next) / Math.sqrt((4 * Math.PI) / GYRUS_COUNT);
}

/** The smaller of two distances, with the corner between them rounded. */
function roundedMin(a: number, b: number): number {
  return Math.min(a, b) - Math.max(0, 5 - Math.abs(a - b)) ** 2 / 20;
}

/** How far a point of the brain lies from the fluid around it, in a sulcus or between the hemispheres. */
function distanceToFluid([x, y, z]: WorldPoint, depth: number): number {
  const [bendX, bendY, bendZ] = [ripple(y, z, x), ripple(z, x, y), ripple(x, y, z)];
  const fissure = Math.hypot(x + bendX, Math.max(0, 40 - Math.hypot(y, 1.5 * z)));
  const beside = distanceToSulcus(x + 4 * bendX, y + 4 * bendY, z + 4 * bendZ);
  const sulcus = Math.hypot(beside, Math.max(0, depth - 14 - 9 * ripple(y / 2, x / 2, z / 2)));
  return roundedMin(depth, Math.min(fissure, sulcus));
}

function paintDeepStructures([x, y, z]: WorldPoint, paint: Paint): void {
  const side = Math.abs(x);
  const blob = (lateral: number, centre: Vector, radii: Vector): number =>
    ellipsoidDistance(subtract([lateral, y, z], centre), radii);
  paint(TISSUES.nucleus, blob(side, [10, 9, -4], [8.5, 14, 11]));
  paint(TISSUES.nucleus, blob(side - 0.25 * y, [28, -8, -3], [5, 15, 12]));
  paint(TISSUES.nucleus, blob(side + 0.3 * y, [7.5, -19, 0], [5, 9, 10]));
  paint(TISSUES.ventricle, blob(side - 0.011 * y * y, [2.6, -18, 4], [4, 15, 12]));
  paint(TISSUES.ventricle, blob(side - 0.55 * y, [-3, 32, 4], [4.6, 11, 11]));
  paint(TISSUES.ventricle, blob(side, [0, 6, -4], [1.3, 11, 10]));
}

export function paintHead(point: WorldPoint, paint: Paint): void {
  const [x, y, z] = point;
  // A head is narrower at the brow than at the back.
  const height = ellipsoidDistance([x * (1 - y / 1100), y, z], BRAIN_RADII);
  paint(TISSUES.scalp, height - 12.5);
  paint(TISSUES.skull, height - 7.5);
  paint(TISSUES.fluid, height - 2);
  if (height > MARGIN_MM) return;
  const inwards = distanceToFluid(point, -height);
  paint(TISSUES.grey, 0.5 - inwards);
  paint(TISSUES.white, CORTEX_MM - inwards);
  if (Math.abs(z) < 20 && Math.abs(x) < 40) paintDeepStructures(point, paint);
}

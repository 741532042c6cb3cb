// As in the thesis, an arrow shows how matter moves: from φ(x) in the template to x in the reference, which is −d(x).
// The heads lie on a regular lattice of the slice.
import type { Image } from '../../../src-solver/image/image.js';
import { type Affine, type Vector, invertAffine, scale, translationAffine } from '../../../src-solver/image/matrix.js';
import { composeMaps, derived, distanceBetween } from '../sampling/batches.js';
import { subjectTest, withinSubject } from '../sampling/extent.js';
import { cellCounts } from './mesh.js';
import { type Motion, imageOf, motionOf } from '../scene/motion.js';
import { formatNumber, roundDown } from '../numbers.js';
import { pathData } from './paths.js';
import { quantile, survey } from '../sampling/ranges.js';
import { type Raster, mapRaster } from '../sampling/raster.js';
import { remembered } from '../remembered.js';
import { type PointMap, type Sampler, affineMap, nearestSampler } from '../sampling/sampling.js';
import type { Scene } from '../scene/scene.js';
import { type PlanePoint, type Slice } from '../slice.js';
import type { Legend, Shape } from '../view.js';

const WHOLE_COLOUR = '#ffd24a';
const SPLIT_COLOURS = { usual: ['#35d461', '#ff4d4d'], colourBlindSafe: ['#56b4e9', '#ffa51f'] };
/** The global motion dominates where its median arrow is longer than this share of the non-rigid arrows. */
const LONG_SHARE = 0.9;
/** In voxels. Non-rigid arrows that are shorter are no more than a solver's noise. */
const LEAST_DEFORMATION = 0.5;
/** In the empty field the images say little about the map, so its arrows are drawn this faint. */
const OUTSIDE_OPACITY = 0.38;
/** They may be this many times as long as the subject's before they shorten all arrows. */
const OUTSIDE_ALLOWANCE = 2;

/** One leg of the way, between two of its stops. */
interface Leg {
  role: Shape['role'];
  label: string;
  colour: string;
  from: PointMap;
  to: PointMap;
}

/** The length of a leg's arrows, or of their part within the slices that have this unit `normal`. */
function lengthOf({ from, to }: Leg, normal?: Vector): Sampler {
  return distanceBetween(from, to, normal);
}

/** Sorted lengths from all over the subject. */
function surveySubject(reference: Image, length: Sampler): Float32Array {
  const [valueAt, isSubject] = [nearestSampler(reference, NaN), subjectTest(reference)];
  const withinIt = derived([length, valueAt], (lengths, count, values) => {
    for (let n = 0; n < count; n++) if (!isSubject(values[n])) lengths[n] = NaN;
  });
  return survey(reference.grid, withinIt);
}

/** True length where that can be read, and otherwise a round factor that fits the subject's long arrows between their neighbours. */
function automaticGain(leg: Leg, reference: Image, { letters, step }: Slice, gapMm: number): number {
  const { grid } = reference;
  const length = lengthOf(leg, letters && scale(step, 1 / Math.hypot(...step)));
  const ofSubject = surveySubject(reference, length);
  const [inside, anywhere] = [ofSubject, survey(grid, length)].map((lengths) => quantile(lengths, 0.998));
  const long = Math.max(inside, anywhere / OUTSIDE_ALLOWANCE);
  const isNoise = long < 0.1 * Math.min(...grid.spacing);
  // A few long arrows do not make the rest readable.
  const isReadable = long >= 0.5 * gapMm && long <= 1.5 * gapMm && quantile(ofSubject, 0.5) >= 0.25 * gapMm;
  return isNoise || isReadable ? 1 : roundDown((1.5 * gapMm) / long);
}

function arrowLines(tail: PlanePoint, head: PlanePoint, gapMm: number): PlanePoint[][] {
  const [dx, dy] = [head[0] - tail[0], head[1] - tail[1]];
  const length = Math.sqrt(dx * dx + dy * dy);
  const back = Math.min(0.45, (0.22 * gapMm) / (length || 1));
  const barb = (side: number): PlanePoint => [head[0] - back * (dx + side * dy), head[1] - back * (dy - side * dx)];
  return [
    [tail, head],
    [barb(0.45), head, barb(-0.45)],
  ];
}

function centresOf({ slice, width: columns, height: rows }: Raster): PlanePoint[] {
  return Array.from({ length: columns * rows }, (_, at) => [
    (((at % columns) + 0.5) * slice.widthMm) / columns,
    ((Math.floor(at / columns) + 0.5) * slice.heightMm) / rows,
  ]);
}

/** A leg's way at the centre of each pixel, within the slice. */
function waysOf({ from, to }: Leg, nodes: Raster): PlanePoint[] {
  const [starts, ends] = [mapRaster(nodes, from), mapRaster(nodes, to)];
  const along = ([x, y, z = 0]: Vector, at: number): number =>
    x * (ends[at] - starts[at]) + y * (ends[at + 1] - starts[at + 1]) + z * (ends[at + 2] - starts[at + 2]);
  const { right, down } = nodes.slice;
  return Array.from({ length: starts.length / 3 }, (_, n) => [along(right, 3 * n), along(down, 3 * n)]);
}

function legsOf(motion: Motion, colourBlindSafe: boolean): Record<'whole' | 'global' | 'nonRigid', Leg> {
  const after = (affine: Affine): PointMap => composeMaps(affineMap(affine), motion.map);
  const start = after(translationAffine(scale(motion.headerOffset, -1)));
  const between = after(invertAffine(motion.global));
  const end = affineMap(translationAffine([0, 0, 0]));
  const [globalColour, nonRigidColour] = SPLIT_COLOURS[colourBlindSafe ? 'colourBlindSafe' : 'usual'];
  return {
    whole: { role: 'arrows', label: 'Template to reference', colour: WHOLE_COLOUR, from: start, to: end },
    global: { role: 'global-arrows', label: motion.globalName, colour: globalColour, from: start, to: between },
    nonRigid: { role: 'non-rigid-arrows', label: 'Non-rigid', colour: nonRigidColour, from: between, to: end },
  };
}

/** Whether, within the subject, there is a deformation to see and the global motion would hide it. */
function hidesDeformation(global: Leg, nonRigid: Leg, reference: Image): boolean {
  const [globalLengths, ownLengths] = [global, nonRigid].map((leg) => surveySubject(reference, lengthOf(leg)));
  const long = quantile(ownLengths, LONG_SHARE);
  return long > LEAST_DEFORMATION * Math.min(...reference.grid.spacing) && quantile(globalLengths, 0.5) > long;
}

function shownLegs(motion: Motion, reference: Image, settings: Scene['settings']): Leg[] {
  const { whole, global, nonRigid } = legsOf(motion, settings.colourBlindSafe);
  const parts = settings.arrowParts;
  if (parts === 'split') return [global, nonRigid];
  const hides = (): boolean => onceFor(motion, reference, [], () => hidesDeformation(global, nonRigid, reference));
  if (parts === 'whole' || (parts === 'auto' && !hides())) return [whole];
  return [{ ...nonRigid, label: 'Non-rigid part only' }];
}

/** What was found from all over a map, which holds for every slice. By field, then by reference, then by question. */
const findingsOf = remembered((_field: object) => remembered((_reference: Image) => new Map<string, unknown>()));

function onceFor<Value>(motion: Motion, reference: Image, question: unknown[], find: () => Value): Value {
  const [findings, key] = [
    findingsOf(motion.field)(reference),
    JSON.stringify([motion.global, motion.headerOffset, question]),
  ];
  if (!findings.has(key)) findings.set(key, find());
  return findings.get(key) as Value;
}

/** Each leg has a gain of its own, since a large shift would leave the deformation too small to see. */
export function arrowShapes({ study, raster: { slice }, settings }: Scene): { shapes: Shape[]; legend: Legend } {
  const gapMm = Math.max(slice.widthMm, slice.heightMm) / settings.arrowCount;
  const reference = imageOf(study, 'reference');
  const motion = motionOf(study);
  const legs = shownLegs(motion, reference, settings);
  const gains = legs.map(
    (leg) =>
      settings.arrowGain ??
      onceFor(motion, reference, [leg.role, slice.step, gapMm], () => automaticGain(leg, reference, slice, gapMm)),
  );
  const isInside = withinSubject(reference, slice);
  const [lines, bright] = [0, 1].map(() => legs.map((): PlanePoint[][] => []));
  const [width, height] = cellCounts([slice.widthMm, slice.heightMm], settings.arrowCount);
  const nodes = { slice, width, height };
  const heads = centresOf(nodes);
  const inside = heads.map(isInside);
  for (let at = legs.length - 1; at >= 0; at--)
    waysOf(legs[at], nodes).forEach(([dx, dy], n) => {
      const tail: PlanePoint = [heads[n][0] - gains[at] * dx, heads[n][1] - gains[at] * dy];
      const arrow = arrowLines(tail, heads[n], gapMm);
      lines[at].push(...arrow);
      if (inside[n]) bright[at].push(...arrow);
      heads[n] = tail;
    });
  const factors = gains.map((gain) => `× ${formatNumber(gain)}`);
  const alike = new Set(gains).size === 1;
  const length = !alike ? 'Lengths scaled as marked' : gains[0] === 1 ? 'True length' : `Length ${factors[0]}`;
  return {
    shapes: legs.flatMap(({ role, colour }, at): Shape[] => [
      { role, colour, width: 1.1, opacity: OUTSIDE_OPACITY, path: pathData(slice, lines[at]) },
      { role: 'subject-arrows', colour, width: 1.1, path: pathData(slice, bright[at]) },
    ]),
    legend: {
      keys: legs.map(({ label, colour }, at) => ({ label: alike ? label : `${label} ${factors[at]}`, colour })),
      note: slice.letters ? `${length}, in-plane part` : length,
    },
  };
}

// Regions, the profile line, landmarks and changes on a saved picture. The page draws its own, which can be dragged.
import type { Region } from '../measure/measurements.js';
import { carriedOutline, regionPolygon } from '../measure/region.js';
import { ringAround } from '../view/drawing/change-view.js';
import { pathData } from '../view/lines/paths.js';
import { type PlanePoint, type Slice, isOnSlice, worldToPlane } from '../view/slice.js';
import type { ViewOutline } from '../view/sampled-view.js';
import type { Study } from '../view/study.js';
import type { Caption, Shape } from '../view/view.js';
import type { Annotations, Marks } from './annotations.js';
import { numberedLandmarks } from './landmark-numbers.js';

const COLOURS = { region: '#ffd84d', landmark: '#ff9be0', line: '#35c8e8', change: '#35e8b0' };
/** A dark edge keeps a mark visible on white and on black. */
const EDGE = { colour: '#1a1e24', width: 2.6 };
const LINE_WIDTH = 1.3;
/** The radius of a landmark's ring, as a share of the slice's longer side. */
const RING_SHARE = 0.008;

interface Mark {
  role: keyof typeof COLOURS;
  path: string;
  dashed?: boolean;
  caption?: Omit<Caption, 'colour'>;
}

function regionMark(study: Study, { slice, space }: ViewOutline, region: Region, text: string): Mark[] {
  const own = region.space === space;
  if ((slice.letters && region.plane !== slice.plane) || !(own || study.registration)) return [];
  const points = own ? region.points : carriedOutline(study, region);
  if (!points.some((point) => isOnSlice(slice, point, region.slices))) return [];
  const outline = own ? regionPolygon(slice, region) : points.map((point) => worldToPlane(slice, point));
  const at = outline.reduce((a, b) => (b[1] < a[1] ? b : a));
  return [{ role: 'region', path: `${pathData(slice, [outline])}Z`, dashed: !own, caption: { text, at } }];
}

function numberedRing(role: Mark['role'], slice: Slice, [x, y]: PlanePoint, radius: number, row: number): Mark {
  const ring = Array.from({ length: 32 }, (_, step): PlanePoint => {
    const angle = (step * Math.PI) / 16;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
  const caption = { text: String(row + 1), at: [x + radius, y] as const };
  return { role, path: `${pathData(slice, [ring])}Z`, caption };
}

function landmarkMarks({ slice, space }: ViewOutline, { landmarks = [], crop }: Annotations): Mark[] {
  const points = landmarks.map(({ [space]: point }) =>
    point && isOnSlice(slice, point) ? worldToPlane(slice, point) : undefined,
  );
  const numbered = numberedLandmarks(points, crop ?? { left: 0, top: 0, width: slice.widthMm, height: slice.heightMm });
  const radius = RING_SHARE * Math.max(slice.widthMm, slice.heightMm);
  return points.flatMap((point, row) => {
    if (!point) return [];
    const ring = numberedRing('landmark', slice, point, radius, row);
    return numbered[row] ? ring : { ...ring, caption: undefined };
  });
}

function changeMark({ registration }: Study, { slice, space }: ViewOutline, row: number): Mark[] {
  const change = registration?.report.changes?.[row];
  const ring = change && space === 'reference' ? ringAround(change, slice) : undefined;
  return ring ? [numberedRing('change', slice, ring.centre, ring.radius, row)] : [];
}

function lineMark({ slice, space }: ViewOutline, line: Marks['line']): Mark[] {
  if (line?.space !== space || !isOnSlice(slice, line.from) || !isOnSlice(slice, line.to)) return [];
  return [{ role: 'line', path: pathData(slice, [[worldToPlane(slice, line.from), worldToPlane(slice, line.to)]]) }];
}

export function drawMarks(
  study: Study,
  view: ViewOutline,
  annotations: Annotations,
): { shapes: Shape[]; captions: Caption[] } {
  const { regions = [], line, changes = [] } = annotations;
  const marks = [
    ...regions.flatMap((region, at) => regionMark(study, view, region, region.name ?? `Region ${at + 1}`)),
    ...lineMark(view, line),
    ...landmarkMarks(view, annotations),
    ...changes.flatMap((row) => changeMark(study, view, row)),
  ];
  return {
    shapes: marks.flatMap(({ role, path, dashed }): Shape[] => [
      { role: 'mark-edge', path, dashed, ...EDGE },
      { role, path, dashed, colour: COLOURS[role], width: LINE_WIDTH },
    ]),
    captions: marks.flatMap(({ role, caption }) => (caption ? [{ ...caption, colour: COLOURS[role] }] : [])),
  };
}

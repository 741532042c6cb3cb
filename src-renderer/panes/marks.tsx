// What the user has put on the images, in screen pixels so that it keeps its size at any zoom.
import type { ReactElement } from 'react';
import { numberedLandmarks } from '../../src-shared/annotations/landmark-numbers.js';
import { ringAround } from '../../src-shared/view/drawing/change-view.js';
import { isOnSlice, worldToPlane } from '../../src-shared/view/slice.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import { ringedChanges, useCurrentChange } from '../state/changes-store.js';
import type { Run } from '../state/runs-store.js';
import { useCrosshair, useHover } from '../state/panes/cursor-store.js';
import { type Landmark, type NumberedRegion, isComplete, useMeasurements } from '../state/measurements-store.js';
import { type DrawingTool, draftOn, useTool } from '../state/panes/tool-store.js';
import { useRegionMeasurement } from '../measure/use-region-measurement.js';
import { type Point, toScreen } from '../state/panes/camera.js';
import { type Scene, screenPointOf, surfaceOf } from './scene.js';
import './marks.css';

const GAP_PX = 7;
const REACH_PX = 10_000;
const POINTED_WITHIN_PX = 8;

function outline(shape: DrawingTool, points: readonly Point[], closed: boolean = true): string {
  if (shape === 'polygon' || shape === 'line') return `M${points.join('L')}${closed && shape === 'polygon' ? 'Z' : ''}`;
  const [[left, top], [right, bottom]] = points;
  if (shape === 'rectangle') return `M${left},${top}H${right}V${bottom}H${left}Z`;
  const [middle, radii] = [(top + bottom) / 2, [Math.abs(right - left) / 2, Math.abs(bottom - top) / 2]];
  return `M${left},${middle}A${radii} 0 1 0 ${right},${middle}A${radii} 0 1 0 ${left},${middle}`;
}

function ring([x, y]: Point, radius: number): string {
  return outline('ellipse', [
    [x - radius, y - radius],
    [x + radius, y + radius],
  ]);
}

/** A dark edge keeps a mark visible on white and on black. */
function Mark({ kind, path, label, at }: { kind: string; path: string; label?: string; at?: Point }): ReactElement {
  return (
    <g className={`mark mark-${kind}`}>
      <path className="mark-edge" d={path} />
      <path d={path} />
      {at && (
        <text x={at[0] + 5} y={at[1] - 5}>
          {label}
        </text>
      )}
    </g>
  );
}

function RegionMark({ scene, region }: { scene: Scene; region: NumberedRegion }): ReactElement | null {
  const own = region.space === scene.view.space;
  const carried = useRegionMeasurement(own ? undefined : region).value?.matchingOutline;
  const points = own ? region.points : carried;
  if (!points || region.plane !== scene.view.slice.plane) return null;
  if (!points.some((point) => isOnSlice(scene.view.slice, point, region.slices))) return null;
  const onScreen = points.map((point) => screenPointOf(scene, point));
  const path = outline(own ? region.shape : 'polygon', onScreen);
  const top = onScreen.reduce((a, b) => (b[1] < a[1] ? b : a));
  const at: Point = own && region.shape === 'ellipse' ? [(onScreen[0][0] + onScreen[1][0]) / 2 - 12, top[1]] : top;
  const handles = own ? onScreen.map((corner) => ring(corner, 1.5)).join('') : '';
  return <Mark kind={own ? 'region' : 'carried'} path={path + handles} label={`R${region.number}`} at={at} />;
}

/** In a crowd, those that are pointed at keep their numbers, and so does one that still lacks its match. */
function Landmarks({ scene, landmarks }: { scene: Scene; landmarks: readonly Landmark[] }): ReactElement[] {
  const { space, slice } = scene.view;
  const crosshair = useCrosshair((state) => state.points[space]);
  const hovered = useHover((state) => state.probe?.points[space]);
  const pointers = [crosshair, hovered].flatMap((point) => (point ? [screenPointOf(scene, point)] : []));
  const points = landmarks.map(({ [space]: point }) =>
    point && isOnSlice(slice, point) ? worldToPlane(slice, point) : undefined,
  );
  const numbered = numberedLandmarks(points, scene.visible);
  return points.flatMap((point, row) => {
    if (!point) return [];
    const at = toScreen(scene.placement, point);
    const isPointedAt = pointers.some(([x, y]) => Math.hypot(x - at[0], y - at[1]) <= POINTED_WITHIN_PX);
    const isNumbered = numbered[row] || isPointedAt || (row === landmarks.length - 1 && !isComplete(landmarks[row]));
    return (
      <Mark key={row} kind="landmark" path={ring(at, 3.5)} label={String(row + 1)} at={isNumbered ? at : undefined} />
    );
  });
}

function Drawn({ scene }: { scene: Scene }): ReactElement {
  const { regions, line, landmarks } = useMeasurements();
  const draft = useTool((state) => draftOn(surfaceOf(scene), state.draft));
  const { space } = scene.view;
  const project = (point: WorldPoint): Point => screenPointOf(scene, point);
  const ends =
    line?.space === space ? [line.from, line.to].filter((end) => isOnSlice(scene.view.slice, end)).map(project) : [];
  return (
    <>
      {regions.map((region) => (
        <RegionMark key={region.number} {...{ scene, region }} />
      ))}
      {ends.length === 2 && <Mark kind="line" path={outline('line', ends) + ring(ends[0], 2.5)} />}
      {landmarks.length > 0 && <Landmarks {...{ scene, landmarks }} />}
      {draft && <Mark kind="draft" path={outline(draft.shape, [...draft.points, draft.next].map(project), false)} />}
    </>
  );
}

function Changes({ scene: { view, placement }, run }: { scene: Scene; run: Run }): ReactElement[] {
  const current = useCurrentChange((state) => (state.run === run.id ? state.index : undefined));
  return ringedChanges(run, view.kind === 'change').flatMap((index) => {
    const around = ringAround(run.report.changes![index], view.slice);
    if (!around) return [];
    const [[x, y], radius] = [toScreen(placement, around.centre), around.radius * placement.scale];
    const at: Point = [x + 0.7 * radius - 3, y - 0.7 * radius + 3];
    const kind = index === current ? 'current-change' : 'change';
    return <Mark key={index} kind={kind} path={ring([x, y], radius)} label={String(index + 1)} at={at} />;
  });
}

/** The crosshair would hide the change that it has been put on. */
function useIsOnChange(run: Run | undefined): boolean {
  const index = useCurrentChange((state) => (state.run === run?.id ? state.index : undefined));
  const peak = index === undefined ? undefined : run?.report.changes?.[index].peak;
  return useCrosshair(({ points }) => peak !== undefined && points.reference === peak);
}

function Pointers({ scene, run }: { scene: Scene; run?: Run }): ReactElement {
  const isOnChange = useIsOnChange(run) && scene.view.space === 'reference';
  const { space } = scene.view;
  const crosshair = useCrosshair((state) => state.points[space]);
  const hovered = useHover((state) => state.probe?.points[space]);
  const [x, y] = crosshair ? screenPointOf(scene, crosshair) : [0, 0];
  const arms = `M${x - GAP_PX},${y}h${-REACH_PX}M${x + GAP_PX},${y}h${REACH_PX}M${x},${y - GAP_PX}v${-REACH_PX}M${x},${y + GAP_PX}v${REACH_PX}`;
  return (
    <>
      {crosshair && !isOnChange && <path className="crosshair" d={arms} />}
      {hovered && isOnSlice(scene.view.slice, hovered) && (
        <Mark kind="hover" path={ring(screenPointOf(scene, hovered), 4)} />
      )}
    </>
  );
}

export function Marks({ scene, run }: { scene: Scene; run?: Run }): ReactElement {
  return (
    <svg className="layer marks" aria-hidden>
      <Drawn scene={scene} />
      {run && scene.view.space === 'reference' && <Changes {...{ scene, run }} />}
      <Pointers {...{ scene, run }} />
    </svg>
  );
}

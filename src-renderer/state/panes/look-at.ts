import { PLANES, sliceOf, worldToPlane } from '../../../src-shared/view/slice.js';
import type { WorldPoint } from '../../../src-solver/image/grid.js';
import type { Box } from './camera.js';
import { setCrosshair } from './cursor-store.js';
import { frameOf } from './framing.js';
import { isVolume, useInputs } from '../inputs-store.js';
import { useCameras } from './view-store.js';

/** Puts the crosshair on a point of the reference, and that point in the middle of every pane. */
export function lookAt(point: WorldPoint, zoomFor: (subject: Box) => number): void {
  const { images } = useInputs.getState();
  const planes = isVolume(images.reference) ? PLANES : PLANES.slice(0, 1);
  const slices = planes.map((plane) => sliceOf(images.reference!.grid, plane, point));
  const subjects = slices.map((slice) => frameOf(slice, 'reference', images).subject);
  const zoom = Math.max(1, zoomFor(subjects[0]));
  setCrosshair('reference', point);
  slices.forEach((slice, at) => {
    const [[x, y], { left, top, width, height }] = [worldToPlane(slice, point), subjects[at]];
    useCameras.setState({ [slice.plane]: { zoom, focus: [(x - left) / width, (y - top) / height] } });
  });
}

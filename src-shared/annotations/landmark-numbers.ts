// Which landmarks carry their number. With dozens in view, the numbers would hide the image.
import type { PlanePoint } from '../view/slice.js';
import type { PlaneBox } from '../view/view.js';

/** So many in view are all numbered. */
const FEW = 15;
/** Of more, a numbered one is clear of the others by this share of the view's longer side. Zooming in brings out more. */
const CLEARANCE = 0.06;

/** Whether each is numbered. A landmark that is not on the slice has no point. */
export function numberedLandmarks(
  points: readonly (PlanePoint | undefined)[],
  { left, top, width, height }: PlaneBox,
): boolean[] {
  const isInView = ([x, y]: PlanePoint): boolean => x >= left && x <= left + width && y >= top && y <= top + height;
  const inView = points.filter((point) => point !== undefined).filter(isInView);
  const room = CLEARANCE * Math.max(width, height);
  const isClear = (point: PlanePoint): boolean =>
    inView.every((other) => other === point || Math.hypot(other[0] - point[0], other[1] - point[1]) > room);
  return points.map((point) => point !== undefined && (inView.length <= FEW || isClear(point)));
}

// What "fit" means for a pair of images.
import type { ImageInfo, Roles } from '../../../src-shared/protocol/images.js';
import { type Extent, type Slice, snapToVoxel, worldToPlane } from '../../../src-shared/view/slice.js';
import { type Space, otherSpace } from '../../../src-shared/view/study.js';
import { type WorldPoint, indexToWorld, sameGrid } from '../../../src-solver/image/grid.js';
import { applyAffine } from '../../../src-solver/image/matrix.js';
import type { Frame } from './camera.js';

function extentOf({ grid, extent }: ImageInfo): Extent {
  return extent ?? grid.size.map((length) => [-0.5, length - 0.5]);
}

/** Two images on one grid share a frame, so that a change of size or place between them shows as one. */
export function frameOf(slice: Slice, space: Space, images: Roles<ImageInfo>): Frame {
  const [image, other] = [images[space], images[otherSpace(space)]];
  const whole = { left: 0, top: 0, width: slice.widthMm, height: slice.heightMm };
  if (!image) return { slice: whole, subject: whole };
  const framed = other && sameGrid(image.grid, other.grid) ? [image, other] : [image];
  const corners = framed.flatMap((each) =>
    [0, 1].map((end) => {
      const index = extentOf(each).map((ends) => ends[end]);
      return worldToPlane(slice, applyAffine(indexToWorld(image.grid), index));
    }),
  );
  const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return { slice: whole, subject: { left, top, width: Math.max(...xs) - left, height: Math.max(...ys) - top } };
}

/** The voxel in the middle of an image's subject, where a volume's slices first cross. */
export function subjectCentre(image: ImageInfo): WorldPoint {
  const middle = extentOf(image).map(([first, last]) => (first + last) / 2);
  return snapToVoxel(image.grid, applyAffine(indexToWorld(image.grid), middle));
}

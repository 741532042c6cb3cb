// Where the subject lies in an image, as against the empty field around it.
import { blur } from '../image/filter.js';
import { size3 } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { measureMass } from './mass.js';
import { contrastScales } from './scale.js';

/** The subject is denser than this share of bright tissue. Noise in the air, and a glass slide, stay below it. */
const FAINTEST_TISSUE = 0.08;
/** A mask with less of itself on tissue than this share was put on something faint on purpose. */
const LEAST_MASKED_TISSUE = 0.02;

/** Adds 1 to `counts` from the first dense voxel of a line to its last. */
function countSpan(dense: Uint8Array, counts: Float32Array, start: number, step: number, length: number): void {
  let [first, last] = [0, length - 1];
  while (first < length && !dense[start + first * step]) first++;
  while (last > first && !dense[start + last * step]) last--;
  for (let at = first; at <= last; at++) counts[start + at * step]++;
}

/** 1 on tissue and on what tissue encloses within a slice, such as lungs and ventricles, and 0 elsewhere. */
export function findSubject(image: Image): Image {
  const { grid } = image;
  const mass = measureMass(image, contrastScales([image], 'auto')[0]);
  const smooth = blur(
    mass.image,
    grid.size.map(() => 1),
  ).data;
  const dense = new Uint8Array(smooth.length);
  for (let at = 0; at < dense.length; at++) if (smooth[at] > FAINTEST_TISSUE * mass.typical) dense[at] = 1;
  const [width, height, depth] = size3(grid);
  const spans = new Float32Array(dense.length);
  for (let slice = 0; slice < depth; slice++) {
    const corner = slice * width * height;
    for (let y = 0; y < height; y++) countSpan(dense, spans, corner + y * width, 1, width);
    for (let x = 0; x < width; x++) countSpan(dense, spans, corner + x, width, height);
  }
  for (let at = 0; at < spans.length; at++) spans[at] = spans[at] === 2 ? 1 : 0;
  return { grid, data: spans };
}

/** A mask on the image's grid narrows the subject. It adds no empty field, as an inverted mask would. */
export function subjectWithin(image: Image, mask: Image | undefined): Image {
  const subject = findSubject(image);
  if (!mask) return subject;
  let [masked, shared] = [0, 0];
  for (let at = 0; at < mask.data.length; at++) {
    if (mask.data[at]) masked++;
    else subject.data[at] = 0;
    shared += subject.data[at];
  }
  return shared > LEAST_MASKED_TISSUE * masked ? subject : mask;
}

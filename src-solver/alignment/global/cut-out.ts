// A brain that was stripped of its skull says nothing about what lies round it. Taken for a subject on an empty
// background, its outline would be fitted to the other image's scalp.
import { backgroundValue } from '../../image/background.js';
import { blur } from '../../image/filter.js';
import { type WorldPoint, indexToWorld, size3, voxelVolume, worldToIndex } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { type Affine, add, applyAffine, composeAffine, invertAffine, scale, subtract } from '../../image/matrix.js';
import type { PreparedImage, PreparedImages } from '../pyramid/prepared.js';
import type { Source } from '../pyramid/source.js';

export interface CutOut {
  role: keyof PreparedImages;
  /** 1 on what was kept. */
  mask: Image;
  outline: WorldPoint[];
  /** Of what was kept, in mm³ or mm². */
  volume: number;
}

/** The outline is followed in about so many rows. */
const ROWS = 400;
/** A cut runs through tissue: just inside it, values differ from the blank by this share of their mean difference. */
const LEAST_STEP = 0.25;
/** In voxels: how far inside. Resampling may have blurred the cut. */
const CUT_DEPTH = 2;
/** The other image shows at least this many times the volume. Two stripped brains differ by less. */
const LEAST_EXCESS = 1.2;
/** The rim is where the mask, blurred by this share of the cut-out's size, lies below this: some 6 mm of a brain. */
const RIM = { blur: 0.04, below: 0.9 };
/** Where a surround is sought, in distances from the centre to the outline. A skull and scalp reach to about 1.2. */
const REACHES = [1.08, 1.13, 1.18, 1.23];
/** Tissue differs from the background by this share of the image's range. */
const FAINTEST_TISSUE = 0.1;
/** Of the outline, the share that has tissue beyond it in the other image. Two people's outlines cross, and give under half. */
const LEAST_SURROUNDED = 0.7;

function shownVolume({ image, blank }: PreparedImage): number {
  return (image.data.length - (blank()?.count ?? 0)) * voxelVolume(image.grid);
}

function asCutOut(prepared: PreparedImage, role: CutOut['role']): CutOut | undefined {
  const blank = prepared.blank();
  if (!blank) return undefined;
  const { grid, data } = prepared.image;
  const [[width, height, depth], toWorld] = [size3(grid), indexToWorld(grid)];
  const outline: WorldPoint[] = [];
  let [steps, inside, count] = [0, 0, 0];
  for (let row = 0; row < height * depth; row += 1 + 2 * Math.floor((height * depth) / (2 * ROWS))) {
    const line = blank.voxels.subarray(row * width, (row + 1) * width);
    const [first, last] = [line.indexOf(0), line.lastIndexOf(0)];
    if (first < 0) continue;
    const contrast = (x: number): number => Math.abs(data[row * width + x] - blank.value) || 0;
    for (let x = first; x <= last; x++, count++) inside += contrast(x);
    for (const x of [first, last].filter((end) => end > 0 && end < width - 1)) {
      outline.push(applyAffine(toWorld, [x, row % height, Math.floor(row / height)].slice(0, grid.size.length)));
      steps += contrast(x === first ? Math.min(last, x + CUT_DEPTH) : Math.max(first, x - CUT_DEPTH));
    }
  }
  if (!(steps / outline.length > (LEAST_STEP * inside) / count)) return undefined;
  const kept = new Float32Array(data.length);
  for (let at = 0; at < kept.length; at++) kept[at] = 1 - blank.voxels[at];
  return { role, mask: { grid, data: kept }, outline, volume: shownVolume(prepared) };
}

/** The image that may have been cut out of a larger subject, which the other one shows. A user's mask overrules this. */
export function suspectCutOut(images: PreparedImages): CutOut | undefined {
  if (images.template.mask || images.reference.mask) return undefined;
  const [template, reference] = [shownVolume(images.template), shownVolume(images.reference)];
  if (template > LEAST_EXCESS * reference) return asCutOut(images.reference, 'reference');
  return reference > LEAST_EXCESS * template ? asCutOut(images.template, 'template') : undefined;
}

/** 1 on the blank, and on the rim of what was kept. */
export function outsideCore({ mask, volume }: CutOut): Uint8Array {
  const { spacing } = mask.grid;
  const sigmaMm = RIM.blur * volume ** (1 / spacing.length);
  const { data } = blur(
    mask,
    spacing.map((mm) => sigmaMm / mm),
  );
  const outside = new Uint8Array(data.length);
  for (let at = 0; at < data.length; at++) if (data[at] < RIM.below) outside[at] = 1;
  return outside;
}

/** Whether the other image, placed by this map from the reference to the template, goes on beyond the cut. */
export function isSurrounded({ role, outline }: CutOut, { grid, values }: Source, affine: Affine): boolean {
  const toIndex = composeAffine(worldToIndex(grid), role === 'reference' ? affine : invertAffine(affine));
  const background = backgroundValue({ grid, data: values });
  const centre = scale(outline.reduce(add), 1 / outline.length);
  const [width, height] = size3(grid);
  const rays = outline.map((point) =>
    REACHES.map((reach) => applyAffine(toIndex, add(centre, scale(subtract(point, centre), reach))).map(Math.round))
      .filter((index) => index.every((at, axis) => at >= 0 && at < grid.size[axis]))
      .map(([x, y, z = 0]) => Math.abs(values[(z * height + y) * width + x] - background)),
  );
  const surrounded = rays.filter((ray) => ray.some((contrast) => contrast > FAINTEST_TISSUE)).length;
  return surrounded > LEAST_SURROUNDED * rays.filter((ray) => ray.length > 0).length;
}

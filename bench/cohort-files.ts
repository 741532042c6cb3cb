// A seeded cohort: one reference, and subjects that are the reference under smooth random warps, with mass conserved.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeImage } from '../src-main/io/write-image.js';
import { coverage } from '../src-shared/samples/shapes.js';
import { createGrid } from '../src-solver/image/grid.js';
import type { Image } from '../src-solver/image/image.js';
import { normalSource } from './random.js';

export interface CohortDesign {
  subjects: number;
  /** Pixels along a side. */
  size: number;
  seed?: number;
  /** The share of its area that the centre of `PLANTED` loses in every second subject, the patients. */
  shrinkage?: number;
  /** Whether the manifest has a `group` column. */
  groups?: boolean;
}

/** In units of the image's side. Shrinkage reaches out to the radius; beyond it, tissue is stretched a little. */
export const PLANTED = { x: 0.62, y: 0.4, radius: 0.08 } as const;

const WAVES = [
  [1, 0, 0.012],
  [0, 1, 0.007],
  [1, 1, 0.003],
  [2, -1, 0.0015],
  [1, 3, 0.0006],
] as const;
const SHIFT = 0.01;
const NOISE = 1;

/** Where a point of a subject lies in the reference. */
type Warp = (x: number, y: number) => [number, number];

function anatomy(x: number, y: number, pixel: number): number {
  const blob = (cx: number, cy: number, rx: number, ry: number): number => {
    const distance = (Math.sqrt(((x - cx) / rx) ** 2 + ((y - cy) / ry) ** 2) - 1) * Math.min(rx, ry);
    return coverage(distance, Math.max(3 * pixel, 0.02));
  };
  const folds = 22 * Math.sin(31 * x + 3 * Math.sin(17 * y)) * Math.sin(27 * y);
  const inner = 45 * blob(0.5, 0.5, 0.25, 0.3) - 105 * (blob(0.44, 0.52, 0.035, 0.1) + blob(0.55, 0.56, 0.03, 0.08));
  return blob(0.5, 0.5, 0.33, 0.38) * (125 + folds + inner);
}

/** A shift plus the gradient of a potential, which is the kind of map that transport finds. */
function randomWarp(normal: () => number, shrinkage: number): Warp {
  const [shiftX, shiftY] = [SHIFT * normal(), SHIFT * normal()];
  const waves = WAVES.map(([kx, ky, size], phase) => ({
    kx,
    ky,
    phase,
    amount: (size * normal()) / Math.hypot(kx, ky),
  }));
  const pull = 1 / Math.sqrt(1 - shrinkage) - 1;
  return (subjectX, subjectY) => {
    let [x, y] = [subjectX + shiftX, subjectY + shiftY];
    for (const { kx, ky, phase, amount } of waves) {
      const wave = amount * Math.sin(2 * Math.PI * (kx * subjectX + ky * subjectY) + phase);
      [x, y] = [x + kx * wave, y + ky * wave];
    }
    const [dx, dy] = [x - PLANTED.x, y - PLANTED.y];
    const near = pull * Math.exp(-(dx * dx + dy * dy) / PLANTED.radius ** 2);
    return [x + near * dx, y + near * dy];
  };
}

function paint(size: number, warp: Warp, noise: () => number): Image {
  const data = new Float32Array(size * size);
  const side = size + 1;
  const corners = Array.from({ length: side * side }, (_, at) =>
    warp((at % side) / size, Math.floor(at / side) / size),
  );
  for (let at = 0; at < data.length; at++) {
    const first = at + Math.floor(at / size);
    const [a, b, c, d] = [corners[first], corners[first + 1], corners[first + side + 1], corners[first + side]];
    const area = (((c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0])) * size * size) / 2;
    const value = area * anatomy((a[0] + c[0]) / 2, (a[1] + c[1]) / 2, 1 / size);
    data[at] = value > 0 ? Math.max(0, value + noise()) : 0;
  }
  return { grid: createGrid([size, size]), data };
}

export function cohortReference(size: number): Image {
  return paint(
    size,
    (x, y) => [x, y],
    () => 0,
  );
}

/** The first subjects are the same however many follow. */
export function* cohortSubjects(design: CohortDesign): Generator<{ id: string; group: string; image: Image }> {
  const normal = normalSource(design.seed ?? 1);
  for (let subject = 1; subject <= design.subjects; subject++) {
    const isPatient = subject % 2 === 0;
    const warp = randomWarp(normal, isPatient ? (design.shrinkage ?? 0) : 0);
    const image = paint(design.size, warp, () => NOISE * normal());
    yield { id: `subject-${String(subject).padStart(3, '0')}`, group: isPatient ? 'patient' : 'control', image };
  }
}

export interface CohortFiles {
  manifest: string;
  reference: string;
  templates: string[];
}

/** Writes manifest.csv, reference.nii.gz and subjects/ID.nii.gz, which elastix reads as they are. */
export async function writeCohort(folder: string, design: CohortDesign): Promise<CohortFiles> {
  const [manifest, reference] = [join(folder, 'manifest.csv'), join(folder, 'reference.nii.gz')];
  await mkdir(join(folder, 'subjects'), { recursive: true });
  await writeImage(reference, cohortReference(design.size));
  const templates: string[] = [];
  const rows = [['id', 'template', 'reference', 'group']];
  for (const { id, group, image } of cohortSubjects(design)) {
    const template = `subjects/${id}.nii.gz`;
    await writeImage(join(folder, template), image);
    templates.push(join(folder, template));
    rows.push([id, template, 'reference.nii.gz', group]);
  }
  await writeFile(manifest, rows.map((row) => `${row.slice(0, design.groups ? 4 : 3).join()}\n`).join(''));
  return { manifest, reference, templates };
}

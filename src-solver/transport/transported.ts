// The template's mass, pulled back through the written map. It is read from the solver's box, so that the floor moves
// with it and mass that came round the period is there too.
import { type Grid, indexToWorld, size3, voxelCount, worldToIndex } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Affine, add, applyAffine, composeAffine, determinant, invertAffine, product } from '../image/matrix.js';
import { kernels } from '../kernels/generated/transport.js';
import { type Scope, withScope } from '../kernels/memory.js';
import { overRows } from '../kernels/runtime.js';
import type { DisplacementField } from '../transform/transform.js';
import { writeDensity } from './conditioning.js';
import type { Domain } from './domain.js';
import { insideIndex } from './levels.js';
import type { Mass } from './mass.js';

const WRAPPED_SAMPLES = 5000;

/** The part of a domain that holds the template. */
export type TemplateBox = Pick<Domain, 'grid' | 'toTemplate' | 'floor' | 'density'> & {
  level: Pick<Domain['level'], 'stretch' | 'mirrored'>;
};

function templateToBox({ grid, toTemplate }: TemplateBox): Affine {
  return composeAffine(worldToIndex(grid), invertAffine(toTemplate));
}

function positionsInBox(scope: Scope, box: TemplateBox, { grid, components }: DisplacementField): Float32Array[] {
  const toBox = templateToBox(box);
  const unmoved = composeAffine(toBox, indexToWorld(grid));
  const [nx, ny, nz] = size3(grid);
  const [dx, dy, dz = dy] = components;
  return toBox.matrix.map(([mx, my, mz = 0], axis) => {
    const out = scope.f32(voxelCount(grid));
    const [sx, sy, sz = 0] = unmoved.matrix[axis];
    for (let row = 0, at = 0; row < ny * nz; row++) {
      const first = unmoved.offset[axis] + sy * (row % ny) + sz * Math.floor(row / ny);
      for (let x = 0; x < nx; x++, at++) out[at] = first + sx * x + mx * dx[at] + my * dy[at] + mz * dz[at];
    }
    return out;
  });
}

/** In the reference's units, with the floor taken off again. */
export function transportedImage(box: TemplateBox, field: DisplacementField, units: Omit<Mass, 'image'>): Image {
  const { grid } = field;
  const volumeOf = (of: Grid): number => determinant(indexToWorld(of).matrix);
  const factor = (units.sign * units.typical * product(box.level.stretch) * volumeOf(box.grid)) / volumeOf(grid);
  return withScope((scope) => {
    const arrays = [writeDensity(box.density, scope.f32(voxelCount(box.grid))), ...positionsInBox(scope, box, field)];
    const pull = scope.i32(11);
    pull.set([
      ...size3(grid),
      ...size3(box.grid),
      Number(box.level.mirrored),
      ...arrays.map((array) => array.byteOffset),
    ]);
    const out = scope.f32(voxelCount(grid));
    const rows = overRows(out.length / grid.size[0], 40 * grid.size[0]);
    kernels.pullMass(rows, pull, factor, units.zero - units.sign * box.floor, out);
    return { grid, data: out.slice() };
  });
}

/** Estimates how much of the reference's tissue is matched to tissue at the opposite edge of the template. */
export function wrappedShare(box: TemplateBox, { grid, components }: DisplacementField, reference: Mass): number {
  if (box.level.mirrored) return 0;
  const [toWorld, toBox] = [indexToWorld(grid), templateToBox(box)];
  const [nx, ny] = size3(grid);
  const { data } = reference.image;
  const tissue = 0.1 / box.density.factor;
  const count = Math.min(data.length, WRAPPED_SAMPLES);
  let all = 0;
  let wrapped = 0;
  for (let sample = 0; sample < count; sample++) {
    // The golden ratio spreads the samples evenly whatever the size.
    const voxel = Math.floor(((sample * 0.6180339887498949) % 1) * data.length);
    if (data[voxel] === 0) continue;
    const point = applyAffine(toWorld, [voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / (nx * ny))]);
    const moved = add(
      point,
      components.map((values) => values[voxel]),
    );
    const index = applyAffine(toBox, moved).map(Math.round);
    const inside = index.map((place, axis) => insideIndex(place, box.grid.size[axis], false));
    const place = inside.reduceRight((sum, part, axis) => sum * box.grid.size[axis] + part);
    all += data[voxel];
    if (inside.some((part, axis) => part !== index[axis]) && box.density.mass[place] > tissue) wrapped += data[voxel];
  }
  return all > 0 ? wrapped / all : 0;
}

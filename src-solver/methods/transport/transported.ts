// The template's mass, pulled back through the written map. It is read from the solver's box, so that the floor moves
// with it and mass that came round the period is there too.
import { type Grid, indexToWorld, size3, voxelCount, worldToIndex } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import {
  type Affine,
  add,
  applyAffine,
  composeAffine,
  determinant,
  invertAffine,
  product,
} from '../../image/matrix.js';
import { PullLayout } from '../../kernels/generated/structs.js';
import { kernels } from '../../kernels/generated/transport.js';
import { type Scope, withScope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { Struct } from '../../kernels/struct.js';
import type { ImagePair } from '../../contract/registration.js';
import { evaluateForm } from '../../transform/field.js';
import { copyComponents, linearForms } from '../../transform/forms.js';
import type { DisplacementField } from '../../transform/transform.js';
import { type Density, densityValues } from './conditioning.js';
import { type Domain, onBox } from './domain.js';
import { insideIndex } from './levels.js';
import { type Mass, measureMassWithin } from '../../mass/mass.js';
import type { Masses } from '../../mass/masses.js';
import { massScale } from '../../mass/scale.js';

const WRAPPED_SAMPLES = 5000;

/** What places the template in a domain, without the domain's arrays. */
type TemplateBox = Pick<Domain, 'grid' | 'toTemplate' | 'background' | 'floor'> &
  Pick<Domain['level'], 'stretch' | 'mirrored'> & { density: Omit<Density, 'mass'> };

type Units = Pick<Mass, 'zero' | 'sign' | 'typical'>;

function templateToBox({ grid, toTemplate }: Pick<Domain, 'grid' | 'toTemplate'>): Affine {
  return composeAffine(worldToIndex(grid), invertAffine(toTemplate));
}

function positionsInBox(scope: Scope, box: TemplateBox, { grid, components }: DisplacementField): Float32Array[] {
  const toBox = templateToBox(box);
  const forms = linearForms(scope, composeAffine(toBox, indexToWorld(grid)), toBox.matrix);
  const inputs = copyComponents(scope, components);
  return grid.size.map((_, axis) => evaluateForm(scope.f32(voxelCount(grid)), grid, forms, axis, inputs));
}

/** In the reference's units, with the floor taken off again. */
function pullBack(scope: Scope, mass: Image, box: TemplateBox, field: DisplacementField, units: Units): Image {
  const { grid } = field;
  const volumeOf = (of: Grid): number => determinant(indexToWorld(of).matrix);
  const factor = (units.sign * units.typical * product(box.stretch) * volumeOf(box.grid)) / volumeOf(grid);
  const density = { ...box.density, mass: onBox(scope, mass, box.grid, box.toTemplate, box.background) };
  const values = densityValues(scope, density);
  const [[x, y, z], [nx, ny, nz], [boxX, boxY, boxZ]] = [
    positionsInBox(scope, box, field),
    size3(grid),
    size3(box.grid),
  ];
  const pull = new Struct(scope, PullLayout, {
    nx,
    ny,
    nz,
    boxX,
    boxY,
    boxZ,
    mirrored: Number(box.mirrored),
    density: values,
    x,
    y,
    z,
  });
  const out = scope.f32(voxelCount(grid));
  const rows = overRows(out.length / grid.size[0], 40 * grid.size[0]);
  kernels.pullMass(rows, { pull, factor, offset: units.zero - units.sign * box.floor, out });
  return { grid, data: out.slice() };
}

/** Returns what computes the image. That outlives the arrays of the masses and the domain, so it measures afresh. */
export function transportedLater(
  { template, templateMask }: ImagePair,
  masses: Masses,
  { grid, toTemplate, background, floor, density, level: { stretch, mirrored } }: Domain,
  field: DisplacementField,
): () => Image {
  const scale = massScale(masses.template.kind, masses.template.zero);
  const { zero, sign, typical } = masses.reference;
  const scaling = { factor: density.factor, floor: density.floor };
  const box = { grid, toTemplate, background, floor, density: scaling, stretch, mirrored };
  return () =>
    withScope((scope) => {
      const { image } = measureMassWithin(scope, template, scale, templateMask);
      return pullBack(scope, image, box, field, { zero, sign, typical });
    });
}

/** Estimates how much of the reference's tissue is matched to tissue at the opposite edge of the template. */
export function wrappedShare(box: Domain, { grid, components }: DisplacementField, reference: Mass): number {
  if (box.level.mirrored) return 0;
  const [toWorld, toBox] = [indexToWorld(grid), templateToBox(box)];
  const [[nx, ny], { size }] = [size3(grid), box.grid];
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
    all += data[voxel];
    if (index.every((place, axis) => place >= 0 && place < size[axis])) continue;
    const place = index.reduceRight((sum, part, axis) => sum * size[axis] + insideIndex(part, size[axis], false), 0);
    if (box.density.mass[place] > tissue) wrapped += data[voxel];
  }
  return all > 0 ? wrapped / all : 0;
}

// The masses of a pair, and what a user should know about them.
import { nameOf } from '../contract/check-pair.js';
import { InputError } from '../support/errors.js';
import { voxelVolume } from '../image/grid.js';
import type { Scope } from '../kernels/memory.js';
import type { Image } from '../image/image.js';
import type { ImagePair, Report, Warning } from '../contract/registration.js';
import { type Mass, measureMassWithin } from './mass.js';
import { type DensityChoice, type MassScale, contrastScales, massScale, massScales } from './scale.js';

export const ROLES = ['template', 'reference'] as const;

export interface Masses {
  template: Mass;
  reference: Mass;
  density: Report['density'];
  /** The template's total over the reference's. */
  ratio: number;
}

/** The mass images lie in the scope. `findScales` says which value has no mass. */
export function measureMasses(scope: Scope, pair: ImagePair, choice: DensityChoice, findScales = massScales): Masses {
  const scales = findScales([pair.template, pair.reference], choice);
  const [template, reference] = ROLES.map((role, at) =>
    measureMassWithin(scope, pair[role], scales[at], pair[`${role}Mask`]),
  );
  const density = { template: template.kind, reference: reference.kind };
  const [moving, fixed] = [template, reference].map(({ sum, image }) => sum * voxelVolume(image.grid));
  return { template, reference, density, ratio: moving / fixed };
}

/** What a report says of the masses. */
export function massFigures({
  template,
  reference,
  density,
  ratio,
}: Masses): Pick<Report, 'massRatio' | 'density' | 'background'> {
  return { massRatio: ratio, density, background: { template: template.zero, reference: reference.zero } };
}

/** The scale that a run used. A report without `background` is of a release that judged each image by its surroundings. */
export function scaleInReport(
  { density, background }: Pick<Report, 'density' | 'background'>,
  role: (typeof ROLES)[number],
  image: Image,
): MassScale {
  return background ? massScale(density[role], background[role]) : contrastScales([image], density[role])[0];
}

/** Refuses masses that cannot be transported. */
export function checkMasses(pair: ImagePair, masses: Masses): void {
  for (const role of ROLES) {
    const name = nameOf(pair[role], role);
    const mask = pair[`${role}Mask`];
    if (!(masses[role].sum > 0)) {
      const place = mask ? ` inside ${mask.name ?? 'its mask'}` : '';
      throw new InputError(
        `${name} has no mass${place}: with the density "${masses.density[role]}" it is all background.`,
      );
    }
    if (masses.density[role] === 'raw' && masses[role].image.data.includes(0)) {
      const cause = mask ? 'values that are masked out, zero or negative' : 'values that are zero or negative';
      throw new InputError(
        `${name} has ${cause}, and the density "raw" needs all to be positive. Use "auto" or "amount".`,
      );
    }
  }
}

/** Whether they differ by more than noise and a scanner's drift explain. */
export function totalsDiffer({ ratio }: Masses): boolean {
  return Math.abs(Math.log(ratio)) > Math.log(1.25);
}

/** `balanced` says that the two totals are made equal. */
export function massWarnings(pair: ImagePair, masses: Masses, balanced: boolean): Warning[] {
  const warnings: Warning[] = [];
  const { ratio, density } = masses;
  if (totalsDiffer(masses)) {
    const treatment = balanced
      ? 'Transport scales them to equal mass, so the map shows changes of share, not of amount.'
      : 'With a reach they are not scaled, so all of that difference counts as change.';
    const message =
      `The template has ${ratio.toPrecision(3)} times the reference's mass. ${treatment} ` +
      'If the images should match, check their units and cropping, or mask them.';
    warnings.push({ code: 'mass-differs', message });
  }
  if (density.template !== density.reference) {
    const message =
      `Mass was read as "${density.template}" in the template and as "${density.reference}" in the reference. ` +
      'Transport explains any change of contrast as compression; the anatomical method does not.';
    warnings.push({ code: 'contrast-differs', message, remedy: { method: 'anatomical' } });
  }
  for (const role of ROLES) {
    const count = masses[role].hotPixels;
    if (count === 0) continue;
    const spikes = count === 1 ? 'One isolated hot pixel was' : `${count} isolated hot pixels were`;
    warnings.push({ code: 'input', message: `${spikes} not counted as mass in ${pair[role].name ?? `the ${role}`}.` });
  }
  return warnings;
}

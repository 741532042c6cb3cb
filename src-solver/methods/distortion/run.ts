// Undoes echo-planar distortion, from two scans with opposite phase encoding.
import { nameOf } from '../../contract/check-pair.js';
import { InputError } from '../../support/errors.js';
import { gridCentre } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { type Affine, applyAffine, subtract, translationAffine } from '../../image/matrix.js';
import { statisticsOf } from '../../image/statistics.js';
import { joinedChain, namesOf, summariseChain } from '../../initial/initial.js';
import type { Solve } from '../../contract/solve.js';
import { during } from '../../contract/progress.js';
import type { ImagePair, Maps, Warning } from '../../contract/registration.js';
import { linearPart } from '../../transform/chain.js';
import { createTransform } from '../../transform/invert.js';
import { resample } from '../../transform/resample.js';
import { rotationDegrees } from '../../image/rotation.js';
import { Correction, type Distortion, mapBetweenScans } from './correction.js';
import type { DistortionReport } from '../../contract/method-reports.js';
import { AXES } from './findings.js';
import { checkScans, namedAxis, settleEncoding } from './encoding.js';
import { disagreement, shiftFigures } from './figures.js';
import { fieldInHertz } from './field-map.js';
import { LineLayout } from './lines.js';
import { checkMasks, inLines, scansOf, typicalSignal } from './pyramid.js';
import { signalsOf, withOffset } from './signal.js';
import { type Solution, solveDistortion } from './solve.js';
import { surveyAxes } from './survey.js';

export { check } from './check.js';

/** Opposite scans of one head and one contrast are left with far less of their disagreement than this. */
const POOR_MATCH = 0.4;
/** Beyond this turn of the head, the field itself changes and the two scans no longer share an axis. */
const MOST_DEGREES = 4;

function unitOf(image: Image, role: string): number {
  const unit = typicalSignal(image);
  if (unit > 0 && statisticsOf(image.data).sum > 0) return unit;
  throw new InputError(
    `${nameOf(image, role)} has no signal to follow. Distortion needs magnitude images, bright on dark.`,
  );
}

function givenMovement({ initial = [], reference }: ImagePair): Affine | undefined {
  if (initial.length === 0) return undefined;
  const movement = linearPart(joinedChain(initial), reference.grid.size.length);
  if (movement && summariseChain(initial, movement).global !== 'Affine') return movement;
  throw new InputError(
    `Distortion can start only from a rigid movement of the head, and ${namesOf(initial)} is not one.`,
  );
}

function movementFigures(movement: Affine, { grid }: Image): DistortionReport['moved'] {
  const centre = gridCentre(grid);
  const distance = Math.hypot(...subtract(applyAffine(movement, centre), centre));
  return { distance, degrees: Math.abs(rotationDegrees(movement.matrix)) };
}

function fitWarnings({ disagreementLeft, moved }: DistortionReport): Warning[] {
  const warnings: Warning[] = [];
  if (disagreementLeft > POOR_MATCH) {
    const message =
      `The corrected images keep ${Math.round(100 * disagreementLeft)}% of their disagreement. Unless the scans are noisy and ` +
      'barely distorted, check that they show one head in one contrast, with opposite phase encoding.';
    warnings.push({ code: 'poor-match', message });
  }
  if (moved && moved.degrees > MOST_DEGREES) {
    const message = `The head turned by ${moved.degrees.toFixed(1)}° between the scans. That changes the field itself, so the correction is only approximate.`;
    warnings.push({ code: 'looks-rotated', message });
  }
  return warnings;
}

function correctBoth(
  pair: ImagePair,
  distortion: Distortion,
  gain: number,
  baseline: number,
): { maps: Maps; disagreementLeft: number } {
  const moving = new Correction(distortion, 'template');
  const template = moving.apply(pair.template, 'linear', gain);
  const reference = new Correction(distortion, 'reference').apply(pair.reference);
  const seen = moving.stretch;
  const before = disagreement(pair.template, pair.reference, gain, seen);
  const mean = (): Image => ({
    grid: reference.grid,
    data: reference.data.map((value, at) => baseline + (seen[at] ? (value + template.data[at]) / 2 : value)),
  });
  return {
    maps: {
      corrected: mean,
      'corrected-template': () => withOffset(template, baseline),
      'corrected-reference': () => withOffset(reference, baseline),
    },
    disagreementLeft: before > 0 ? disagreement(template, reference, 1, seen) / before : 0,
  };
}

export const run: Solve = async (given, options, { monitor }) => {
  checkScans(given);
  const { pair, baseline, warnings: inputWarnings } = signalsOf(given);
  const { grid } = pair.reference;
  const units = { template: unitOf(pair.template, 'template'), reference: unitOf(pair.reference, 'reference') };
  const [scans, start] = [scansOf(pair), givenMovement(pair)];
  checkMasks(pair, scans, units);

  monitor.onProgress?.({ stage: 'Finding the axis', fraction: 0 });
  const trials = await surveyAxes(scans, units, { movement: start, axis: namedAxis(pair, options) }, monitor);
  const { encoding, warnings } = settleEncoding(pair, options, trials);
  const { axis, readout } = encoding;

  const layout = new LineLayout(grid, axis);
  const distortionOf = ({ shift, movement }: Solution): Distortion => {
    const fine =
      shift.grid === layout.grid
        ? shift
        : resample(shift, layout.grid, { interpolation: 'linear', background: 'edge' });
    const inMm = layout.fromLines(fine.data, shift.grid.spacing[1]);
    return { shift: inMm, axis, movement: movement && layout.affineFromLines(movement) };
  };
  const plan = {
    movement: start && layout.affineToLines(start),
    stiffness: options.stiffness ?? 1,
    onLevel: monitor.onLevel && ((coarse: Solution) => monitor.onLevel?.(mapBetweenScans(distortionOf(coarse)))),
  };
  const solution = await solveDistortion(inLines(scans, layout, units), plan, during(monitor, 0.1, 0.9));

  const distortion = distortionOf(solution);
  const { shift, movement } = distortion;
  const { converged, iterations, alpha } = solution;
  const gain = (solution.gain * units.template) / units.reference;
  const { maps, disagreementLeft } = correctBoth(pair, distortion, gain, baseline);
  const moved = movement && movementFigures(movement, shift);
  const figures = { encoding, gain, moved, alpha, disagreementLeft, ...shiftFigures(shift, pair, gain) };
  const global = movement ?? translationAffine(grid.size.map(() => 0));
  return {
    transform: createTransform(mapBetweenScans(distortion), pair.template.grid, global),
    maps: { ...maps, shift: () => shift, ...(readout && { fieldmap: () => fieldInHertz(shift, encoding, readout) }) },
    findings: {
      converged,
      residual: iterations.at(-1)!.residual,
      iterations,
      options: { axis: AXES[axis], readout },
      distortion: figures,
      warnings: [...inputWarnings, ...warnings, ...fitWarnings(figures)],
    },
  };
};

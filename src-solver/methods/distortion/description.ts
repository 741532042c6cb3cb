import { CHECK, DOUBT } from '../../doubt/description.js';
import { foldedShareFact, lengthFact } from '../../contract/facts.js';
import type { NamedMap } from '../../contract/maps.js';
import type { Fact, Presentation, Wording } from '../../contract/presentation.js';
import type { Method } from '../../contract/method.js';
import type { ChoiceOption, NumberOption } from '../../contract/options.js';
import type { Report } from '../../contract/registration.js';
import { STIFFNESS } from '../anatomical/description.js';
import type { DistortionReport, Encoding } from '../../contract/method-reports.js';
import { AXES, type AxisName } from './findings.js';

const AXIS: ChoiceOption<'auto' | AxisName> = {
  kind: 'choice',
  flag: 'axis',
  label: 'Phase-encoding axis',
  help: 'The array axis along which echo-planar scans are distorted.',
  advanced: false,
  default: 'auto',
  choices: {
    auto: { label: 'Automatic', help: 'From a BIDS sidecar, or else found from the images.' },
    i: { label: 'i, the first', help: 'The first axis: across a picture.' },
    j: { label: 'j, the second', help: 'The second axis: down a picture.' },
    k: { label: 'k, the third', help: 'The third axis of a volume.' },
  },
};

const READOUT: NumberOption = {
  kind: 'number',
  flag: 'readout',
  label: 'Readout time (s)',
  help: 'The total readout time of echo-planar scans, in seconds. It gives the field map in Hz.',
  advanced: false,
  unset: 'From a sidecar',
  min: 0.001,
  max: 1,
  integer: false,
};

const POSITIVE: ChoiceOption<'auto' | 'template' | 'reference'> = {
  kind: 'choice',
  flag: 'positive',
  label: 'Positive encoding',
  help: 'Which echo-planar scan is encoded along j rather than j-, or i rather than i-. It sets the sign of the field map.',
  advanced: true,
  default: 'auto',
  choices: {
    auto: { label: 'Automatic', help: 'From a BIDS sidecar, or else the reference, with a warning.' },
    template: { label: 'Template', help: 'The template is encoded towards higher indices.' },
    reference: { label: 'Reference', help: 'The reference is encoded towards higher indices.' },
  },
};

const SHIFT: NamedMap = {
  name: 'shift',
  file: 'shift.nii.gz',
  label: 'Shift',
  help: 'How far the reference displaces each point along the phase-encoding axis. The template displaces it the other way.',
  unit: 'length',
  scale: { palette: 'difference' },
};

const FIELD_MAP: NamedMap = {
  name: 'fieldmap',
  file: 'fieldmap.nii.gz',
  label: 'Field map',
  help: 'The off-resonance field that explains the shift, with the sign of FSL’s topup.',
  unit: { symbol: 'Hz' },
  scale: { palette: 'difference' },
};

function correctedMap(name: NamedMap['name'], label: string, help: string): NamedMap {
  return { name, file: `${name}.nii.gz`, label, help, unit: 'reference', scale: 'intensity' };
}

const CORRECTED = correctedMap('corrected', 'Corrected', 'The mean of the two scans with their distortion undone.');
const SIDES = [
  correctedMap(
    'corrected-template',
    'Corrected template',
    'The template with its distortion, movement and gain undone.',
  ),
  correctedMap('corrected-reference', 'Corrected reference', 'The reference with its distortion undone.'),
] as const;

const AXIS_SOURCES: Record<Encoding['axisFrom'], string> = {
  option: 'as given',
  sidecar: 'from the sidecar',
  images: 'found from the images',
};

function movementText({ moved }: DistortionReport, { number, unit }: Wording): string | undefined {
  return moved && `${number(moved.distance, 2)} ${unit} and ${number(moved.degrees, 2)}°`;
}

function figures(report: Report, wording: Wording): Fact[] {
  const found = report.distortion!;
  const { encoding, disagreementLeft, roughness, largestShift, gain } = found;
  return [
    { label: 'Axis', value: `${AXES[encoding.axis]}, ${AXIS_SOURCES[encoding.axisFrom]}`, help: AXIS.help },
    {
      label: 'Disagreement left',
      value: wording.percent(disagreementLeft),
      help: 'The sum of squared differences between the two corrected images, over that between the two scans.',
    },
    lengthFact('Largest shift', largestShift, 'The farthest that either scan displaces a point of the head.', wording),
    {
      label: 'Roughness',
      value: wording.number(roughness),
      help: 'The root mean square of the gradient of the shift, over the head.',
    },
    {
      label: 'Head movement',
      value: movementText(found, wording) ?? 'None found',
      help: 'Between the two scans. A movement along the axis cannot be told from a uniform field, and counts as shift.',
    },
    { label: 'Gain', value: gain.toFixed(3), help: 'The template’s signal over the reference’s.' },
    foldedShareFact(report, wording),
  ];
}

function paragraph(report: Report, wording: Wording): string[] {
  const found = report.distortion!;
  const { axis, readout } = found.encoding;
  const movement = movementText(found, wording);
  return [
    `Susceptibility distortion was estimated from two scans with opposite phase encoding along ${AXES[axis]}.`,
    'The optimal transport along each line was refined, from coarse to fine, into a smooth shift without folds that minimised the squared difference between the intensity-corrected scans [1].',
    `A difference in gain${movement ? ` and a rigid movement of ${movement} were` : ' was'} fitted with it.`,
    ...(readout ? [`The field map assumes a total readout time of ${readout} s.`] : []),
    ...(report.converged ? [] : ['The solve did not converge.']),
  ];
}

const presentation: Presentation = {
  label: 'Distortion',
  title: 'Echo-planar distortion',
  question: 'How did the scanner distort it?',
  help: 'Undoes the distortion of two echo-planar MR scans with opposite phase encoding.',
  opensOn: ['flicker', 'shift', 'template', 'reference'],
  compares: SIDES,
  columns({ distortion: found }) {
    const { disagreementLeft, roughness, largestShift } = found!;
    return { disagreement_left: disagreementLeft, roughness, largest_shift: largestShift };
  },
  figures,
  paragraph,
  references: [
    'A. Julian and L. Ruthotto, PyHySCO: GPU-Enabled Susceptibility Artifact Distortion Correction in Seconds, arXiv:2403.10706, 2024.',
  ],
  remedy: () => ({ message: 'Check that the two scans show one head with opposite phase encoding.' }),
};

export const distortion: Method = {
  name: 'distortion',
  options: { axis: AXIS, readout: READOUT, positive: POSITIVE, stiffness: STIFFNESS, check: CHECK },
  maps: [CORRECTED, ...SIDES, SHIFT, FIELD_MAP, DOUBT],
  traits: () => ({ global: 'Rigid', deforms: true, conservesMass: true, guidable: false }),
  takesStart: 'chain',
  defaultFrame: 'mean',
  bytesPerVoxel: 90,
  presentation,
  load: () => import('./run.js'),
};

// Which kind of deformation a run used, and how that is told to the user.
import type { Fact, Wording } from '../contract/method.js';
import type { Report } from '../contract/registration.js';

export type ModelName = 'smooth' | 'flexible';

export interface ChosenModel {
  model: ModelName;
  /** The share of the smooth fit's mismatch that a trial of the flexible model removed. Absent if it was not tried. */
  gain?: number;
  /** Whether the map started from block matching. */
  blockMatching: boolean;
  /** Millimetres between the nodes of the finest control grid, along each axis of the reference. */
  nodeSpacing: number[];
}

declare module '../contract/registration.js' {
  interface Report {
    /** Of an anatomical alignment. */
    deformation?: ChosenModel;
  }
}

const MODELS = {
  smooth: {
    label: 'Smooth',
    help: 'The deformation resists bending, which averages out noise. It cannot slide.',
    penalty: 'stretching and bending',
  },
  flexible: {
    label: 'Flexible',
    help: 'The deformation follows fine detail, and can slide at the edge of an organ.',
    penalty: 'total variation',
  },
};

export function modelFacts({ deformation, options }: Report): Fact[] {
  if (!deformation) return [];
  const { label, help } = MODELS[deformation.model];
  const isChosen = (options.model ?? 'auto') === 'auto';
  return [{ label: 'Model', value: label, help: isChosen ? `${help} It was chosen from the images.` : help }];
}

export function modelSentences({ deformation, options }: Report, { number, unit }: Wording): string[] {
  if (!deformation) return [];
  const { model, nodeSpacing, blockMatching } = deformation;
  const { stiffness = 1 } = options;
  return [
    `The deformation was a cubic B-spline with nodes ${nodeSpacing.map((mm) => number(mm, 2)).join(' × ')} ${unit} apart` +
      `${blockMatching ? ', started from semi-global block matching' : ''}, with a penalty on its ${MODELS[model].penalty}` +
      `${stiffness === 1 ? '' : ` at ${number(stiffness)} times the default weight`}.`,
  ];
}

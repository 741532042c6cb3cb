// Which kind of deformation a run used, and how that is told to the user.
import type { Fact, Wording } from '../contract/presentation.js';
import type { Report } from '../contract/registration.js';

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

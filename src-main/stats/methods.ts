// What was done, for a paper's methods section.
import type { Finding } from '../../src-shared/protocol/stats.js';
import { describeSample, namesOf } from '../../src-shared/cohort/finding-wording.js';
import { presentationOf, traitsOfResult } from '../../src-solver/methods/catalogue.js';
import type { ResultSummary } from '../results/summary.js';
import { packageVersion } from '../version.js';

function registrationSentences(finding: Finding, summary: ResultSummary): string[] {
  const { smoothingMm } = finding.settings;
  const smoothing =
    smoothingMm > 0 ? `, smoothed by a Gaussian of ${smoothingMm} ${finding.unit} full width at half maximum` : '';
  return [
    `The images (${describeSample(finding)}) were registered to ${summary.inputs.reference.name} with MongeReg ${packageVersion()} (${presentationOf(summary.method).title.toLowerCase()}).`,
    `Local size was measured as μ, the base-10 logarithm of the Jacobian determinant of each map, its global part included${smoothing}.`,
    ...(traitsOfResult(summary).conservesMass
      ? [
          'The maps conserve image mass, so μ is also higher where a scan is darker than the reference, and lower where it is brighter.',
        ]
      : []),
  ];
}

function modelSentences({
  test,
  adjust,
  scans,
  subjects,
  contrast,
  degreesOfFreedom,
  testedVoxels,
  masked,
}: Finding): string[] {
  const variable = test.groups ? `${test.name} (${test.groups[1].name} minus ${test.groups[0].name})` : test.name;
  const terms = [
    { name: variable },
    ...adjust,
    { name: contrast === 'within' ? 'an intercept for each subject' : 'an intercept' },
  ];
  return [
    ...(contrast === 'between' && scans > subjects
      ? ['Each subject’s scans were averaged, as were their variables.']
      : []),
    `At each of ${testedVoxels} voxels ${masked ? 'in a mask' : 'of tissue'}, a linear model with ${namesOf(terms)} was fitted by least squares (${degreesOfFreedom} degrees of freedom).`,
  ];
}

function testSentences({ test, scheme, settings, alpha }: Finding): string[] {
  const moves =
    scheme === 'permutation'
      ? 'permutations of the subjects’ residuals'
      : 'random sign flips of each subject’s residuals';
  return [
    `The effect of ${test.name} was tested two-sidedly against ${settings.permutations} ${moves} under the model without it (Freedman and Lane, 1983; Winkler and others, 2014).`,
    settings.fdr
      ? `The false discovery rate was controlled at ${alpha} (Benjamini and Hochberg, 1995).`
      : `The family-wise error rate was controlled at ${alpha} by the distribution of the largest |t|.`,
  ];
}

function predictionSentences({ prediction, test, adjust }: Finding): string[] {
  if (!prediction) return [];
  const adjusting = adjust.length > 0 ? `the effects of ${namesOf(adjust)} were removed from the features and ` : '';
  return [
    `Ridge regression predicted ${test.name} from the displacements, weighted by the reference’s mass, and for comparison from the pixels after global alignment alone, in ${prediction.folds}-fold cross-validation stratified by ${test.name}, with each subject in one fold.`,
    `Within each training set, ${adjusting}the penalty was chosen by leaving out one subject at a time.`,
    `The score is ${prediction.measure === 'r' ? 'Pearson’s r' : 'the area under the ROC curve'} of the pooled predictions, with an interval from resampling the subjects, and a p from repeating the cross-validation on ${prediction.shuffles - 1} shuffles.`,
    `The images along ${test.name} are the reference under the map that the linear model expects at each value (after Kundu and others, 2018).`,
  ];
}

export function methodsOf(finding: Finding, summary: ResultSummary): string {
  return [
    registrationSentences(finding, summary),
    modelSentences(finding),
    testSentences(finding),
    predictionSentences(finding),
  ]
    .flat()
    .join(' ');
}

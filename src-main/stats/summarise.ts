// The finding in plain data, with what its reader must be told about the design.
import { counted, listed } from '../../src-shared/cohort/wording.js';
import type { Finding, VariableSummary } from '../../src-shared/protocol/stats.js';
import { namesOf } from '../../src-shared/cohort/finding-wording.js';
import { formatPercent } from '../../src-shared/view/numbers.js';
import { lengthUnit } from '../../src-shared/view/study.js';
import type { Warning } from '../../src-solver/contract/registration.js';
import { type Variable, mean, standardDeviation } from '../../src-solver/workflows/morphometry/model/variables.js';
import type { Morphometry } from '../../src-solver/workflows/morphometry/morphometry.js';
import { FRAMES_ALONG } from '../../src-solver/workflows/morphometry/prediction/along.js';
import type { MorphometrySettings } from '../../src-solver/workflows/morphometry/settings.js';
import { percentOf } from '../../src-solver/workflows/statistics/mu.js';
import { ALPHA, roundedP } from '../../src-solver/workflows/statistics/significance.js';
import type { Anatomy, Members } from './cohort-folder.js';
import { warningsOn } from './left-out.js';
import type { Design } from './read-design.js';

/** A variance inflation factor of 10, the usual limit. */
const MOST_CONFOUNDED = 0.9;

const MASS_NOTE =
  'Transport measures the room that a given mass takes, so tissue that is thinned, lost or darker also counts as larger. For volume itself, use the anatomical method.';

function summaryOf({ name, values, groups, unit }: Variable): VariableSummary {
  if (groups)
    return {
      name,
      groups: groups.map((own, at) => ({ name: own, scans: values.filter((value) => value === at).length })),
    };
  return {
    name,
    unit,
    mean: mean(values),
    deviation: standardDeviation(values),
    least: Math.min(...values),
    most: Math.max(...values),
  };
}

function notesOnRepeats({ ids, variables: { tested, subjects } }: Design, { model }: Morphometry): string[] {
  if (subjects.length === ids.length) return [];
  const changing = `${tested.name} changes within ${model.changing} of ${counted(subjects.length, 'subject')}`;
  if (model.contrast === 'between')
    return [
      `Subjects are compared with each other, each by the mean of their scans${model.changing > 0 ? `, although ${changing}` : ''}.`,
    ];
  const single = subjects.filter(({ length }) => length === 1).map(([scan]) => ids[scan]);
  return [
    `Each subject is compared with their own other scans: ${changing}.`,
    ...(single.length > 0 ? [`A subject with one scan says nothing about change: ${listed(single)}.`] : []),
    ...(model.absorbed.length > 0
      ? [`That already allows for what changes within no subject: ${model.absorbed.join(', ')}.`]
      : []),
  ];
}

function warningsOnModel(
  { variables: { tested, covariates } }: Design,
  found: Morphometry,
  { permutations }: MorphometrySettings,
): Warning[] {
  const { model, smallestPossibleP, prediction } = found;
  const warnings: Warning[] = [];
  if (model.confounded > MOST_CONFOUNDED) {
    const message = `${formatPercent(model.confounded)} of the variance of ${tested.name} goes with ${namesOf(covariates)}, so little is left to test.`;
    warnings.push({ code: 'weak-design', message });
  }
  if (smallestPossibleP > ALPHA) {
    const cause = 1 / permutations > ALPHA ? 'permutations' : 'subjects';
    const message = `There are too few ${cause} for anything to be significant: p cannot fall below ${smallestPossibleP.toPrecision(2)}.`;
    warnings.push({ code: 'weak-design', message });
  }
  if (prediction && prediction.scores.maps.p > ALPHA) {
    const message = `The maps do not predict ${tested.name} better than chance, so the images along it may show only noise.`;
    warnings.push({ code: 'not-predicted', message });
  }
  return warnings;
}

export function summarise(
  design: Design,
  members: Members,
  anatomy: Anatomy,
  settings: MorphometrySettings,
  found: Morphometry,
): Finding {
  const { ids, variables, leftOut } = design;
  const { model, maps, prediction } = found;
  const [centre, deviation] = [mean(variables.tested.values), standardDeviation(variables.tested.values)];
  return {
    test: summaryOf(variables.tested),
    adjust: variables.covariates.map(summaryOf),
    scans: ids.length,
    subjects: variables.subjects.length,
    contrast: model.contrast,
    degreesOfFreedom: model.degreesOfFreedom,
    scheme: found.scheme,
    settings,
    testedVoxels: anatomy.tested.length,
    masked: anatomy.masked,
    alpha: ALPHA,
    smallestP: roundedP((settings.fdr ? maps.pFdr : maps.pCorrected).data.reduce((least, p) => Math.min(least, p))),
    unit: lengthUnit(anatomy.image.grid),
    regions: found.regions.map(({ meanDifference: effect, ...region }) => ({
      ...region,
      effect,
      percent: percentOf(effect),
    })),
    prediction: prediction && { ...prediction.scores, along: FRAMES_ALONG.map((step) => centre + step * deviation) },
    ids,
    leftOut,
    notes: [...design.notes, ...notesOnRepeats(design, found), ...(anatomy.floor === undefined ? [] : [MASS_NOTE])],
    warnings: [
      ...warningsOn(leftOut),
      ...design.warnings.map((message) => ({ code: 'input' as const, message })),
      ...members.warnings,
      ...warningsOnModel(design, found, settings),
    ],
  };
}

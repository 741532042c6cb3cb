// What the command line, the figures and the app say about a finding.
import type { Estimate, PredictionScores } from '../../src-solver/workflows/morphometry/prediction/cross-validation.js';
import { counted, formatP } from './wording.js';
import { formatNumber } from '../view/numbers.js';
import type { Finding, VariableSummary } from '../protocol/stats.js';

const AND = new Intl.ListFormat('en-GB');

export function namesOf(variables: readonly { name: string }[]): string {
  return AND.format(variables.map(({ name }) => name));
}

/** A column's unit, if its name ends in one: "age (years)", "age_months". */
function unitOf(name: string): string | undefined {
  return /(?:^|[\s_([-])(year|month|week|day|hour)s?[)\]]?$/i.exec(name)?.[1].toLowerCase();
}

/** What an effect is given for: "per year", "per unit of mmse", "in patient against control". */
export function effectBasis(test: VariableSummary): string {
  if (test.groups) return `in ${test.groups[1].name} against ${test.groups[0].name}`;
  return `per ${test.unit ?? unitOf(test.name) ?? `unit of ${test.name}`}`;
}

export function signedPercent(percent: number): string {
  return `${percent > 0 ? '+' : ''}${formatNumber(percent, 2)}%`;
}

export function describeVariable(variable: VariableSummary): string {
  if (variable.groups) return variable.groups.map(({ name, scans }) => `${name} (${scans})`).join(', ');
  return `numbers from ${formatNumber(variable.least, 4)} to ${formatNumber(variable.most, 4)}`;
}

export function describeSample({ scans, subjects }: Finding): string {
  return scans > subjects ? `${scans} scans of ${counted(subjects, 'subject')}` : counted(subjects, 'subject');
}

export function questionOf({ test, adjust }: Finding): string {
  const variable = test.groups ? `${test.groups[1].name} against ${test.groups[0].name}` : `and ${test.name}`;
  return `Local size${test.groups ? ':' : ''} ${variable}${adjust.length > 0 ? `, adjusted for ${namesOf(adjust)}` : ''}`;
}

export function thresholdOf({ settings, alpha }: Finding): string {
  return `a ${settings.fdr ? 'false discovery' : 'family-wise error'} rate of ${alpha}`;
}

export function describeRegions(finding: Finding): string {
  const { regions, test, smallestP } = finding;
  if (regions.length === 0)
    return `No voxel is significant at ${thresholdOf(finding)}. The smallest p is ${formatP(smallestP)}.`;
  const count = `${counted(regions.length, 'region')} ${regions.length === 1 ? 'is' : 'are'}`;
  const which = regions.length === 1 ? 'There' : 'In the largest';
  return `${count} significant at ${thresholdOf(finding)}. ${which}, size differs by ${signedPercent(regions[0].percent)} ${effectBasis(test)}.`;
}

export function measureName({ measure }: PredictionScores): string {
  return measure === 'r' ? 'r' : 'AUC';
}

export function formatScore(value: number): string {
  return value
    .toFixed(2)
    .replace(/^-(?=0\.00)/, '')
    .replace('-', '−');
}

export function formatEstimate({ value, interval }: Estimate): string {
  return `${formatScore(value)} (95% interval ${interval.map(formatScore).join(' to ')})`;
}

/** Claims only what the shuffles and the interval of the difference show. */
export function predictionVerdict({ maps, difference }: PredictionScores, { alpha, test }: Finding): string {
  const [low, high] = difference.interval;
  if (maps.p > alpha) return `The maps do not predict ${test.name} better than chance.`;
  const versus = low > 0 ? 'better than' : high < 0 ? 'less well than' : 'not measurably better or worse than';
  return `The maps predict ${test.name} better than chance, and ${versus} plain pixels do.`;
}

export function describePrediction(scores: PredictionScores): string[][] {
  return (['maps', 'pixels'] as const).map((features) => [
    `Predicted from ${features}`,
    `${measureName(scores)} = ${formatEstimate(scores[features])}, p = ${formatP(scores[features].p)}`,
  ]);
}

/** The two ends of the images along the variable. */
export function endsOf({ name, groups }: VariableSummary): [string, string] {
  if (groups) return [`more like ${groups[0].name}`, `more like ${groups[1].name}`];
  return /^age(\b|_)/i.test(name) ? ['younger', 'older'] : [`lower ${name}`, `higher ${name}`];
}

/** What an image along the variable stands for. */
export function placeAlong(test: VariableSummary, deviations: number): string {
  const spread = deviations === 0 ? 'mean' : `${deviations > 0 ? '+' : ''}${formatNumber(deviations, 2)} SD`;
  return test.groups ? spread : `${test.name} ${formatNumber(test.mean + deviations * test.deviation)} (${spread})`;
}

import { CHECK, DOUBT } from '../../doubt/description.js';
import { foldedShareFact, similarityFacts } from '../../contract/facts.js';
import type { Fact, Presentation, ResultTable, Wording } from '../../contract/presentation.js';
import type { Method } from '../../contract/method.js';
import type { Change } from '../../contract/method-reports.js';
import type { Report } from '../../contract/registration.js';
import { CHANGE } from '../transport/description.js';
import { REACH } from '../transport/options.js';
import { THESIS_CITATION } from '../transport/paragraph.js';
import { type TotalName, changeRows, changeWords, countedChanges, shownSize, sizeUnit, totalSize } from './changes.js';

const TOTAL_FACTS: Record<TotalName, Omit<Fact, 'value'>> = {
  grown: { label: 'Grown or new', help: 'By how much spots grew, and the size of those that appeared.' },
  shrunk: { label: 'Shrunk or gone', help: 'By how much spots shrank, and the size of those that vanished.' },
  brighter: {
    label: 'Only brighter',
    help: 'The size of the places that became brighter where no spot changed its size.',
  },
  darker: { label: 'Only darker', help: 'The size of the places that became darker where no spot changed its size.' },
  gained: { label: 'Gained', help: 'The total size of the changes where the reference has more.' },
  lost: { label: 'Lost', help: 'The total size of the changes where the reference has less.' },
};

/** Older results measured no spots. */
function shownTotals(report: Report): TotalName[] {
  const { changes = [] } = report;
  if (!changes[0].looks) return ['gained', 'lost'];
  return [
    'grown',
    'shrunk',
    ...(['brighter', 'darker'] as const).filter((name) => totalSize(report, name, changes) > 0),
  ];
}

function totalFacts(report: Report, { number, unit }: Wording): Fact[] {
  const help = 'The places where the two scans differ by more than their noise, less those that were dismissed.';
  if (!report.changes?.length) return [{ label: 'Changes', value: 'Nothing stands out from the noise', help }];
  const all = countedChanges(report);
  const [kept, dismissed] = [all.filter(({ decision }) => decision === 'kept'), report.changes.length - all.length];
  const size = (name: TotalName, changes: Change[]): string =>
    `${number(totalSize(report, name, changes))} ${sizeUnit(report, unit)}`;
  return [
    { label: 'Changes', value: `${all.length}${dismissed > 0 ? `, and ${dismissed} dismissed` : ''}`, help },
    ...shownTotals(report).map((name) => ({
      ...TOTAL_FACTS[name],
      value: size(name, all) + (kept.length > 0 ? `; ${size(name, kept)} kept` : ''),
    })),
  ];
}

function shownRow(change: Change, at: number, report: Report, { number }: Wording): string[] {
  const { peak, size, spot, amount, sureness, decision = '' } = change;
  const shown = (value: number): string => number(shownSize(value, report), 2);
  return [
    `${at + 1}: ${changeWords(change)}`,
    peak.map((value) => number(Number(value.toFixed(1)), 5)).join(', '),
    shown(size),
    spot ? `${shown(spot.sizeBefore)} to ${shown(spot.sizeAfter)}` : '',
    number(amount),
    sureness.toFixed(1),
    decision,
  ];
}

const CHANGES: ResultTable = {
  file: 'changes.csv',
  savedWith: 'change',
  title: 'Changes',
  rows: changeRows,
  shownRows(report, wording) {
    const unit = sizeUnit(report, wording.unit);
    return [
      ['Change', `Peak (${wording.unit})`, `Size (${unit})`, `Spot (${unit})`, 'Amount', 'Sureness', 'Decision'],
      ...(report.changes ?? []).map((change, at) => shownRow(change, at, report, wording)),
    ];
  },
  note: 'The surest first. An amount is in the reference’s units times mm³, or mm² in 2D. A dismissed change counts in no total.',
};

const presentation: Presentation = {
  label: 'Change',
  title: 'Change between two scans',
  question: 'What changed?',
  help: 'Aligns two scans of one subject and one contrast, and lists what grew, shrank, appeared or vanished.',
  opensOn: ['change', 'flicker', 'warped', 'reference'],
  sides: { template: 'Before', reference: 'After' },
  tables: [CHANGES],
  columns(report) {
    const unit = report.translation.length === 3 ? 'ml' : 'mm2';
    const sizes = (['gained', 'lost', 'grown', 'shrunk'] as const).map(
      (name) => [`${name}_${unit}`, totalSize(report, name)] as const,
    );
    return { changes: countedChanges(report).length, ...Object.fromEntries(sizes) };
  },
  figures: (report, wording) => [
    ...totalFacts(report, wording),
    foldedShareFact(report, wording),
    ...similarityFacts(report),
  ],
  caveat: 'This is a research aid, not a diagnosis.',
  paragraph: (report, { number, unit }) => [
    `The scans were aligned by an affine transformation and a stiff deformation that maximised local cross-correlation.`,
    `The template was matched to the reference in ${report.density.reference === 'ct' ? '' : 'bias field, '}contrast and sharpness by robust regression.`,
    `Gain and loss were found by unbalanced optimal transport, solving the Monge–Ampère equation [1] with Kullback–Leibler penalties and a reach of ${number(report.options.reach ?? NaN)} ${unit}.`,
    'Connected changes that stood out from the noise around them were listed.',
    ...(report.changes?.some(({ spot }) => spot)
      ? ['Spots were outlined in each scan at half their contrast with the tissue around them.']
      : []),
    ...(report.converged ? [] : ['The solve did not converge.']),
  ],
  references: [THESIS_CITATION],
};

export const change: Method = {
  name: 'change',
  options: { reach: REACH, check: CHECK },
  maps: [CHANGE, DOUBT],
  traits: () => ({ global: 'Affine', deforms: true, conservesMass: false, guidable: true }),
  takesStart: 'matrix',
  bytesPerVoxel: 60,
  presentation,
  load: () => import('./run.js'),
};

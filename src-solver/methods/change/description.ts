import { CHECK, DOUBT } from '../../doubt/description.js';
import { foldedShareFact, similarityFacts } from '../../contract/facts.js';
import type { Fact, Presentation, ResultTable, Wording } from '../../contract/presentation.js';
import type { Method } from '../../contract/method.js';
import type { Report } from '../../contract/registration.js';
import { CHANGE } from '../transport/description.js';
import { REACH } from '../transport/options.js';
import { THESIS_CITATION } from '../transport/paragraph.js';
import { changeRows, shownSize, sizeUnit, totals } from './changes.js';

function totalFacts(report: Report, { number, unit }: Wording): Fact[] {
  const help = 'The places where the two scans differ by more than their noise, less those that were dismissed.';
  if (!report.changes?.length) return [{ label: 'Changes', value: 'Nothing stands out from the noise', help }];
  const all = totals(report);
  const kept = totals({ ...report, changes: report.changes.filter(({ decision }) => decision === 'kept') });
  const dismissed = report.changes.length - all.changes;
  const size = (value: number): string => `${number(value)} ${sizeUnit(report, unit)}`;
  const total = (name: 'gained' | 'lost'): string =>
    size(all[name]) + (kept.changes > 0 ? `; ${size(kept[name])} kept` : '');
  return [
    { label: 'Changes', value: `${all.changes}${dismissed > 0 ? `, and ${dismissed} dismissed` : ''}`, help },
    { label: 'Gained', value: total('gained'), help: 'The total size of the changes where the reference has more.' },
    { label: 'Lost', value: total('lost'), help: 'The total size of the changes where the reference has less.' },
  ];
}

const CHANGES: ResultTable = {
  file: 'changes.csv',
  savedWith: 'change',
  title: 'Changes',
  rows: changeRows,
  shownRows: (report, { number, unit }) => [
    ['Change', `Peak (${unit})`, `Size (${sizeUnit(report, unit)})`, 'Amount', 'Sureness', 'Decision'],
    ...(report.changes ?? []).map(({ peak, size, amount, sureness, decision = '' }, at) => [
      `${at + 1}: ${amount > 0 ? 'gain' : 'loss'}`,
      peak.map((value) => number(Number(value.toFixed(1)), 5)).join(', '),
      number(shownSize(size, report), 2),
      number(amount),
      sureness.toFixed(1),
      decision,
    ]),
  ],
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
    const { changes, gained, lost } = totals(report);
    const unit = report.translation.length === 3 ? 'ml' : 'mm2';
    return { changes, [`gained_${unit}`]: gained, [`lost_${unit}`]: lost };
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

import { doubtText } from '../../src-shared/measure/doubt.js';
import type { Image } from '../../src-solver/image/image.js';
import { labelTitle } from '../../src-solver/image/labels.js';
import { presentationOf, traitsOfResult } from '../../src-solver/methods/catalogue.js';
import { OPTION_NAMES, OPTION_SCHEMA, flagWords, optionApplies, valueText } from '../../src-solver/methods/schema.js';
import type { LandmarkPair, Report } from '../../src-solver/contract/registration.js';
import { labelTable } from '../../src-shared/measure/labels.js';
import { landmarkErrors } from '../../src-shared/measure/landmarks.js';
import type { Region, SizeChange } from '../../src-shared/measure/measurements.js';
import { diceOverlap } from '../../src-shared/measure/overlap.js';
import { measureRegion } from '../../src-shared/measure/region.js';
import { SIZE_NOTE, wordingIn } from '../../src-shared/view/summary.js';
import { formatNumber, formatPercent } from '../../src-shared/view/numbers.js';
import { type RegisteredStudy, SPACES, type Space, lengthUnit } from '../../src-shared/view/study.js';
import { type Content, type Html, html, table } from './html.js';

export interface InputIdentity {
  name: string;
  sha256?: string;
}

export type ReportInputs = Partial<Record<Space | `${Space}Mask`, InputIdentity>> & {
  transforms?: readonly InputIdentity[];
};
export type NamedRegion = Region & { name?: string };

function size(value: number): string {
  return formatNumber(value, 4);
}

function signed(value: number | undefined, decimals: number, suffix: string = ''): string {
  if (value === undefined) return '–';
  const digits = Math.abs(value).toFixed(decimals);
  return `${Number(digits) === 0 ? '' : value > 0 ? '+' : '−'}${digits}${suffix}`;
}

function sizeNote({ registration }: RegisteredStudy): Content {
  return traitsOfResult(registration.report).conservesMass && html`<p class="note">${SIZE_NOTE}</p>`;
}

type MaybeDoubtful = Pick<SizeChange, 'doubtfulShare'>;

/** Empty unless some row lies in doubt. */
function doubtColumn(rows: readonly MaybeDoubtful[]): { title: string[]; cell(row: MaybeDoubtful): string[] } {
  const title = rows.some((row) => doubtText(row.doubtfulShare)) ? ['In doubt'] : [];
  return { title, cell: (row) => title.map(() => doubtText(row.doubtfulShare)) };
}

export function inputsTable(study: RegisteredStudy, inputs: ReportInputs): Html {
  const roles = {
    template: 'Template',
    reference: 'Reference',
    templateMask: 'Template mask',
    referenceMask: 'Reference mask',
  };
  const rows = (Object.keys(roles) as (keyof typeof roles)[]).flatMap((role) => {
    const [image, input] = [study[role], inputs[role]];
    if (!image && !input) return [];
    const spacing = image && `${image.grid.spacing.map(size).join(' × ')} ${lengthUnit(image.grid)}`;
    return [
      [
        roles[role],
        input?.name ?? image?.name,
        image?.grid.size.join(' × '),
        spacing,
        html`<code>${input?.sha256}</code>`,
      ],
    ];
  });
  const transforms = (inputs.transforms ?? []).map(({ name, sha256 }) => [
    'Transform',
    name,
    undefined,
    undefined,
    html`<code>${sha256}</code>`,
  ]);
  return table(['Role', 'File', 'Size', 'Spacing', 'SHA-256'], [...rows, ...transforms], 'words');
}

export function settingsTable({ options }: Report): Html {
  const names = OPTION_NAMES.filter((name) => optionApplies(name, options) && options[name] !== undefined);
  const rows = names.map((name) => [
    OPTION_SCHEMA[name].label,
    valueText(name, options[name]),
    html`<code>${flagWords(name, options[name]).join(' ')}</code>`,
  ]);
  return table(['Setting', 'Value', 'On the command line'], rows, 'words');
}

/** The method's own lists, but for those that are empty. */
export function methodTables({ registration: { report }, reference }: RegisteredStudy): Content {
  return (presentationOf(report.method).tables ?? []).map(({ title, rows, shownRows, note }) => {
    const [header, ...body] = shownRows?.(report, wordingIn(lengthUnit(reference.grid))) ?? rows(report);
    const cells = body.map((row) => row.map((cell) => (typeof cell === 'number' ? size(cell) : cell)));
    if (cells.length === 0) return undefined;
    return html`<h2>${title}</h2>
      ${note && html`<p class="note">${note}</p>`} ${table(header.map(String), cells)}`;
  });
}

export function regionsSection(study: RegisteredStudy, regions: readonly NamedRegion[]): Content {
  if (regions.length === 0) return undefined;
  const measured = regions.map((region) => measureRegion(study, region));
  const doubt = doubtColumn(measured);
  const rows = measured.map((result, at) => [
    regions[at].name ?? `Region ${at + 1}`,
    `${regions[at].shape} on the ${regions[at].space}`,
    size(result.sizeBefore),
    size(result.sizeAfter),
    `${size(result.massBefore)} (${formatPercent(result.massShareBefore)})`,
    `${size(result.massAfter)} (${formatPercent(result.massShareAfter)})`,
    signed(result.meanMu, 3, result.foldedShare > 0 ? ' (has folds)' : ''),
    ...doubt.cell(result),
  ]);
  const { unit } = measured[0];
  return html`<h2>Regions</h2>
    ${sizeNote(study)}
    <p class="note">
      Before is in the template, after in the reference. Mass is intensity × ${unit}, with its share of the whole image.
    </p>
    ${table(['Region', 'Drawn as', `Before (${unit})`, `After (${unit})`, 'Mass before', 'Mass after', 'Mean μ', ...doubt.title], rows)}`;
}

export function landmarksSection(study: RegisteredStudy, pairs: readonly LandmarkPair[], guided: boolean): Content {
  const { before, after, unit, rows: each } = landmarkErrors(study, pairs);
  if (!before || !after) return undefined;
  const doubtful = each.flatMap((row, at) => (row.doubtful ? [at + 1] : []));
  const rows = Object.entries({ Before: before, After: after }).map(([when, { mean, median, largest }]) => [
    when,
    ...[mean, median, largest].map((error) => formatNumber(error)),
  ]);
  return html`<h2>Landmark error</h2>
    ${guided && html`<p class="note">These landmarks guided the registration, so their error flatters it.</p>`}
    ${doubtful.length > 0 && html`<p class="warning">The map is in doubt at these pairs: ${doubtful.join(', ')}.</p>`}
    ${table([`${pairs.length} ${pairs.length === 1 ? 'pair' : 'pairs'}`, `Mean (${unit})`, `Median (${unit})`, `Largest (${unit})`], rows)}`;
}

export function labelsSection(study: RegisteredStudy, labels: Partial<Record<Space, Image>>): Content {
  const tables = SPACES.map((space) => {
    if (!labels[space]) return undefined;
    const { rows, unit } = labelTable(study, labels[space], space);
    const doubt = doubtColumn(rows);
    const cells = rows.map(({ label, name, sizeBefore, sizeAfter, change, meanMu, doubtfulShare }) => [
      labelTitle({ label, name }),
      size(sizeBefore),
      size(sizeAfter),
      signed(change && 100 * change, 1, '%'),
      signed(meanMu, 3),
      ...doubt.cell({ doubtfulShare }),
    ]);
    return html`<h2>Labels of the ${space}</h2>
      ${sizeNote(study)}
      ${table(['Label', `Before (${unit})`, `After (${unit})`, 'Change', 'Mean μ', ...doubt.title], cells)}`;
  });
  if (!labels.template || !labels.reference) return tables;
  const { rows, meanBefore, meanAfter } = diceOverlap(study, labels.template, labels.reference);
  const cells = [
    ...rows.map((row) => ({ ...row, label: labelTitle(row) })),
    { label: 'Mean', before: meanBefore, after: meanAfter },
  ].map(({ label, before, after }) => [label, before.toFixed(3), after.toFixed(3)]);
  return html`${tables}
    <h2>Overlap of labels</h2>
    ${table(['Label', 'Dice before', 'Dice after'], cells)}`;
}

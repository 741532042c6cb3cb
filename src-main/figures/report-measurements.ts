// The report's tables of what was measured: regions, landmarks and labels.
import { doubtText } from '../../src-shared/measure/doubt.js';
import { formatDice, formatLength, formatMu, formatSize, formatSizeChange } from '../../src-shared/measure/formats.js';
import { labelTable } from '../../src-shared/measure/labels.js';
import { landmarkErrors } from '../../src-shared/measure/landmarks.js';
import type { LabelTable, LandmarkErrors, Overlap, Region, SizeChange } from '../../src-shared/measure/measurements.js';
import { diceOverlap } from '../../src-shared/measure/overlap.js';
import { measureRegion } from '../../src-shared/measure/region.js';
import { formatPercent } from '../../src-shared/view/numbers.js';
import { type RegisteredStudy, SPACES, type Space } from '../../src-shared/view/study.js';
import { SIZE_NOTE } from '../../src-shared/view/summary.js';
import type { LandmarkPair } from '../../src-solver/contract/registration.js';
import type { Image } from '../../src-solver/image/image.js';
import { labelTitle } from '../../src-solver/image/labels.js';
import { traitsOfResult } from '../../src-solver/methods/catalogue.js';
import { type Content, html, table } from './html.js';

export type NamedRegion = Region & { name?: string };

/** What a result folder keeps of the landmarks and labels that its run was given. */
export interface StoredScores {
  landmarkError?: Omit<LandmarkErrors, 'rows'> & { count: number };
  dice?: Overlap;
  labelSizes?: LabelTable;
}

export interface Evidence {
  landmarks?: StoredScores['landmarkError'] & Partial<Pick<LandmarkErrors, 'rows'>>;
  dice?: Overlap;
  sizes: Partial<Record<Space, LabelTable>>;
}

/** Measures the landmarks and labels that are at hand. Without them, the stored figures stand. */
export function evidenceOf(
  study: RegisteredStudy,
  pairs: readonly LandmarkPair[],
  { template, reference }: Partial<Record<Space, Image>>,
  stored: StoredScores = {},
): Evidence {
  return {
    landmarks: pairs.length > 0 ? { ...landmarkErrors(study, pairs), count: pairs.length } : stored.landmarkError,
    dice: template && reference ? diceOverlap(study, template, reference) : stored.dice,
    sizes: {
      template: template ? labelTable(study, template, 'template') : stored.labelSizes,
      reference: reference && labelTable(study, reference, 'reference'),
    },
  };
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

export function regionsSection(study: RegisteredStudy, regions: readonly NamedRegion[]): Content {
  if (regions.length === 0) return undefined;
  const measured = regions.map((region) => measureRegion(study, region));
  const doubt = doubtColumn(measured);
  const rows = measured.map((result, at) => [
    regions[at].name ?? `Region ${at + 1}`,
    `${regions[at].shape} on the ${regions[at].space}`,
    formatSize(result.sizeBefore),
    formatSize(result.sizeAfter),
    `${formatSize(result.massBefore)} (${formatPercent(result.massShareBefore)})`,
    `${formatSize(result.massAfter)} (${formatPercent(result.massShareAfter)})`,
    formatMu(result.meanMu) + (result.foldedShare > 0 ? ' (has folds)' : ''),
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

export function landmarksSection({ landmarks }: Evidence, guided: boolean): Content {
  if (!landmarks?.before || !landmarks.after) return undefined;
  const { before, after, unit, count, rows = [] } = landmarks;
  const doubtful = rows.flatMap((row, at) => (row.doubtful ? [at + 1] : []));
  const summary = Object.entries({ Before: before, After: after }).map(([when, { mean, median, largest }]) => [
    when,
    ...[mean, median, largest].map(formatLength),
  ]);
  const each = rows.map((row, at) => [at + 1, formatLength(row.before), formatLength(row.after)]);
  return html`<h2>Landmark error</h2>
    ${guided && html`<p class="note">These landmarks guided the registration, so their error flatters it.</p>`}
    ${doubtful.length > 0 && html`<p class="warning">The map is in doubt at these pairs: ${doubtful.join(', ')}.</p>`}
    ${table([`${count} ${count === 1 ? 'pair' : 'pairs'}`, `Mean (${unit})`, `Median (${unit})`, `Largest (${unit})`], summary)}
    ${each.length > 1 && table(['Pair', `Before (${unit})`, `After (${unit})`], each)}`;
}

export function labelSizesSections(study: RegisteredStudy, { sizes }: Evidence): Content {
  return SPACES.map((space) => {
    if (!sizes[space]) return undefined;
    const { rows, unit } = sizes[space];
    const doubt = doubtColumn(rows);
    const cells = rows.map((row) => [
      labelTitle(row),
      formatSize(row.sizeBefore),
      formatSize(row.sizeAfter),
      formatSizeChange(row.change),
      formatMu(row.meanMu),
      ...doubt.cell(row),
    ]);
    return html`<h2>Labels of the ${space}</h2>
      ${sizeNote(study)}
      ${table(['Label', `Before (${unit})`, `After (${unit})`, 'Change', 'Mean μ', ...doubt.title], cells)}`;
  });
}

export function diceSection({ dice }: Evidence): Content {
  if (!dice) return undefined;
  const cells = [
    ...dice.rows.map((row) => [labelTitle(row), formatDice(row.before), formatDice(row.after)]),
    ['Mean', formatDice(dice.meanBefore), formatDice(dice.meanAfter)],
  ];
  return html`<h2>Overlap of labels</h2>
    ${table(['Label', 'Dice before', 'Dice after'], cells)}`;
}

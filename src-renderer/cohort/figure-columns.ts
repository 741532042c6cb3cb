// The figures that the cohort's table shows, which depend on the method.
import { formatDice, formatLength } from '../../src-shared/measure/formats.js';
import type { OutlierFigure, PairFigures } from '../../src-shared/protocol/cohort.js';
import { formatNumber, formatPercent } from '../../src-shared/view/numbers.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { traitsOf } from '../../src-solver/methods/catalogue.js';

export interface FigureColumn {
  title: string;
  of(figures: PairFigures): number | undefined;
  format(value: number): string;
  /** Its name, if outliers are looked for in it. */
  outlier?: OutlierFigure;
}

const UNITS: Record<string, (length: string) => string> = { ml: () => 'ml', mm2: (length) => `${length}²` };

/** By its name in summary.csv, such as `gained_ml`. */
function ownColumn(name: string, unit: string): FigureColumn {
  const words = name.split('_');
  const ending = UNITS[words.at(-1)!]?.(unit);
  const title = (ending ? [...words.slice(0, -1), `(${ending})`] : words).join(' ');
  const format = (value: number): string => (Number.isInteger(value) ? String(value) : formatNumber(value, 3));
  return { title: title[0].toUpperCase() + title.slice(1), of: ({ own }) => own?.[name], format };
}

/** @param finished The figures of the pairs that have some. */
export function figureColumns(options: RegistrationOptions, finished: readonly PairFigures[]): FigureColumn[] {
  if (finished.length === 0) return [];
  const { conservesMass, deforms } = traitsOf(options);
  const { unit = 'mm' } = finished[0];
  const own = [...new Set(finished.flatMap((figures) => Object.keys(figures.own ?? {})))];
  const length = (title: string, of: FigureColumn['of'], outlier?: OutlierFigure): FigureColumn => ({
    title: `${title} (${unit})`,
    of,
    format: formatLength,
    outlier,
  });
  // After a first alignment, from a start or with a reach, the figure is no longer the distance between the two masses.
  const isPlain = finished.every(({ wasserstein, rmsDisplacement }) => wasserstein !== rmsDisplacement || !wasserstein);
  const distance =
    isPlain && options.prealign === 'none' && !options.reach
      ? length('Wasserstein', ({ wasserstein }) => wasserstein, 'wasserstein')
      : length('RMS displacement', ({ rmsDisplacement, wasserstein }) => rmsDisplacement ?? wasserstein, 'wasserstein');
  const isGeneral = own.length === 0;
  const columns: (FigureColumn | false)[] = [
    ...own.map((name) => ownColumn(name, unit)),
    conservesMass && isGeneral && distance,
    !deforms && length('Translation', ({ translation }) => Math.hypot(...translation)),
    isGeneral && length('Largest displacement', (figures) => figures.largestDisplacement, 'largest_displacement'),
    conservesMass &&
      isGeneral && {
        title: 'Mass ratio',
        of: ({ massRatio }) => massRatio,
        format: (ratio) => ratio.toFixed(3),
        outlier: 'mass_ratio',
      },
    finished.some(({ foldedShare }) => foldedShare > 0) && {
      title: 'Folded',
      of: ({ foldedShare }) => foldedShare,
      format: formatPercent,
    },
    finished.some(({ dice }) => dice !== undefined) && { title: 'Dice', of: ({ dice }) => dice, format: formatDice },
    deforms && { title: 'In doubt', of: ({ doubtfulShare }) => doubtfulShare, format: formatPercent },
  ];
  return columns.filter((column) => column !== false);
}

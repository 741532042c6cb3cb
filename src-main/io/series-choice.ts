import { InputError } from '../../src-solver/support/errors.js';

export interface SeriesSummary {
  /** Its series number, with ".1", ".2" and so on where several share it. Give it as `series` to read this one. */
  id: string;
  /** For a chooser, such as "CT, series 4, Thorax 1.0, 512 × 512, 120 images". */
  label: string;
}

/** A DICOM folder holds several series, and none of them was chosen. */
export class SeriesChoiceError extends InputError {
  override readonly name: string = 'SeriesChoiceError';

  constructor(
    readonly problem: string,
    readonly series: readonly SeriesSummary[],
    howToChoose: string = 'Choose one:',
  ) {
    super([`${problem} ${howToChoose}`, ...series.map(({ id, label }) => `  ${id}: ${label}`)].join('\n'));
  }
}

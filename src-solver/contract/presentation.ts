// How a method and its results are put to the user.
import type { NamedMap } from './maps.js';
import type { MethodName, RegistrationOptions } from './options.js';
import type { MapName, Report, Warning } from './registration.js';

/** A figure of a result, ready to show. */
export interface Fact {
  label: string;
  value: string;
  /** What it means. */
  help: string;
}

/** How numbers are written for the reader of one result. */
export interface Wording {
  number(value: number, digits?: number): string;
  percent(share: number): string;
  /** `mm`, or `px` for a picture without geometry. */
  unit: string;
}

/** A list that a result holds. It becomes a CSV file, and a table in the report. */
export interface ResultTable {
  file: string;
  /** It is saved whenever this map is. */
  savedWith: MapName;
  title: string;
  /** The first is the header. */
  rows(report: Report): (string | number)[][];
  /** What the report shows in place of those, for a reader and not a program. */
  shownRows?(report: Report, wording: Wording): string[][];
  note?: string;
}

/** One of a method's own maps, or a view that every result has. */
export type OpeningView = MapName | 'template' | 'reference' | 'warped' | 'overlay' | 'flicker' | 'mesh' | 'arrows';

/** A question that suits a pair. */
export interface Suggestion {
  method: MethodName;
  /** What in the images speaks for it, in a sentence. */
  reason: string;
}

export interface Presentation {
  /** One word, for lists of runs. */
  label: string;
  /** For the headings of figures and reports. */
  title: string;
  /** What the user wants to know, and then when this method answers it. */
  question: string;
  help: string;
  figures(report: Report, wording: Wording): Fact[];
  /** Its sentences for a paper's methods section. They cite `references` as [1], [2] and so on. */
  paragraph(report: Report, wording: Wording): string[];
  references?: readonly string[];
  /** What a reader of any of its results should bear in mind. */
  caveat?: string;
  /** What to try when the solve does not converge, or its map folds. */
  remedy?(options: RegistrationOptions): Pick<Warning, 'message' | 'remedy'> | undefined;
  tables?: readonly ResultTable[];
  /** Its own columns of a batch's summary.csv. */
  columns?(report: Report): Record<string, number>;
  /** What the app's panes open on: up to four views, the most telling first. A volume has the first in three planes. */
  opensOn?: readonly OpeningView[];
  /** Two of its maps that should look alike. Flicker, swipe, checkerboard and overlay set these against each other. */
  compares?: readonly [NamedMap, NamedMap];
  /** What the two images are to its user, if not just template and reference. */
  sides?: { template: string; reference: string };
}

// The contract that every method meets. The page imports descriptions, so only `load` may lead to numerics.
import type { Check, Examination } from './check.js';
import type { Image } from '../image/image.js';
import type { Affine } from '../image/matrix.js';
import type { NamedMap } from './maps.js';
import type { Masses } from './masses.js';
import type { MethodName, OptionName, OptionSchema, RegistrationOptions } from './options.js';
import type { ImagePair, MapName, Maps, Monitor, Report, Warning } from './registration.js';
import type { Interpolation } from '../transform/resample.js';
import type { Transform } from '../transform/transform.js';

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

/** What kind of map a method gives, which may depend on its options. */
export interface Traits {
  /** The model of the global part of φ. */
  global: 'Translation' | 'Rigid' | 'Affine';
  /** Whether φ is more than its global part. */
  deforms: boolean;
  /** Whether φ moves mass. Changes of size then follow the mass, not the anatomy. */
  conservesMass: boolean;
  /** Whether landmarks can guide it. */
  guidable: boolean;
}

export interface RunContext {
  /** They lie in kernel memory until the run ends. */
  masses: Masses;
  monitor: Monitor;
  /** A map from the reference to the template. Refine it, do not search afresh, and include it in the result. */
  start?: Affine;
  /** The most voxels that there is memory to solve on. */
  workingLimit?: number;
  /** Set if a later run may start from this one. `memo` is what the method's last run left. */
  warmStart?: { memo?: unknown };
}

/** The part of the report that a method fills in. `options` holds only those that it chose from the images. */
export type Findings = Pick<Report, 'converged' | 'residual' | 'iterations' | 'warnings'> &
  Partial<Omit<Report, 'options'>> & { options?: Partial<RegistrationOptions> };

export interface Outcome {
  transform: Transform;
  /** det Dφ, if the method has it at hand. */
  jacobian?: Image;
  /** Those of the method's declared maps that this run has. */
  maps?: Maps;
  findings: Findings;
  /** If the method needed its own check, and so has made it already. */
  examination?: Examination;
  memo?: unknown;
}

export type Run = (pair: ImagePair, options: RegistrationOptions, context: RunContext) => Promise<Outcome>;

/** Undoes a scanner's distortion in the frames of a series. */
export interface Undistorter {
  /** With the intensity restored. */
  correct(frame: Image, interpolation: Interpolation): Image;
  /** With the values as they are. */
  move(frame: Image, interpolation: Interpolation): Image;
  warnings: string[];
}

/** For a series that was acquired as `side` was. Refuses a first frame that does not fit the result. */
export type Undistort = (map: Image, report: Report, side: 'template' | 'reference', first: Image) => Undistorter;

/** A list that a result holds. It becomes a CSV file, and a table in the report. */
export interface Table {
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

export interface Method {
  name: MethodName;
  /** Its place among the questions. The first is the default. */
  place: number;
  /** One word, for lists of runs. */
  label: string;
  /** For the headings of figures and reports. */
  title: string;
  /** What the user wants to know, and then when this method answers it. */
  question: string;
  help: string;
  /** Methods that share an option share its declaration. */
  options: Partial<OptionSchema>;
  /** Those of its options that have no effect, given the others. */
  idleOptions?(options: RegistrationOptions): OptionName[];
  /** What it yields besides the transform, the warped template and the Jacobian. */
  maps: readonly NamedMap[];
  /**
   * What the app's panes show of its results until the user picks other views: up to four, the most telling first. A
   * volume has the first in three planes.
   */
  opensOn?: readonly OpeningView[];
  /** Two of its maps that should look alike. Flicker, swipe, checkerboard and overlay then set these against each other. */
  compares?: readonly [NamedMap, NamedMap];
  /** What the two images are to its user, if not just template and reference. Panes are labelled so. */
  sides?: { template: string; reference: string };
  tables?: readonly Table[];
  /** Its own columns of a batch's summary.csv. */
  columns?(report: Report): Record<string, number>;
  traits(options: RegistrationOptions): Traits;
  figures(report: Report, wording: Wording): Fact[];
  /** What a reader of any of its results should bear in mind. */
  caveat?: string;
  /** Its sentences for a paper's methods section. They cite `references` as [1], [2] and so on. */
  paragraph(report: Report, wording: Wording): string[];
  references?: readonly string[];
  /** Whether its iterations are damped Newton steps, whose residuals are worth a chart. */
  damped?: boolean;
  /** What to try when the solve does not converge, or its map folds. */
  remedy?(options: RegistrationOptions): Pick<Warning, 'message' | 'remedy'> | undefined;
  /**
   * What its `run` does with given transforms: takes a matrix as `context.start`, or any chain as `pair.initial`. For
   * all else it is run on a template that has been moved already, and its map is then joined to the transforms.
   */
  takesStart?: 'matrix' | 'chain';
  /** Of a series whose frame the user has not chosen, it takes the mean of those like the first, not the first alone. */
  defaultFrame?: 'mean';
  /** The map with which its `undistort` corrects further images. */
  undistortsWith?: MapName;
  /** Whether a start is to carry the template's values, although the method itself moves mass. */
  startKeepsValues?(options: RegistrationOptions): boolean;
  /** The options of another method, whose map is then this one's start. */
  firstStage?(options: RegistrationOptions): RegistrationOptions | undefined;
  /** About the most kernel memory that a run takes for each voxel of the reference that it uses. */
  bytesPerVoxel: number;
  /**
   * The most voxels that it makes use of, which may be Infinity. With this, it is run on reduced copies of images that
   * are very large or too large for the memory. Without it, it always gets the images themselves.
   */
  usedVoxels?: number;
  /** Imports the `run.ts` beside the description. A method that deforms has a check. */
  load(): Promise<{ run: Run; check?: Check; undistort?: Undistort }>;
}

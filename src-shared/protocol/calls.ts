// Everything that the page can ask of the engine. Inputs, outputs and events are plain data and typed arrays.
import type { Grid, WorldPoint } from '../../src-solver/image/grid.js';
import type { Decisions } from '../../src-solver/methods/change/changes.js';
import type { Suggestion } from '../../src-solver/contract/presentation.js';
import type { ExportFormat } from '../export-formats.js';
import type { SampleName } from '../samples/catalogue.js';
import type { Space } from '../view/study.js';
import type { Call } from './call.js';
import type { CohortCalls } from './cohort.js';
import type { FindingCalls } from './finding.js';
import type { Source, Target } from './files.js';
import type { ImageChoice, ImageId, ImageInfo, Opened, Roles } from './images.js';
import type { LabellingCalls } from './labelling.js';
import type { MaskCalls } from './masks.js';
import type { RecoveryCalls } from './recovery.js';
import type {
  OpenedProject,
  ProjectRequest,
  RegisterEvent,
  RegisterRequest,
  RunId,
  RunInfo,
  RunInputs,
} from './runs.js';
import type { SeriesCalls } from './series.js';
import type { SurveyCalls } from './survey.js';
import type { TransformCalls } from './transforms.js';
import type { FigureCalls, MeshCalls, ViewCalls } from './views.js';

export type { ExportFormat };

export interface InputCalls {
  /**
   * Several sources make one image, as the slices of a series or a header and its data do. `over` is the grid of the
   * image that a mask or label image goes with, on which contours are filled.
   */
  openImage: Call<{ sources: Source[]; choice?: ImageChoice; over?: Grid }, Opened>;
  openSample: Call<{ name: SampleName }, Roles<ImageInfo>>;
  /** A slice of a volume across one of its own axes, as a 2D image. */
  takeSlice: Call<{ image: ImageId; axis: number; index: number }, ImageInfo>;
  /** The same image as a plain picture, with spacing 1 and origin 0. */
  ignoreCalibration: Call<{ image: ImageId }, ImageInfo>;
  /** Any point table that `mongereg points` reads. A row whose point is not placed gives null. */
  readPoints: Call<{ source: Source; grid: Grid }, { points: (WorldPoint | null)[]; warnings: string[] }>;
  /** Another question than the default, if the images speak against that one. */
  suggestQuestion: Call<RunInputs, Suggestion | null>;
  /** Frees what the page no longer needs. An image lives on while a run uses it. */
  release: Call<{ images?: ImageId[]; runs?: RunId[] }>;
}

export interface RunCalls {
  /** Runs go one at a time, in order. To follow a slider: abort, register with `previous`, release the older run. */
  register: Call<RegisterRequest, RunInfo, RegisterEvent>;
  /** `register` answers before the map is checked. This checks it, and answers with the verdict in the report. */
  checkRun: Call<{ run: RunId }, RunInfo>;
  /** What the user has kept and dismissed, for the project file and the exports. */
  decideChanges: Call<{ run: RunId; decisions: Decisions }>;
  /** Oldest first. */
  listRuns: Call<null, RunInfo[]>;
  /** The `mongereg register` line that repeats a request, quoted for the user's shell. */
  commandLine: Call<RegisterRequest, string>;
  mapPoints: Call<{ run: RunId; from: Space; points: readonly WorldPoint[] }, WorldPoint[]>;
}

/** What the user should know about a file that was written. */
export interface Written {
  warnings: string[];
}

export interface FieldMapChoice {
  unit: 'Hz' | 'rad/s';
  /** The total readout time, in seconds. */
  readout: number;
  /** 1 if the reference is encoded towards higher indices. */
  referenceSign: 1 | -1;
}

export interface OutputCalls {
  /** The result folder of `mongereg register`. */
  exportResult: Call<{ run: RunId; target: Target }>;
  /** As `mongereg export`. */
  exportRun: Call<{ run: RunId; format: ExportFormat; inverse?: boolean; target: Target }, Written>;
  exportFieldMap: Call<FieldMapChoice & { run: RunId; target: Target }, Written>;
  /** As `mongereg apply`. */
  applyToImage: Call<
    {
      run: RunId;
      source: Source;
      inverse?: boolean;
      labels?: boolean;
      conserveMass?: boolean;
      resolution?: 'result' | 'own';
      undistort?: Space;
      target: Target;
    },
    Written
  >;
  /** As `mongereg points`. */
  applyToPoints: Call<{ run: RunId; source: Source; from: Space; target: Target }, Written>;
  /** A CSV file whose cells never become formulas. The first row is the header. */
  exportTable: Call<{ rows: (string | number)[][]; target: Target }>;
}

export interface ProjectCalls {
  saveProject: Call<ProjectRequest & { target: Target }>;
  openProject: Call<{ source: Source }, OpenedProject>;
}

/** A feature adds its own calls by extending this list, and its handlers to src-main/engine/handlers/index.ts. */
export interface Calls
  extends
    InputCalls,
    SurveyCalls,
    RunCalls,
    TransformCalls,
    ViewCalls,
    FigureCalls,
    MeshCalls,
    MaskCalls,
    OutputCalls,
    ProjectCalls,
    RecoveryCalls,
    SeriesCalls,
    FindingCalls,
    LabellingCalls,
    CohortCalls {}

export type CallName = keyof Calls;
export type CallInput<Name extends CallName> = Calls[Name]['input'];
export type CallOutput<Name extends CallName> = Calls[Name]['output'];
export type CallEvent<Name extends CallName> = Calls[Name]['event'];

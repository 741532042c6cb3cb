// The package's public interface. All else may change without notice.
export * from '../../src-solver/pde/dirichlet/index.js';
export { CancelledError, InputError } from '../../src-solver/support/errors.js';
export { type Grid, type WorldPoint, createGrid } from '../../src-solver/image/grid.js';
export type { Image } from '../../src-solver/image/image.js';
export type { RegistrationOptions } from '../../src-solver/contract/options.js';
export type { Progress, Report, Warning } from '../../src-solver/contract/registration.js';
export type { DisplacementField } from '../../src-solver/transform/transform.js';
export type { ExportFormat } from '../../src-shared/export-formats.js';
export { type ApplyOptions, type UndistortOptions, applyToImage, applyToPoints, undistortImage } from './apply.js';
export { exportResult, readImage, readResult, writeImage, writeResult } from './files.js';
export { type ComposeOptions, type RegisterOptions, compose, register } from './register.js';
export type { Result } from './result.js';
export type { TransformInput } from './transforms.js';
export type { Transform } from './whole-maps.js';
export { type Stats, type StatsOptions, stats } from './stats.js';
export {
  type FrameResult,
  type SeriesOptions,
  type SeriesResult,
  type StackOptions,
  readSeries,
  series,
  stack,
} from './series.js';
export { type Atlas, type AtlasOptions, type LabelOptions, type Labels, atlas, label } from './groups.js';

// The records of a project: its contents, then each image, then each run, then the attached files.
import type { ImageId, Roles } from '../../src-shared/protocol/images.js';
import type { RunInfo } from '../../src-shared/protocol/runs.js';
import { type Grid, voxelCount } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { enlargeStored, reductionOf } from '../../src-solver/large/enlarge.js';
import { type ReducedSizes, areReducedSizes } from '../../src-solver/large/reduce.js';
import { mapOf } from '../../src-solver/contract/maps.js';
import { METHOD_MAPS, wasSolved } from '../../src-solver/methods/catalogue.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import type { MapName, Maps } from '../../src-solver/contract/registration.js';
import { type Chain, fieldChain, isWholeChain, soleField } from '../../src-solver/transform/chain.js';
import { transformFromChain } from '../../src-solver/transform/chain-transform.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import { type Attached, type Attachment, piecesOf } from './attachments.js';
import { type HeldImage, type HeldRun, imageIdsOf } from './held.js';
import { PROJECT_VERSION, damagedProject, readRecords, writeRecords } from './records.js';

export interface Project {
  roles: Roles<ImageId>;
  workspace: unknown;
  images: HeldImage[];
  runs: HeldRun[];
  attachments?: Attachment[];
}

interface Contents extends Pick<Project, 'roles' | 'workspace' | 'attachments'> {
  imageCount: number;
  runCount: number;
}

/**
 * Everything is stored as computed, so that a project shows the same numbers whichever version opens it. A run on
 * reduced images is stored on their grid, without the inverse and the warped image, which follow from the rest.
 */
export interface RunRecord extends Partial<Record<MapName, Image>> {
  info: RunInfo;
  reduced?: ReducedSizes;
  forward: DisplacementField;
  inverse?: DisplacementField;
  /** The links of a composed run, so that a run can still start from the transforms themselves. */
  chain?: Chain;
  jacobian: Image;
  warped?: Image;
}

/** Paths stay behind: they can name a patient, and mean nothing on another computer. */
export function imageRecord({ info, image, record, warnings }: HeldImage): HeldImage {
  return { info: { ...info, sources: undefined }, image, record, warnings };
}

export function runRecord({ info, registration: whole }: HeldRun): RunRecord {
  const { registration = whole, sizes } = reductionOf(whole) ?? {};
  const { transform, jacobian } = registration;
  return {
    info,
    forward: transform.field(),
    chain: soleField(transform.chain) ? undefined : transform.chain,
    jacobian,
    ...(sizes ? { reduced: sizes } : { inverse: transform.inverse(), warped: registration.warped() }),
    ...Object.fromEntries(METHOD_MAPS.map(({ name }) => [name, mapOf(registration, name)])),
  };
}

export function runOf(record: RunRecord, imageOf: (id: ImageId) => Image): HeldRun {
  const { info, reduced: sizes, forward, inverse, jacobian, warped } = record;
  const { report, inputs } = info;
  const maps = METHOD_MAPS.filter(({ name }) => record[name]).map(({ name }) => [name, () => record[name]]);
  const stored = { report, jacobian, ...(Object.fromEntries(maps) as Maps) };
  if (!sizes) {
    const chain = record.chain ?? fieldChain(forward, report.global);
    const transform = Object.assign(transformFromChain(chain, forward.grid, inverse!.grid, report.global), {
      field: () => forward,
      inverse: () => inverse!,
    });
    return { info, registration: { ...stored, transform, warped: () => warped! } };
  }
  const pair = { template: imageOf(inputs.template), reference: imageOf(inputs.reference) };
  return { info, registration: enlargeStored(sizes, forward, stored, pair) };
}

/** The oldest format that holds the project, so that an older MongeReg opens all that it can. */
function versionFor({ runs }: Project, attached?: Attached): number {
  if (attached?.attachments.length) return PROJECT_VERSION;
  return runs.some(({ registration }) => reductionOf(registration)) ? 2 : 1;
}

async function* recordsOf({ roles, workspace, images, runs }: Project, attached?: Attached): AsyncGenerator<unknown> {
  yield {
    roles,
    workspace,
    attachments: attached?.attachments,
    imageCount: images.length,
    runCount: runs.length,
  } satisfies Contents;
  yield* images.map(imageRecord);
  for (const run of runs) yield runRecord(run);
  if (attached) yield* piecesOf(attached);
}

export function writeProject(path: string, project: Project, signal?: AbortSignal, attached?: Attached): Promise<void> {
  return writeRecords(path, versionFor(project, attached), recordsOf(project, attached), signal);
}

function fills(grid: Grid, values: Float32Array): boolean {
  const vectors = [grid.size, grid.spacing, grid.origin, ...grid.direction];
  const isGrid = vectors.every((vector) => vector.length === grid.direction.length && vector.every(Number.isFinite));
  return isGrid && values instanceof Float32Array && values.length === voxelCount(grid);
}

function isReductionTo({ size }: Grid, sizes: ReducedSizes): boolean {
  return areReducedSizes(sizes, size.length) && String(sizes.reference) === String(size);
}

function isWholeRun(record: RunRecord): boolean {
  const { info, reduced, forward, inverse, jacobian, warped } = record;
  const images = [jacobian, ...(reduced ? [] : [warped!]), ...METHOD_MAPS.flatMap(({ name }) => record[name] ?? [])];
  if (wasSolved(info.options)) resolveOptions(info.options);
  if (record.chain && !isWholeChain(record.chain, forward.grid.size.length)) return false;
  const isField = ({ grid, components }: DisplacementField): boolean =>
    components.length === grid.size.length && components.every((values) => fills(grid, values));
  const hasImages = images.every(({ data }) => fills(forward.grid, data));
  const hasInverse = reduced ? isReductionTo(forward.grid, reduced) : isField(inverse!);
  return hasImages && isField(forward) && hasInverse && Array.isArray(info.report.warnings);
}

/** Throws if the records do not make a whole project. */
export function projectOf([first, ...rest]: unknown[]): Project {
  const { roles, workspace, attachments, imageCount, runCount } = first as Contents;
  const images = rest.slice(0, imageCount) as HeldImage[];
  const runs = rest.slice(imageCount) as RunRecord[];
  const needed = [...Object.values(roles), ...runs.flatMap(({ info }) => imageIdsOf(info))];
  const isWhole =
    rest.length === imageCount + runCount &&
    needed.every((id) => images.some(({ info }) => info.id === id)) &&
    images.every(({ image }) => fills(image.grid, image.data)) &&
    runs.every(isWholeRun);
  if (!isWhole) throw new RangeError('The records do not fit together.');
  const imageOf = (id: ImageId): Image => images.find(({ info }) => info.id === id)!.image;
  return {
    roles,
    workspace,
    attachments,
    images: images.map(imageRecord),
    runs: runs.map((run) => runOf(run, imageOf)),
  };
}

export async function readProject(path: string, copies?: string): Promise<Project> {
  const records = await readRecords(path, copies);
  try {
    return projectOf(records);
  } catch {
    throw damagedProject(path);
  }
}

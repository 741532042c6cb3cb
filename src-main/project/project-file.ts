// The records of a project: its contents, then each image, then each run, then the attached files.
import type { ImageId, Roles } from '../../src-shared/protocol/images.js';
import type { Image } from '../../src-solver/image/image.js';
import { reductionOf } from '../../src-solver/large/enlarge.js';
import { isLinear } from '../../src-solver/transform/chain.js';
import { type Attached, type Attachment, piecesOf } from './attachments.js';
import { type HeldImage, type HeldRun, imageIdsOf } from './held.js';
import { PROJECT_VERSION, damagedProject, readRecords, writeRecords } from './records.js';
import { type RunRecord, fills, isWholeRun, runOf, runRecord } from './run-record.js';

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

/** Paths stay behind: they can name a patient, and mean nothing on another computer. */
export function imageRecord({ info, image, record, warnings }: HeldImage): HeldImage {
  return { info: { ...info, sources: undefined }, image, record, warnings };
}

/** The oldest format that holds the project, so that an older MongeReg opens all that it can. */
function versionFor({ runs }: Project, attached?: Attached): number {
  if (attached?.attachments.length || runs.some(({ registration }) => isLinear(registration.transform.chain)))
    return PROJECT_VERSION;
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

// The folder of a batch or an atlas, as the statistics read it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { listed } from '../../src-shared/cohort/wording.js';
import type { Monitor, Warning } from '../../src-solver/contract/registration.js';
import type { Image } from '../../src-solver/image/image.js';
import { measureMass } from '../../src-solver/mass/mass.js';
import { contrastScales } from '../../src-solver/mass/scale.js';
import { traitsOfResult } from '../../src-solver/methods/catalogue.js';
import { InputError } from '../../src-solver/support/errors.js';
import { lazy } from '../../src-solver/support/lazy.js';
import { jacobianOf } from '../../src-solver/transform/field.js';
import { resample } from '../../src-solver/transform/resample.js';
import { wholeField } from '../../src-solver/transform/sample.js';
import type { Scan } from '../../src-solver/workflows/morphometry/morphometry.js';
import type { Reference } from '../../src-solver/workflows/morphometry/prediction/along.js';
import { deformationOf } from '../../src-solver/workflows/statistics/deformation.js';
import { joined, sharesOf, testedVoxels } from '../../src-solver/workflows/statistics/group-analysis.js';
import { SUMMARY_FILE } from '../batch/batch.js';
import { idFault } from '../batch/ids.js';
import { readImage } from '../io/read-image.js';
import { readOverlay } from '../jobs/file-opener.js';
import { hashInput } from '../results/inputs.js';
import { type StoredResult, readResult } from '../results/read-result.js';
import { MASK_FILES, RESULT_FILES } from '../results/result-files.js';
import { type ResultSummary, readSummary } from '../results/summary.js';
import { readTable } from '../tables/read-table.js';
import type { ListedScan } from './read-design.js';

export interface Members {
  folder: string;
  ids: readonly string[];
  /** Of the first. The method and the reference are the same for all. */
  summary: ResultSummary;
  sharesMask: boolean;
  warnings: Warning[];
}

export interface Anatomy extends Reference {
  tested: Int32Array;
  masked: boolean;
}

/** Files in the place of those that the batch saved. */
export interface AnatomyFiles {
  reference?: string;
  mask?: string;
}

export async function listScans(folder: string): Promise<ListedScan[]> {
  const path = join(folder, SUMMARY_FILE);
  if (!existsSync(folder)) throw new InputError(`${folder} does not exist.`);
  if (!existsSync(path))
    throw new InputError(`${folder} is not the folder of a finished batch or atlas: it has no ${SUMMARY_FILE}.`);
  const table = await readTable(path, { required: ['id', 'status'] });
  return table.rows.map((cells) => {
    const [written, status] = [cells[table.column('id')], cells[table.column('status')]];
    // The summary puts an apostrophe before what a spreadsheet would run.
    const id = written.replace(/^'(?=[=+@＝＋－＠-])/, '');
    if (idFault(id)) throw new InputError(`${path} is damaged: the id "${id}" ${idFault(id)}.`);
    if (cells[table.column('outlier')]?.split(' ').includes('atlas'))
      return { id, obstacle: 'because the atlas leaves it out as unlike the others' };
    const outcome = status === 'unconverged' ? 'did not converge' : 'failed';
    return { id, obstacle: status === 'done' ? undefined : `because the registration ${outcome}` };
  });
}

export async function openMembers(folder: string, ids: readonly string[]): Promise<Members> {
  const summaries: ResultSummary[] = [];
  for (const id of ids) summaries.push(await readSummary(join(folder, id)));
  const [summary] = summaries;
  const where = (holds: (own: ResultSummary, at: number) => unknown): string[] =>
    ids.filter((_, at) => holds(summaries[at], at));
  const [stranger] = where(({ inputs }) => inputs.reference.sha256 !== summary.inputs.reference.sha256);
  if (stranger)
    throw new InputError(`The scans in ${folder} must share one reference, and ${ids[0]} and ${stranger} do not.`);
  if (summaries.map(traitsOfResult).every(({ deforms, global }) => !deforms && global !== 'Affine'))
    throw new InputError(
      `The maps in ${folder} are rigid, and change no volume. Register with --method anatomical or transport.`,
    );
  const templates = summaries.map(({ inputs }) => inputs.template.sha256);
  const troubles: [Warning['code'], string[], string][] = [
    [
      'input',
      where((_, at) => templates.indexOf(templates[at]) < at),
      'These scans are copies of others, and count again',
    ],
    [
      'poor-match',
      where(({ warnings }) => warnings.some(({ code }) => code === 'poor-match')),
      'These scans match the reference poorly, and count all the same',
    ],
    [
      'folded',
      where(({ foldedShare }) => foldedShare > 0),
      'The maps of these scans fold, and μ counts as −2 in a fold',
    ],
  ];
  const masks = new Set(summaries.map(({ inputs }) => inputs.referenceMask?.sha256));
  return {
    folder,
    ids,
    summary,
    sharesMask: masks.size === 1 && !masks.has(undefined),
    warnings: troubles.flatMap(([code, own, text]) =>
      own.length > 0 ? [{ code, message: `${text}: ${listed(own)}.` }] : [],
    ),
  };
}

async function readReference({ folder, ids, summary }: Members, given?: string): Promise<Image> {
  const { grid, name, sha256, unit, ...choice } = summary.inputs.reference;
  const saved = join(folder, ids[0], RESULT_FILES.inputs[1]);
  if (!given && existsSync(saved)) return { ...(await readImage(saved)), grid, name, unit };
  const path = given ?? join(folder, name);
  if (!given && !existsSync(path))
    throw new InputError(`${folder} was saved without its inputs. Name ${name} after --reference.`);
  if ((await hashInput(path)) !== sha256)
    throw new InputError(`${path} is not ${name}, to which the scans were registered.`);
  return readImage(path, choice);
}

export async function readAnatomy(members: Members, files: AnatomyFiles): Promise<Anatomy> {
  const { folder, ids, summary, sharesMask } = members;
  const image = await readReference(members, files.reference);
  const saved = join(folder, ids[0], MASK_FILES.referenceMask);
  if (sharesMask && !files.mask && !existsSync(saved))
    throw new InputError(
      `${folder} was saved without its inputs. Name ${summary.inputs.referenceMask!.name} after --mask.`,
    );
  const path = files.mask ?? (sharesMask ? saved : undefined);
  const mask = path ? (await readOverlay({ path, as: 'mask' }, image, summary.inputs.reference)).image : undefined;
  const mass = measureMass(image, contrastScales([image], summary.density.reference)[0], mask);
  const tested = testedVoxels(mass.image, mask);
  if (tested.length === 0)
    throw new InputError(
      `There is no voxel to test: ${path ? `${path} covers none of the reference` : 'the reference is blank'}.`,
    );
  const floor = summary.density.reference === 'raw' ? 0 : summary.options.floor;
  return { image, mass, tested, masked: !!mask, floor: traitsOfResult(summary).conservesMass ? floor : undefined };
}

/** The scan as the maps see it, but only moved as a whole: its share of mass at each voxel of the reference. */
async function plainPixels({ pair, summary }: StoredResult): Promise<Float32Array> {
  const { template, templateMask } = await pair();
  const { image } = measureMass(template, contrastScales([template], summary.density.template)[0], templateMask);
  const moving = { affine: summary.global, interpolation: 'linear', background: 0 } as const;
  return sharesOf(resample(image, summary.inputs.reference.grid, moving));
}

export async function* readScans(
  { folder, ids }: Pick<Members, 'folder' | 'ids'>,
  monitor: Monitor,
): AsyncGenerator<Scan> {
  for (const [count, id] of ids.entries()) {
    monitor.onProgress?.({ stage: 'Gathering the scans', fraction: count / ids.length });
    const result = await readResult(join(folder, id));
    const { summary } = result;
    const forward = lazy(async () => wholeField(await result.transform()));
    yield {
      jacobian: summary.files.includes(RESULT_FILES.jacobian[0])
        ? await result.map('jacobian')
        : jacobianOf(await forward()),
      features: async () => ({
        // An affine map is all global part.
        displacement: traitsOfResult(summary).deforms
          ? deformationOf(await forward(), summary.global)
          : joined(await forward()),
        pixels: await plainPixels(result),
      }),
    };
  }
}

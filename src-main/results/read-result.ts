import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../src-solver/support/errors.js';
import { type Grid, resizeGrid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { readWhole } from '../../src-solver/image/slabs.js';
import { enlargeStored, enlargeTransform, jacobianSource } from '../../src-solver/large/enlarge.js';
import { lazy } from '../../src-solver/support/lazy.js';
import { METHOD_MAPS } from '../../src-solver/methods/catalogue.js';
import type { ImagePair, MapName, Maps, Registration } from '../../src-solver/contract/registration.js';
import { jacobianOf } from '../../src-solver/transform/field.js';
import { createTransform } from '../../src-solver/transform/invert.js';
import { warp } from '../../src-solver/transform/sample.js';
import type { DisplacementField, Transform } from '../../src-solver/transform/transform.js';
import { readField } from '../io/field.js';
import { readImage } from '../io/read-image.js';
import { MASK_FILES, RESULT_FILES, type SaveName, reducedFile } from './result-files.js';
import { type ImageRecord, type ResultSummary, readSummary } from './summary.js';

/** Each part is read when it is first asked for. One that `--save` left out is computed again, or refused by name. */
export interface StoredResult {
  /** Both grids are in `summary.inputs`. */
  summary: ResultSummary;
  /** Both fields lie on the reduced grids after a run on reduced images. */
  forward(): Promise<DisplacementField>;
  inverse(): Promise<DisplacementField>;
  transform(): Promise<Transform>;
  map(name: MapName): Promise<Image>;
  /** The two images as they were registered. */
  pair(): Promise<ImagePair>;
  /** Its `warped()` needs either that file or the inputs, and it has only those of its method's maps that were saved. */
  registration(): Promise<Registration>;
}

class SavedFiles {
  constructor(
    private readonly folder: string,
    private readonly summary: ResultSummary,
  ) {}

  has(name: SaveName): boolean {
    return RESULT_FILES[name].every((file) => existsSync(join(this.folder, file)));
  }

  missing(name: SaveName): InputError {
    const file = RESULT_FILES[name].find((candidate) => !existsSync(join(this.folder, candidate)));
    return new InputError(
      `${this.folder} has no ${file}. Register again, with "${name}" among the names after --save.`,
    );
  }

  field(name: SaveName, grid: Grid): Promise<DisplacementField> {
    return this.read(name, 0, grid, readField);
  }

  image(name: SaveName, position: number = 0, grid: Grid = this.summary.inputs.reference.grid): Promise<Image> {
    return this.read(name, position, grid, readImage);
  }

  async input(position: number, { name, grid, unit }: ImageRecord): Promise<Image> {
    return { ...(await this.image('inputs', position, grid)), name, unit };
  }

  async mask(role: keyof typeof MASK_FILES): Promise<Image | undefined> {
    return this.summary.files.includes(MASK_FILES[role]) ? readImage(join(this.folder, MASK_FILES[role])) : undefined;
  }

  hasReduced(name: SaveName): boolean {
    const [{ reduced, files }, file] = [this.summary, reducedFile(name)];
    return reduced !== undefined && files.includes(file) && existsSync(join(this.folder, file));
  }

  reduced<Value extends { grid: Grid }>(name: SaveName, read: (path: string) => Promise<Value>): Promise<Value> {
    const { reduced, inputs } = this.summary;
    return this.readFile(reducedFile(name), resizeGrid(inputs.reference.grid, reduced!.reference), read);
  }

  private async read<Value extends { grid: Grid }>(
    name: SaveName,
    position: number,
    grid: Grid,
    read: (path: string) => Promise<Value>,
  ): Promise<Value> {
    if (!this.has(name)) throw this.missing(name);
    return this.readFile(RESULT_FILES[name][position], grid, read);
  }

  /** The grid comes from result.json, which keeps the digits that NIfTI's float32 header drops. */
  private async readFile<Value extends { grid: Grid }>(
    file: string,
    grid: Grid,
    read: (path: string) => Promise<Value>,
  ): Promise<Value> {
    const path = join(this.folder, file);
    const value = await read(path);
    if (value.grid.size.join() !== grid.size.join())
      throw new InputError(`${path} belongs to another result: its size is not the one recorded.`);
    return { ...value, grid };
  }
}

async function savedMaps(files: SavedFiles, { inputs }: ResultSummary, isReduced: boolean = false): Promise<Maps> {
  const entries = METHOD_MAPS.filter(({ name }) => files.has(name)).map(async ({ name, unit }) => {
    const image = {
      ...(await (isReduced ? files.reduced(name, readImage) : files.image(name))),
      unit: unit === 'template' || unit === 'reference' ? inputs[unit].unit : undefined,
    };
    return [name, () => image];
  });
  return Object.fromEntries(await Promise.all(entries)) as Maps;
}

/** None unless the folder has the images, and a reduced copy of each map. */
async function restoreReduced(
  files: SavedFiles,
  { summary, pair }: Pick<StoredResult, 'summary' | 'pair'>,
  small: DisplacementField | undefined,
): Promise<Registration | undefined> {
  const isWhole = METHOD_MAPS.every(({ name }) => !files.has(name) || files.hasReduced(name));
  if (!small || !isWhole || !files.has('inputs')) return undefined;
  const stored = { report: summary, jacobian: jacobianOf(small), ...(await savedMaps(files, summary, true)) };
  return enlargeStored(summary.reduced!, small, stored, await pair());
}

async function restoreRegistration(
  files: SavedFiles,
  result: Omit<StoredResult, 'registration'>,
): Promise<Registration> {
  const transform = await result.transform();
  const saved = async (name: SaveName): Promise<Image | undefined> => (files.has(name) ? files.image(name) : undefined);
  const [warped, jacobian, maps] = await Promise.all([
    saved('warped'),
    saved('jacobian'),
    savedMaps(files, result.summary),
  ]);
  const template = !warped && files.has('inputs') ? (await result.pair()).template : undefined;
  const volumeRatio = jacobian ?? readWhole(jacobianSource(transform));
  return {
    transform: { ...transform, jacobian: () => volumeRatio },
    report: result.summary,
    jacobian: volumeRatio,
    warped: lazy(() => {
      if (warped) return { ...warped, unit: result.summary.inputs.template.unit };
      if (!template) throw files.missing('warped');
      return warp(template, transform);
    }),
    ...maps,
  };
}

export async function readResult(folder: string): Promise<StoredResult> {
  const summary = await readSummary(folder);
  const files = new SavedFiles(folder, summary);
  const { template, reference } = summary.inputs;
  const isReduced = files.hasReduced('displacement');
  const small = lazy(async () => (isReduced ? files.reduced('displacement', readField) : undefined));
  const transform = lazy(async () => {
    const field = await small();
    if (!field)
      return createTransform(await files.field('displacement', reference.grid), template.grid, summary.global);
    const smallTemplate = resizeGrid(template.grid, summary.reduced!.template);
    return enlargeTransform(createTransform(field, smallTemplate, summary.global), template.grid, reference.grid);
  });
  const forward = async (): Promise<DisplacementField> => (await transform()).forward;
  const inverse = lazy(async () =>
    files.has('inverse-displacement') && !isReduced
      ? files.field('inverse-displacement', template.grid)
      : (await transform()).inverse(),
  );
  const pair = lazy(async () => ({
    template: await files.input(0, template),
    reference: await files.input(1, reference),
    templateMask: await files.mask('templateMask'),
    referenceMask: await files.mask('referenceMask'),
  }));
  const parts = { summary, forward, inverse, transform, pair, map: (name: MapName) => files.image(name) };
  const registration = lazy(
    async () => (await restoreReduced(files, parts, await small())) ?? restoreRegistration(files, parts),
  );
  return { ...parts, registration };
}

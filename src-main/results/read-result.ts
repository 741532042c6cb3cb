import { dirname, join } from 'node:path';
import { InputError } from '../../src-solver/support/errors.js';
import { type Grid, resizeGrid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { enlargeStored, enlargeTransform } from '../../src-solver/large/enlarge.js';
import { lazy } from '../../src-solver/support/lazy.js';
import { METHOD_MAPS, traitsOfResult } from '../../src-solver/methods/catalogue.js';
import type { AnyMapName } from '../../src-solver/contract/maps.js';
import type { ImagePair, Maps, Registration } from '../../src-solver/contract/registration.js';
import { fieldChain } from '../../src-solver/transform/chain.js';
import { transformFromChain, transformFromMatrix } from '../../src-solver/transform/chain-transform.js';
import { warp } from '../../src-solver/transform/sample.js';
import type { DisplacementField, Transform } from '../../src-solver/transform/transform.js';
import { readField } from '../io/field.js';
import { readImage } from '../io/read-image.js';
import { readChain } from './chain-file.js';
import { MASK_FILES, RESULT_FILES, SUMMARY_FILE, type SaveName, reducedFile } from './result-files.js';
import { type ResultStore, resultStoreAt } from './result-store.js';
import { type ImageRecord, type ResultSummary, readSummary } from './summary.js';

/** Each part is read when it is first asked for. One that `--save` left out is computed again, or refused by name. */
export interface StoredResult {
  /** Both grids are in `summary.inputs`. */
  summary: ResultSummary;
  store: ResultStore;
  /** φ⁻¹ as it was saved, or else computed. It lies on the reduced grid after a run on reduced images. */
  inverse(): Promise<DisplacementField>;
  transform(): Promise<Transform>;
  map(name: AnyMapName): Promise<Image>;
  /** The two images as they were registered. */
  pair(): Promise<ImagePair>;
  /** Its `warped()` needs either that file or the inputs, and it has only those of its method's maps that were saved. */
  registration(): Promise<Registration>;
}

class SavedFiles {
  constructor(
    private readonly store: ResultStore,
    private readonly summary: ResultSummary,
  ) {}

  has(name: SaveName): boolean {
    return RESULT_FILES[name].every((file) => this.store.has(file));
  }

  missing(name: SaveName): InputError {
    const file = RESULT_FILES[name].find((candidate) => !this.store.has(candidate));
    return new InputError(
      `${this.store.path} has no ${file}. Register again, with "${name}" among the names after --save.`,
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
    return this.summary.files.includes(MASK_FILES[role]) ? this.store.read(MASK_FILES[role], readImage) : undefined;
  }

  hasReduced(name: SaveName): boolean {
    const [{ reduced, files }, file] = [this.summary, reducedFile(name)];
    return reduced !== undefined && files.includes(file) && this.store.has(file);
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
    const value = await this.store.read(file, read);
    if (value.grid.size.join() !== grid.size.join())
      throw new InputError(
        `${join(this.store.path, file)} belongs to another result: its size is not the one recorded.`,
      );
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

/** On the reduced grids after a run on reduced images, if the folder keeps the map so. */
async function savedTransform(store: ResultStore, files: SavedFiles, summary: ResultSummary): Promise<Transform> {
  const { global, inputs, reduced } = summary;
  const { deforms } = traitsOfResult(summary);
  const isReduced = reduced && (!deforms || files.hasReduced('displacement'));
  const [reference, template] = (['reference', 'template'] as const).map((side) =>
    isReduced ? resizeGrid(inputs[side].grid, reduced[side]) : inputs[side].grid,
  );
  if (!deforms) return transformFromMatrix(global, reference, template);
  const [chainFile] = RESULT_FILES.chain;
  if (!summary.files.includes(chainFile) || !files.has('chain')) {
    const field = await (isReduced ? files.reduced('displacement', readField) : files.field('displacement', reference));
    return transformFromChain(fieldChain(field, global), reference, template, global);
  }
  const chain = await store.read(chainFile, (path) => readChain(path, global.offset.length));
  // Outside the reference it goes on as its global part does, like every result.
  const extended = [{ kind: 'extended', chain, grid: inputs.reference.grid, global } as const];
  return { ...transformFromChain(chain, reference, template, global), chain: extended };
}

/** None unless the folder has the images, and a reduced copy of each map. */
async function restoreReduced(
  files: SavedFiles,
  { summary, pair }: Pick<StoredResult, 'summary' | 'pair'>,
  small: Transform,
): Promise<Registration | undefined> {
  const isWhole = METHOD_MAPS.every(({ name }) => !files.has(name) || files.hasReduced(name));
  if (!isWhole || !files.has('inputs')) return undefined;
  const stored = { report: summary, ...(await savedMaps(files, summary, true)) };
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
  return {
    transform: jacobian ? { ...transform, jacobian: () => jacobian } : transform,
    report: result.summary,
    warped: lazy(() => {
      if (warped) return { ...warped, unit: result.summary.inputs.template.unit };
      if (!template) throw files.missing('warped');
      return warp(template, transform);
    }),
    ...maps,
  };
}

/** @param path A result folder, or a zip file of one. */
export async function readResult(path: string): Promise<StoredResult> {
  const store = await resultStoreAt(path);
  const summary = await store.read(SUMMARY_FILE, (file) => readSummary(store.isZip ? dirname(file) : store.path));
  const files = new SavedFiles(store, summary);
  const { template, reference } = summary.inputs;
  const saved = lazy(() => savedTransform(store, files, summary));
  const transform = lazy(async () => {
    const own = await saved();
    const isWhole = own.referenceGrid === reference.grid;
    return isWhole ? own : enlargeTransform(own, template.grid, reference.grid);
  });
  const inverse = lazy(async () =>
    files.has('inverse-displacement') && !files.hasReduced('displacement')
      ? files.field('inverse-displacement', template.grid)
      : (await transform()).inverse(),
  );
  const pair = lazy(async () => ({
    template: await files.input(0, template),
    reference: await files.input(1, reference),
    templateMask: await files.mask('templateMask'),
    referenceMask: await files.mask('referenceMask'),
  }));
  const parts = { summary, store, inverse, transform, pair, map: (name: AnyMapName) => files.image(name) };
  const registration = lazy(async () => {
    const reduced = (await transform()).isCoarse && (await restoreReduced(files, parts, await saved()));
    return reduced || restoreRegistration(files, parts);
  });
  return { ...parts, registration };
}

import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { ImageId, ImageInfo } from '../../src-shared/protocol/images.js';
import type { RunId, RunInfo, RunInputs } from '../../src-shared/protocol/runs.js';
import type { Subject } from '../../src-shared/protocol/views.js';
import { remembered } from '../../src-shared/view/remembered.js';
import type { RegisteredStudy, Study } from '../../src-shared/view/study.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { Image } from '../../src-solver/image/image.js';
import { hasMap } from '../../src-solver/contract/maps.js';
import { METHOD_MAPS } from '../../src-solver/methods/catalogue.js';
import type { ImagePair } from '../../src-solver/contract/registration.js';
import { placeOver } from '../io/overlay.js';
import { type HeldImage, type HeldRun, imageIdsOf } from '../project/held.js';
import { runOf } from '../project/run-record.js';
import { keepImage, keptImageIds, readKeptImage, removeKeptImage } from '../recovery/kept-images.js';
import { keepRun, readRecord, runFile } from '../recovery/record-files.js';

export { type HeldImage, type HeldRun, imageIdsOf };

/** An image lives while the page wants it, or while a run or a solve uses it. */
interface ImageEntry {
  /** Absent while it waits on disk. */
  item?: HeldImage;
  isOnDisk: boolean;
  isWanted: boolean;
  users: number;
}

interface RunEntry {
  info: RunInfo;
  item?: HeldRun;
}

/** The same object each time, since warm starts and the views' caches go by identity. */
const placed = remembered((overlay: Image) => remembered((image: Image) => placeOver(overlay, image)));

export function newId(): string {
  return randomUUID();
}

function listMaps({ info, registration }: HeldRun): void {
  info.maps = METHOD_MAPS.map(({ name }) => name).filter((name) => hasMap(registration, name));
}

/** The images and runs of one page. Each image is also kept in a folder, where the engine's successor finds it. */
export class Store {
  /** The maps of running solves, by the ids that their events announce. */
  readonly previews = new Map<RunId, Study>();
  private readonly images = new Map<ImageId, ImageEntry>();
  private readonly runs = new Map<RunId, RunEntry>();
  private shelvedRuns: readonly RunId[] = [];

  constructor(private readonly folder: string) {
    for (const id of keptImageIds(folder)) this.images.set(id, { isOnDisk: true, isWanted: true, users: 0 });
  }

  /** Holds an image for the page, until `letGo`. Opening a project twice brings the same ids twice. */
  async addImage(held: HeldImage): Promise<ImageInfo> {
    const known = this.images.get(held.info.id);
    const entry = Object.assign(known ?? { item: held, isOnDisk: false, users: 0 }, { isWanted: true });
    this.images.set(held.info.id, entry);
    if (!known) entry.isOnDisk = await keepImage(this.folder, held);
    return (entry.item ?? held).info;
  }

  addRun(held: HeldRun): RunInfo {
    const { id } = held.info;
    if (this.runs.has(id)) return this.run(id).info;
    listMaps(held);
    this.holdImages(imageIdsOf(held.info));
    this.runs.set(id, { info: held.info, item: held });
    return held.info;
  }

  /** The same run with more known of it, unless it has been released meanwhile. */
  replaceRun(held: HeldRun): RunInfo {
    listMaps(held);
    if (this.runs.has(held.info.id)) this.runs.set(held.info.id, { info: held.info, item: held });
    return held.info;
  }

  image(id: ImageId): HeldImage {
    return (this.imageEntry(id).item ??= readKeptImage(this.folder, id));
  }

  /** A mask or label image, in the space of the image that it goes with. */
  overlay(id: ImageId, image: Image | undefined): Image {
    return image ? placed(this.image(id).image)(image) : this.image(id).image;
  }

  pair({ template, reference, templateMask, referenceMask, landmarks }: RunInputs): ImagePair {
    const images = { template: this.image(template).image, reference: this.image(reference).image };
    return {
      ...images,
      templateMask: templateMask ? this.overlay(templateMask, images.template) : undefined,
      referenceMask: referenceMask ? this.overlay(referenceMask, images.reference) : undefined,
      landmarks,
    };
  }

  findRun(id: RunId): HeldRun | undefined {
    const entry = this.runs.get(id);
    if (!entry) return undefined;
    const read = (): HeldRun => runOf(readRecord(join(this.folder, runFile(id))), (image) => this.image(image).image);
    return (entry.item ??= read());
  }

  run(id: RunId): HeldRun {
    const run = this.findRun(id);
    if (!run) throw new InputError('That result is no longer held. Register again.');
    return run;
  }

  listRuns(): RunInfo[] {
    return [...this.runs.values()].map(({ info, item }) => item?.info ?? info);
  }

  study({ template, reference, run }: Subject): Study {
    if (run !== undefined) return this.previews.get(run) ?? this.registeredStudy(run);
    const imageOf = (id?: ImageId): Image | undefined => (id ? this.image(id).image : undefined);
    return { template: imageOf(template), reference: imageOf(reference) };
  }

  registeredStudy(id: RunId): RegisteredStudy {
    const { info, registration } = this.run(id);
    return { ...this.pair(info.inputs), registration };
  }

  /** Keeps images alive until `releaseImages`, whatever the page lets go of. */
  holdImages(ids: readonly ImageId[]): void {
    for (const entry of ids.map((id) => this.imageEntry(id))) entry.users++;
  }

  releaseImages(ids: readonly ImageId[]): Promise<void> {
    return this.loosen(ids, (entry) => entry.users--);
  }

  /** The page no longer wants these images. */
  letGo(ids: readonly ImageId[]): Promise<void> {
    return this.loosen(ids, (entry) => (entry.isWanted = false));
  }

  async releaseRun(id: RunId): Promise<void> {
    const entry = this.runs.get(id);
    this.runs.delete(id);
    if (entry) await this.releaseImages(imageIdsOf(entry.info));
  }

  /** Frees the memory of what only Undo needs. It is read from disk when it is next asked for. */
  async shelve(images: readonly ImageId[], runs: readonly RunId[]): Promise<void> {
    this.shelvedRuns = runs;
    for (const entry of images.map((id) => this.images.get(id))) if (entry?.isOnDisk) entry.item = undefined;
    for (const id of runs) {
      const item = this.runs.get(id)?.item;
      if (!item) continue;
      await keepRun(this.folder, item);
      if (this.shelvedRuns.includes(id) && this.runs.get(id)?.item === item) this.runs.set(id, { info: item.info });
    }
  }

  private async loosen(ids: readonly ImageId[], change: (entry: ImageEntry) => unknown): Promise<void> {
    const freed = ids.filter((id) => {
      const entry = this.images.get(id);
      if (entry) change(entry);
      return entry && !entry.isWanted && entry.users === 0 && this.images.delete(id);
    });
    await Promise.all(freed.map((id) => removeKeptImage(this.folder, id)));
  }

  private imageEntry(id: ImageId): ImageEntry {
    const entry = this.images.get(id);
    if (!entry) throw new InputError('That image is no longer open. Open it again.');
    return entry;
  }
}

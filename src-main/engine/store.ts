import { randomUUID } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ImageId, ImageInfo } from '../../src-shared/protocol/images.js';
import type { RunId, RunInfo, RunInputs } from '../../src-shared/protocol/runs.js';
import type { Subject } from '../../src-shared/protocol/views.js';
import { decode, encodeParts } from '../../src-shared/protocol/wire.js';
import { remembered } from '../../src-shared/view/remembered.js';
import type { RegisteredStudy, Study } from '../../src-shared/view/study.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { Image } from '../../src-solver/image/image.js';
import { hasMap } from '../../src-solver/contract/maps.js';
import { METHOD_MAPS } from '../../src-solver/methods/catalogue.js';
import type { ImagePair } from '../../src-solver/contract/registration.js';
import { placeOver } from '../io/overlay.js';
import { type HeldImage, type HeldRun, imageIdsOf } from '../project/held.js';

export { type HeldImage, type HeldRun, imageIdsOf };

const KEPT_ENDING = '.image';

/** Counts its holders, because opening a project twice brings the same ids twice. */
interface Counted<Item> {
  item: Item;
  holders: number;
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
  private readonly images = new Map<ImageId, Counted<HeldImage>>();
  private readonly runs = new Map<RunId, Counted<HeldRun>>();

  constructor(private readonly folder: string) {
    for (const name of readdirSync(folder).filter((file) => file.endsWith(KEPT_ENDING))) {
      const item = decode<HeldImage>(readFileSync(join(folder, name)));
      this.images.set(item.info.id, { item, holders: 1 });
    }
  }

  async addImage(held: HeldImage): Promise<ImageInfo> {
    const { id } = held.info;
    const counted = this.images.get(id) ?? { item: held, holders: 0 };
    this.images.set(id, counted);
    if (counted.holders++ === 0) await this.keep(held);
    return counted.item.info;
  }

  addRun(held: HeldRun): RunInfo {
    listMaps(held);
    const counted = this.runs.get(held.info.id) ?? { item: held, holders: 0 };
    if (counted.holders++ === 0) this.holdImages(imageIdsOf(held.info));
    this.runs.set(held.info.id, counted);
    return counted.item.info;
  }

  /** The same run with more known of it, unless it has been released meanwhile. */
  replaceRun(held: HeldRun): RunInfo {
    listMaps(held);
    const counted = this.runs.get(held.info.id);
    if (counted) counted.item = held;
    return held.info;
  }

  image(id: ImageId): HeldImage {
    return this.countedImage(id).item;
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
    return this.runs.get(id)?.item;
  }

  run(id: RunId): HeldRun {
    const run = this.findRun(id);
    if (!run) throw new InputError('That result is no longer held. Register again.');
    return run;
  }

  listRuns(): RunInfo[] {
    return [...this.runs.values()].map(({ item }) => item.info);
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

  /** Keeps images alive until they are released once more. */
  holdImages(ids: readonly ImageId[]): void {
    for (const counted of ids.map((id) => this.countedImage(id))) counted.holders++;
  }

  async releaseImages(ids: readonly ImageId[]): Promise<void> {
    const freed = ids.filter((id) => {
      const counted = this.images.get(id);
      return counted && --counted.holders === 0 && this.images.delete(id);
    });
    await Promise.all(freed.map((id) => rm(this.keptFile(id), { force: true })));
  }

  async releaseRun(id: RunId): Promise<void> {
    const counted = this.runs.get(id);
    if (!counted || --counted.holders > 0) return;
    this.runs.delete(id);
    await this.releaseImages(imageIdsOf(counted.item.info));
  }

  private countedImage(id: ImageId): Counted<HeldImage> {
    const counted = this.images.get(id);
    if (!counted) throw new InputError('That image is no longer open. Open it again.');
    return counted;
  }

  private keptFile(id: ImageId): string {
    return join(this.folder, encodeURIComponent(id) + KEPT_ENDING);
  }

  /** A full temporary folder costs only the recovery, so the image opens all the same. */
  private async keep(held: HeldImage): Promise<void> {
    const file = this.keptFile(held.info.id);
    try {
      await writeFile(`${file}.part`, encodeParts(held));
      await rename(`${file}.part`, file);
    } catch {
      await rm(`${file}.part`, { force: true });
      held.info.warnings.push('The temporary folder is full, so this image is lost if the engine has to restart.');
    }
  }
}

// Finds what there is to open among files, folders and zip files.
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Source } from '../../../src-shared/protocol/files.js';
import type { FoundFile } from '../../../src-shared/protocol/survey.js';
import { CancelledError, InputError } from '../../../src-solver/support/errors.js';
import { isZip, looksLikeDicom } from '../../io/dicom/signature.js';
import { openFile, plainHead } from '../../io/files/byte-source.js';
import { reading } from '../../io/files/file-errors.js';
import { LIMITS } from '../../io/files/limits.js';
import { isImageName } from '../../io/image-names.js';
import type { Grant } from '../../project/attachments.js';
import { SUMMARY_FILE } from '../../results/result-files.js';
import { findSummary } from '../../results/summary.js';
import { isCohortFolder } from '../cohort/results-folder.js';
import type { Context } from '../context.js';
import { type Identity, type Thoroughness, identifyFile } from './identify.js';
import { entriesToUnpack, unpack } from './unpack.js';

/** Among more images than this, only those that are named like labels or masks have their values read. */
const MOST_IMAGES_TO_READ = 12;
const HIDDEN = /^(\.|DICOMDIR|Thumbs\.db$|desktop\.ini$)/i;
const HEADER = /\.(hdr|mhd|nhdr)(\.gz)?$/i;
const DATA = /\.(img|z?raw)(\.gz)?$/i;
/** The DICOM classes that are no slices of a series: segmentations and structure sets, and registrations. */
const DICOM_CLASS = /1\.2\.840\.10008\.5\.1\.4\.1\.1\.([\d.]*\d)/;
const DICOM_KINDS: Record<string, FoundFile['kind']> = {
  '66.4': 'labels',
  '481.3': 'labels',
  '66.1': 'transform',
  '66.3': 'transform',
};
const NATURAL_ORDER = new Intl.Collator('en', { numeric: true });

interface Place extends Omit<Grant, 'access'> {
  /** Its path as the user knows it. */
  shown: string;
  /** Set for what was dropped itself. */
  source?: Source;
}

/** Without an identity, it is a file whose content is still to be looked at. */
type Entry = { places: Place[]; identity: Identity } | { places: Place[]; identity?: undefined; head: Buffer };

const within = ({ path, shown, isCopy, root }: Place, name: string): Place => ({
  path: join(path, name),
  shown: `${shown}/${name}`,
  isCopy,
  root,
});

class Walk {
  readonly entries: Entry[] = [];
  private seen = 0;

  constructor(private readonly context: Context) {}

  /** Files that lie side by side, or that were dropped together. */
  async siblings(places: readonly Place[], folder?: Place): Promise<void> {
    const slices: Place[] = [];
    const hasHeader = places.some(({ path }) => HEADER.test(path));
    for (const place of places.filter(({ path }) => !(hasHeader && DATA.test(path)))) {
      if (this.context.signal.aborted) throw new CancelledError();
      if (++this.seen > LIMITS.files) throw new InputError('That is too many files. Choose a folder further down.');
      await reading(place.shown, () => this.visit(place, slices)).catch((error: unknown) => {
        if (!(error instanceof InputError) || this.seen > LIMITS.files) throw error;
        this.add([place], { kind: isImageName(place.path) ? 'image' : 'unknown', problem: error.message });
      });
    }
    const series = { kind: 'image', isDicom: true } as const;
    if (folder && slices.length === places.length && slices.length > 0) this.add([folder], series);
    // Two loose files are more likely a pair than a volume.
    else if (slices.length > 2) this.add(slices, series);
    else for (const slice of slices) this.add([slice], series);
  }

  private add(places: Place[], identity: Identity): void {
    this.entries.push({ places, identity });
  }

  private async visit(place: Place, slices: Place[]): Promise<void> {
    if ((await stat(place.path)).isDirectory()) return this.folder(place);
    const file = await openFile(place.path);
    if (isZip(file.head) && place.source) return this.zip(place);
    const head = plainHead(file);
    if (!looksLikeDicom(head))
      return void this.entries.push({ places: [place], head: Buffer.from(file.head.subarray(0, 512)) });
    const kind = DICOM_KINDS[DICOM_CLASS.exec(head.toString('latin1'))?.[1] ?? ''];
    if (kind) this.add([place], { kind, isDicom: true });
    else slices.push(place);
  }

  private async folder(place: Place): Promise<void> {
    if (await findSummary(place.path)) return this.add([place], { kind: 'result' });
    if (isCohortFolder(place.path)) return this.add([place], { kind: 'cohort' });
    const children: Place[] = [];
    for (const entry of await readdir(place.path, { withFileTypes: true })) {
      const child = within(place, entry.name);
      // Links to folders can form a circle.
      const leadsToFolder = entry.isSymbolicLink() && (await stat(child.path).catch(() => undefined))?.isDirectory();
      if (!HIDDEN.test(entry.name) && !leadsToFolder) children.push(child);
    }
    await this.siblings(children, place);
  }

  private async zip(place: Place): Promise<void> {
    const entries = await entriesToUnpack(place.path);
    if (!entries) return this.add([place], { kind: 'image', isDicom: true });
    const root = join(await this.context.scratchFolder(), basename(place.path).replace(/(?<=[^.])\.zip$/i, ''));
    await unpack(place.path, entries, root);
    await this.folder({ path: root, shown: basename(root), isCopy: true, root });
  }
}

/** The user's own files are shown with as many of their folders as it takes to tell them apart, or to name a subject. */
function placesOf(sources: readonly Source[], { grantOf }: Context): Place[] {
  return sources.map((source) => {
    const { path, isCopy, root = dirname(path) } = grantOf(source);
    const folders = isCopy ? [] : dirname(path).split(/[/\\]/).slice(-3);
    const subject = folders.findLastIndex((name) => name.startsWith('sub-'));
    const hasNamesake = sources.some((other) => other !== source && other.name === source.name);
    const shown = [...(subject >= 0 ? folders.slice(subject) : hasNamesake ? folders.slice(-1) : []), source.name];
    return { path, isCopy, root, source, shown: shown.join('/') };
  });
}

/** A result's files, picked one by one, stand for their folder. */
async function asResultFolder(places: readonly Place[]): Promise<Place[] | undefined> {
  const summary = places.find(({ path }) => basename(path) === SUMMARY_FILE);
  const path = summary && dirname(summary.path);
  if (!path || !places.every((place) => dirname(place.path) === path) || !(await findSummary(path))) return undefined;
  return [{ ...summary, path, shown: SUMMARY_FILE, source: undefined }];
}

export async function survey(sources: readonly Source[], byHeader: boolean, context: Context): Promise<FoundFile[]> {
  const [walk, given] = [new Walk(context), placesOf(sources, context)];
  await walk.siblings((await asResultFolder(given)) ?? given);
  const images = walk.entries.filter(({ places }) => isImageName(places[0].path)).length;
  const depth: Thoroughness =
    byHeader && images === 1 ? 'headers' : images > MOST_IMAGES_TO_READ ? 'named-values' : 'values';
  const sourceOf = ({ source, path, isCopy, root }: Place): Source =>
    source ?? context.issue({ path, access: 'read', isCopy, root });
  const found: FoundFile[] = [];
  for (const entry of walk.entries) {
    if (context.signal.aborted) throw new CancelledError();
    const [{ path, shown }] = entry.places;
    const identity = entry.identity ?? (await identifyFile(path, entry.head, depth));
    found.push({ ...identity, path: shown, sources: entry.places.map(sourceOf) });
  }
  return found.toSorted((a, b) => NATURAL_ORDER.compare(a.path, b.path));
}

// A time series or a stack of sections, from one file or from a file for each frame.
import { type Grid, sameGrid } from '../../src-solver/image/grid.js';
import type { ImageSource } from '../../src-solver/image/source.js';
import { InputError } from '../../src-solver/support/errors.js';
import { type OpenedFrames, type OpenedImage, type ReadOptions, openFrames } from './read-image.js';
import type { SampleType } from './stored/samples.js';
import type { FrameHeader, Layout } from './stored/stored-image.js';

export interface SeriesOptions extends Omit<ReadOptions, 'frame' | 'slicesAreFrames'> {
  /** Frames in time share one grid. Sections are 2D, may differ in size, and may be the slices of a volume. */
  along: 'time' | 'sections';
}

export interface OpenedSeries extends ImageSource {
  /** Of every frame. Among colour files, a grey one is given three equal channels. */
  layout: Layout;
  /** One that holds every frame's stored values. */
  type: SampleType;
  /** Whether the first file is a TIFF, PNG or JPEG. */
  isPicture: boolean;
  /** For `writeFrames`. */
  header: FrameHeader;
  /** Each file once, in order. */
  files: string[];
  /** A frame without a single number is blank, and has a warning. */
  read(frame: number): Promise<OpenedImage>;
  /** Must be called, since a compressed file stays open from one frame to the next. */
  close(): void;
}

type Parts = Omit<OpenedSeries, 'header' | 'isPicture'> & Pick<OpenedFrames, 'header' | 'format'>;

function describe({ size, spacing }: Grid): string {
  return `${size.join(' × ')} voxels of ${spacing.map((step) => Number(step.toPrecision(4))).join(' × ')} mm`;
}

async function openOneFile(path: string, options: SeriesOptions): Promise<Parts> {
  const slicesAreFrames = options.along === 'sections' ? 'always' : 'in-tiff';
  const file = await openFrames(path, { ...options, slicesAreFrames, mayBeBlank: true });
  if (file.count === 1 && file.gridOf(0).size.length === 3) {
    throw new InputError(
      `${file.name} is one volume, not a series. Give a file with frames or a file for each frame, or align its slices as a stack.`,
    );
  }
  if (file.count === 1)
    throw new InputError(`${file.name} holds a single image. Give a file with several, or a file for each.`);
  checkSection(file, options);
  const endPass = file.readInOrder();
  // The reads of a pass share one stream, so each waits for the one before.
  let last: Promise<unknown> = Promise.resolve();
  const read = (frame: number): Promise<OpenedImage> => {
    const next = last.then(() => file.read(frame));
    last = next.catch(() => undefined);
    return next;
  };
  return { ...file, read, close: () => endPass?.() };
}

function checkSection(file: OpenedFrames, { along }: SeriesOptions): void {
  if (along === 'time' || file.gridOf(0).size.length === 2) return;
  throw new InputError(
    `${file.name} has ${describe(file.gridOf(0))}, but a section is 2D. Give one volume, or a 2D file for each section. Volumes in time are a series.`,
  );
}

function checkMember(file: OpenedFrames, first: OpenedFrames, options: SeriesOptions): void {
  if (file.count > 1)
    throw new InputError(`${file.name} has ${file.count} frames. Give it alone, or give a file for each frame.`);
  checkSection(file, options);
  if ((file.layout === 'channels') !== (first.layout === 'channels'))
    throw new InputError(`${file.name} and ${first.name} do not have the same channels. Convert one of them.`);
  const [own, expected] = [file.gridOf(0), first.gridOf(0)];
  if (options.along === 'sections' || sameGrid(own, expected)) return;
  const fault =
    describe(own) === describe(expected)
      ? `lies in another place or orientation than ${first.name}`
      : `has ${describe(own)}, and ${first.name} has ${describe(expected)}`;
  throw new InputError(
    `${file.name} ${fault}. The frames of a series share one grid: resample it, or register the two as a pair.`,
  );
}

function inLayout(frame: OpenedImage, layout: Layout): OpenedImage {
  if (frame.layout === layout) return frame;
  const { image, channels } = frame;
  const colours = frame.layout.startsWith('rgb') ? channels.slice(0, 3) : [image, image, image];
  return { ...frame, layout, channels: layout === 'rgb' ? colours : [image] };
}

/** Every header is checked before any frame is read, and none is kept, since it may hold its file's first bytes. */
async function openEachFile(paths: readonly string[], options: SeriesOptions): Promise<Parts> {
  const open = (path: string): Promise<OpenedFrames> =>
    openFrames(path, { ...options, name: undefined, mayBeBlank: true });
  const first = await open(paths[0]);
  const [layouts, types, files] = [new Set<Layout>(), new Set<SampleType>(), new Set<string>()];
  const grids: Grid[] = [];
  for (const path of paths) {
    const file = path === paths[0] ? first : await open(path);
    checkMember(file, first, options);
    layouts.add(file.layout);
    types.add(file.type);
    for (const own of file.files) files.add(own);
    grids.push(options.along === 'time' ? (grids[0] ?? file.gridOf(0)) : file.gridOf(0));
  }
  const layout = layouts.size === 1 ? first.layout : layouts.has('rgb') || layouts.has('rgba') ? 'rgb' : 'grey';
  return {
    name: options.name ?? `${first.name} and ${paths.length - 1} more`,
    format: first.format,
    count: paths.length,
    gridOf: (frame) => grids[frame],
    layout,
    type: types.size === 1 ? first.type : 'float32',
    header: { nifti: first.header.nifti },
    files: [...files],
    read: async (frame) => inLayout(await (await open(paths[frame])).read(0), layout),
    close() {},
  };
}

/** Files are taken in the order given. A DICOM folder counts as one file. */
export async function openSeries(paths: readonly string[], options: SeriesOptions): Promise<OpenedSeries> {
  if (paths.length === 0) throw new InputError('Give a file with frames, or a file for each frame.');
  const series = await (paths.length === 1 ? openOneFile(paths[0], options) : openEachFile(paths, options));
  const { sections, step, nifti } = series.header;
  const isPicture = /TIFF|PNG|JPEG/.test(series.format);
  return {
    ...series,
    isPicture,
    header: options.along === 'time' ? { step, nifti } : { sections: sections ?? {}, nifti },
  };
}

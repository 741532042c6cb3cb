// TIFF and BigTIFF. libvips applies colour tables and inversions, and geotiff misreads long fields of big-endian files,
// so the directories are read here. docs/formats.md says what each kind of description adds.
import { diagonal } from '../../../../src-solver/image/matrix.js';
import type { ImageFile } from '../../files/byte-source.js';
import { Unreadable } from '../../files/file-errors.js';
import type { LargeIds } from '../../stored/large-ids.js';
import { LIMITS, checkSize } from '../../files/limits.js';
import { SeriesChoiceError } from '../../series-choice.js';
import type { ItkReading, Purpose, StoredImage } from '../../stored/stored-image.js';
import { tiffInItk } from '../picture-in-itk.js';
import { blocksOf } from './blocks.js';
import { type Directory, readDirectories } from './directories.js';
import { pageReader } from './page-reader.js';
import { type Page, formOf, pageOf } from './page.js';
import { type TiffSeries, seriesIn } from './series.js';
import type { Stack } from './stack.js';

interface TiffChoice {
  name: string;
  series?: string;
  as?: Purpose;
  slicesAreFrames?: 'always' | 'in-tiff';
}

function describe({ name, first, counts: { C, Z, T } }: Stack, level: number): string {
  const size = [first.width, first.height, ...(Z > 1 ? [Z] : [])].join(' × ');
  const parts = [
    name?.replaceAll(/\p{Cc}/gu, ' '),
    level > 0 && `level ${level}`,
    size,
    C > 1 && `${C} channels`,
    T > 1 && `${T} frames`,
  ];
  return parts.filter(Boolean).join(', ');
}

function isTooLarge({ first: { width, height }, counts }: Stack): boolean {
  return Math.max(width, height) > LIMITS.side || width * height * counts.Z > LIMITS.voxels;
}

/** Series count from 0, and "0.2" is level 2 of series 0. */
function choose(all: readonly TiffSeries[], { name, series: choice }: TiffChoice): Stack {
  const options = all.flatMap((levels, index) =>
    levels.map((stack, level) => ({ stack, level, id: level ? `${index}.${level}` : String(index) })),
  );
  const [[only, ...levels], second] = all;
  // The choice may be meant for the other image of a pair.
  if (options.length === 1 || (choice === undefined && !second && !isTooLarge(only))) return only;
  const named = options.filter(({ stack, level }) => choice !== undefined && level === 0 && stack.name === choice);
  const chosen = options.find(({ id }) => id === choice) ?? (named.length === 1 ? named[0] : undefined);
  if (chosen) return chosen.stack;
  const sizes = new Set(all.map(([{ first }]) => formOf(first))).size > 1 ? ', of different sizes or types' : '';
  let problem = `${name} holds ${all.length} series${sizes}.`;
  if (choice !== undefined) problem = `${name} has no single series "${choice}".`;
  else if (!second) problem = `${name} is too large at full resolution, but it holds ${levels.length} lower ones.`;
  const offered = options.filter(({ stack }) => !isTooLarge(stack));
  if (offered.length === 0) return only;
  throw new SeriesChoiceError(
    problem,
    offered.map(({ id, stack, level }) => ({ id, label: describe(stack, level) })),
  );
}

function withSlicesAsFrames(stack: Stack, { slicesAreFrames }: TiffChoice): Stack {
  const { counts, pageAt, spacing, frameSeconds, notes = [] } = stack;
  if (!slicesAreFrames || counts.T > 1 || counts.Z === 1) return stack;
  const seemsVolume = slicesAreFrames === 'in-tiff' && spacing && !frameSeconds;
  return {
    ...stack,
    counts: { C: counts.C, Z: 1, T: counts.Z },
    pageAt: ({ C, T }) => pageAt({ C, Z: T, T: 0 }),
    notes: seemsVolume ? [...notes, 'is calibrated as a volume, but its slices are taken for frames in time.'] : notes,
  };
}

/** The pages of one frame, by channel and slice, once each is known to be there. */
function pagesOf({ first, counts, pageAt }: Stack, T: number): Page[][] {
  return Array.from({ length: counts.C }, (_, C) =>
    Array.from({ length: counts.Z }, (__, Z) => {
      const page = pageAt({ C, Z, T });
      if (formOf(page) !== formOf(first))
        throw new Unreadable('has pages of different sizes or types within one image.');
      blocksOf(page);
      return page;
    }),
  );
}

function calibrateAll(volumes: readonly Float32Array[], { first, calibrate }: Stack): void {
  if (!calibrate) return;
  const table = new Float32Array(2 ** first.bits).map((_, value) => calibrate(value));
  for (const volume of volumes) for (let i = 0; i < volume.length; i++) volume[i] = table[volume[i]];
}

/** ITK takes all the pages of a file for slices, in the order that they are stored. */
function itkReading(stack: Stack, directories: readonly Directory[]): ItkReading {
  const [slices] = pagesOf(stack, 0);
  const { Orientation, ResolutionUnit, XResolution, YResolution } = stack.first.directory.fields;
  const areSlices =
    stack.counts.C * stack.counts.T === 1 &&
    slices.length === directories.length &&
    slices.every(({ directory }, at) => directory === directories[at]);
  if (!areSlices) return { obstacle: 'has pages that ITK does not tell apart as its description does' };
  if ((Orientation?.[0] ?? 1) !== 1) return { obstacle: 'is stored turned or mirrored, which ITK undoes only in part' };
  return tiffInItk(ResolutionUnit?.[0], [XResolution?.[0] ?? 0, YResolution?.[0] ?? 0]);
}

export async function openTiff(file: ImageFile, choice: TiffChoice): Promise<StoredImage> {
  const directories = await readDirectories(file);
  const all = await seriesIn(directories.map(pageOf));
  const framed = all.map((levels) => levels.map((level) => withSlicesAsFrames(level, choice)));
  const stack = choose(framed, choice);
  const { first, counts, calibrate } = stack;
  const reader = pageReader(first, stack.holdsMeasurements ?? false, choice.as);
  const size = [...reader.size, counts.Z];
  checkSize(size, reader.channels * counts.C, counts.T);
  const members = new Set(pagesOf(stack, 0).flatMap((pages) => pages.map(({ directory }) => directory.file.path)));

  async function readFrame(frame: number, largeIds?: LargeIds): Promise<Float32Array[]> {
    const volumes: Float32Array[] = [];
    for (const [channel, pages] of pagesOf(stack, frame).entries()) {
      for (const [slice, page] of pages.entries()) {
        (await reader.read(page, largeIds)).forEach((plane, sample) => {
          const at = channel * reader.channels + sample;
          if (plane.length !== size[0] * size[1])
            throw new Unreadable('is corrupt: a page is not of the size that it says.');
          if (pages.length === 1) volumes[at] = plane;
          else (volumes[at] ??= new Float32Array(plane.length * pages.length)).set(plane, slice * plane.length);
        });
      }
    }
    calibrateAll(volumes, stack);
    return volumes;
  }

  // ImageJ stores signed values as unsigned ones, with a calibration that takes 32,768 away.
  const isSigned = first.bits === 16 && calibrate?.(0) === -32_768 && calibrate(32_768) === 0;
  return {
    format: 'TIFF',
    type: isSigned ? 'int16' : reader.type,
    size,
    placement: { steps: diagonal(stack.spacing ?? [1, 1, 1]), origin: stack.origin ?? [0, 0, 0] },
    itk: itkReading(stack, directories),
    layout: counts.C > 1 ? 'channels' : reader.layout,
    frames: counts.T,
    framesAreSlices: !all.flat().includes(stack),
    frameStep: stack.frameSeconds ? { length: stack.frameSeconds, unit: 's' } : undefined,
    files: [...new Set([file.path, ...members])],
    unit: stack.unit,
    lengthUnit: stack.lengthUnit,
    notes: stack.notes,
    labels: counts.C === 1 && !calibrate ? reader.labels : undefined,
    readFrame,
  };
}

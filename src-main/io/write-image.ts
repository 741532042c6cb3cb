import { InputError } from '../../src-solver/support/errors.js';
import { isPlain } from '../../src-solver/image/calibration.js';
import type { Image } from '../../src-solver/image/image.js';
import { asVolume } from '../../src-solver/image/plane.js';
import { statisticsOf } from '../../src-solver/image/statistics.js';
import { type ByteStream, writeAtomically } from './files/atomic.js';
import { encodeMetaImage, encodeMetaImageFrames } from './formats/metaimage.js';
import { encodeMgh, encodeMghFrames } from './formats/mgh.js';
import { encodeNifti, encodeNiftiFrames } from './formats/nifti-writer.js';
import { encodeNrrd, encodeNrrdFrames } from './formats/nrrd.js';
import { encodePicture } from './formats/picture.js';
import { encodeTiff, encodeTiffFrames } from './formats/tiff/writer.js';
import { gzip, gzipStream } from './stored/gzip.js';
import { idStatistics, standIns } from './stored/large-ids.js';
import { fitToPicture } from './stored/picture-range.js';
import { INTEGER_RANGES, type SampleType, type WrittenType } from './stored/samples.js';
import type { Encoded, FramesToStore, ImageToStore, Layout, NiftiFields } from './stored/stored-image.js';

/** Channels on one grid, as `openImage` gives them. */
export interface MultiChannelImage {
  channels: readonly Image[];
  layout: Layout;
  /** Further fields for a NIfTI header. */
  nifti?: NiftiFields;
}

export interface WriteOptions {
  /** The type to store, float32 by default. Values are rounded to an integer type, unless they do not fit it. */
  type?: SampleType;
  /** Never change a value: take a wider type, or refuse a format that cannot hold them. For labels. */
  exact?: boolean;
}

interface Format {
  name: string;
  extension: RegExp;
  keepsGeometry: boolean;
  /** Set for formats that hold only 2D pictures of whole numbers up to this. */
  brightest?: number;
  encode(image: ImageToStore, path: string): Encoded | Promise<Encoded>;
  /** Set for formats that hold a time series. */
  encodeFrames?(frames: FramesToStore): ByteStream;
}

const FORMATS: Format[] = [
  {
    name: 'NIfTI',
    extension: /\.nii\.gz$/i,
    keepsGeometry: true,
    encode: (image) => gzip(encodeNifti(image)),
    encodeFrames: (frames) => gzipStream(encodeNiftiFrames(frames)),
  },
  { name: 'NIfTI', extension: /\.nii$/i, keepsGeometry: true, encode: encodeNifti, encodeFrames: encodeNiftiFrames },
  { name: 'NRRD', extension: /\.nrrd$/i, keepsGeometry: true, encode: encodeNrrd, encodeFrames: encodeNrrdFrames },
  {
    name: 'MetaImage',
    extension: /\.mha$/i,
    keepsGeometry: true,
    encode: encodeMetaImage,
    encodeFrames: encodeMetaImageFrames,
  },
  {
    name: 'MGH',
    extension: /\.mgz$/i,
    keepsGeometry: true,
    encode: (image, path) => gzip(encodeMgh(image, path)),
    encodeFrames: (frames) => gzipStream(encodeMghFrames(frames)),
  },
  { name: 'MGH', extension: /\.mgh$/i, keepsGeometry: true, encode: encodeMgh, encodeFrames: encodeMghFrames },
  { name: 'TIFF', extension: /\.tiff?$/i, keepsGeometry: false, encode: encodeTiff, encodeFrames: encodeTiffFrames },
  {
    name: 'PNG',
    extension: /\.png$/i,
    keepsGeometry: false,
    brightest: 65_535,
    encode: (image) => encodePicture(image, 'png'),
  },
  {
    name: 'JPEG',
    extension: /\.jpe?g$/i,
    keepsGeometry: false,
    brightest: 255,
    encode: (image) => encodePicture(image, 'jpeg'),
  },
];

/** The format that a file's name asks for. Call it early to refuse a name before any work is done. */
export function formatFor(path: string): Format {
  const format = FORMATS.find(({ extension }) => extension.test(path));
  if (format) return format;
  throw new InputError(
    `Cannot write ${path}: its name must end in .nii.gz, .nii, .nrrd, .mha, .mgz, .tif, .png or .jpg.`,
  );
}

function chooseType(planes: Float32Array[], { type, exact }: WriteOptions): WrittenType {
  // Labels from a 64-bit file, as numpy writes them, stay whole numbers.
  if (exact && type?.endsWith('int64')) return chooseType(planes, { type: 'int32', exact });
  if (!type || !Object.hasOwn(INTEGER_RANGES, type)) return 'float32';
  const integerType = type as keyof typeof INTEGER_RANGES;
  const [lowest, highest] = INTEGER_RANGES[integerType];
  const { min, max, missing, whole } = statisticsOf(...planes);
  return Math.round(min) >= lowest && Math.round(max) <= highest && !missing && (whole || !exact)
    ? integerType
    : 'float32';
}

/** The type that is asked for if it holds every id, and otherwise the narrowest that does. */
function typeForIds(planes: Float32Array[], ids: ReadonlyMap<number, number>, asked?: SampleType): SampleType {
  if (!statisticsOf(...planes).whole) return 'float64';
  const { min, max } = idStatistics(planes, ids);
  if (asked === 'float64' || asked === 'int64' || (asked === 'uint64' && min >= 0)) return asked;
  const candidates = asked === 'int32' ? (['int32', 'uint32'] as const) : (['uint32', 'int32'] as const);
  return candidates.find((type) => min >= INTEGER_RANGES[type][0] && max <= INTEGER_RANGES[type][1]) ?? 'int64';
}

function checkPicture(path: string, format: Format, { grid, planes, layout }: ImageToStore, exact: boolean): void {
  const refuse = (cause: string): never => {
    throw new InputError(`Cannot write ${path}: ${format.name} ${cause}. Use .nii.gz, .nrrd, .mha or .tif.`);
  };
  if (grid.size.length === 3) refuse('holds no volumes');
  if (layout === 'channels') refuse(`cannot hold ${planes.length} separate channels`);
  if (exact && format.name === 'JPEG') refuse('changes values');
}

/** A slice is stored as a volume that is one voxel thick, which is how every viewer can place it. */
export function toStore(
  format: Format,
  { channels, layout, nifti }: MultiChannelImage,
  options: WriteOptions,
): ImageToStore {
  const { grid, labels } = channels[0];
  const planes = channels.map(({ data }) => data);
  const ids = standIns(labels);
  const type = ids.size > 0 ? typeForIds(planes, ids, options.type) : chooseType(planes, options);
  return { grid: format.keepsGeometry && grid.plane ? asVolume(grid) : grid, planes, layout, type, labels, nifti };
}

export function lossesOf(
  path: string,
  format: Format,
  { grid, layout, labels }: ImageToStore,
  lost: string = 'spacing, origin and orientation',
): string[] {
  const losses: string[] = [];
  if (!format.keepsGeometry && !isPlain(grid))
    losses.push(`${path} does not keep the ${lost}. NIfTI, NRRD and MetaImage do.`);
  if (format.name !== 'NRRD' && !layout.startsWith('rgb') && labels?.some(({ name }) => name))
    losses.push(`${path} does not keep the names of the labels. A .seg.nrrd does.`);
  return losses;
}

/** The bytes of the file that `path` names, and sentences on whatever that format loses. */
export async function encodeImage(
  path: string,
  image: Image | MultiChannelImage,
  options: WriteOptions = {},
): Promise<{ bytes: Encoded; warnings: string[] }> {
  const format = formatFor(path);
  let stored = toStore(format, 'channels' in image ? image : { channels: [image], layout: 'grey' }, options);
  const exact = options.exact || standIns(stored.labels).size > 0;
  const warnings: string[] = [];
  if (format.brightest) {
    checkPicture(path, format, stored, exact);
    const { picture, window } = fitToPicture(stored, format.brightest);
    if (window && exact) {
      throw new InputError(`Cannot write ${path}: PNG holds only whole numbers from 0 to 65535. Use .nii.gz or .tif.`);
    }
    const [black, white] = window?.map((value) => Number(value.toPrecision(6))) ?? [];
    if (window)
      warnings.push(`${path} cannot hold these values, so they are scaled: black is ${black} and white is ${white}.`);
    stored = picture;
  }
  warnings.push(...lossesOf(path, format, stored));
  return { bytes: await format.encode(stored, path), warnings };
}

/** Writes in the format that the name says, and returns sentences on whatever that format loses. */
export async function writeImage(
  path: string,
  image: Image | MultiChannelImage,
  options: WriteOptions = {},
): Promise<string[]> {
  const { bytes, warnings } = await encodeImage(path, image, options);
  await writeAtomically(path, bytes);
  return warnings;
}

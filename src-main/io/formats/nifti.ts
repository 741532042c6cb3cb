// NIfTI-1 and -2, in one file or as a header and an image, and the Analyze 7.5 files that they grew from.
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { NIFTI1, NIFTI2 } from 'nifti-reader-js';
import { type Matrix, diagonal, product, scale, transpose } from '../../../src-solver/image/matrix.js';
import { type ImageFile, isGzip, openFile, plainHead, readBlock, readInOrder } from '../files/byte-source.js';
import { Unreadable } from '../files/file-errors.js';
import { type Placement, RAS_TO_LPS, fromQuaternion, scalePlacement } from '../stored/geometry.js';
import type { LargeIds } from '../stored/large-ids.js';
import { checkSize } from '../files/limits.js';
import { type SampleType, bytesPerSample, decodeSamples, rescale, splitChannels } from '../stored/samples.js';
import { PICTURE_LAYOUTS, type FrameStep, type StoredImage, shapeAsRead } from '../stored/stored-image.js';
import {
  COLOUR_CODES,
  DISPLACEMENT_INTENT,
  NIFTI1_BYTES,
  NIFTI2_BYTES,
  TIME_CODES,
  TYPE_CODES,
} from './nifti-codes.js';
import { fieldsIn } from './nifti-fields.js';
import { type NiftiForms, niftiInItk } from './nifti-in-itk.js';

type Header = NIFTI1 | NIFTI2;

/** The first of a hundred. */
const CIFTI_INTENTS = 3000;
/** Each pass over a gzipped file holds a few megabytes. */
const MOST_PASSES = 16;
const QFORM_CODE_AT = 252;
const MILLIMETRES_PER_UNIT: Record<number, number> = { 1: 1000, 3: 0.001 };

function parseHeader(head: Buffer): { header: Header; length: number } {
  const isVersion2 = head.readInt32LE(0) === NIFTI2_BYTES || head.readInt32BE(0) === NIFTI2_BYTES;
  const length = isVersion2 ? NIFTI2_BYTES : NIFTI1_BYTES;
  if (head.length < length) throw new Unreadable('is truncated: it ends within its NIfTI header.');
  const bytes = Buffer.alloc(length + 4);
  head.copy(bytes, 0, 0, length);
  const header = isVersion2 ? new NIFTI2() : new NIFTI1();
  // The library shows a NIfTI-1 file's sform only where its code is no lower than the qform's.
  if (!isVersion2) bytes.writeInt16LE(0, QFORM_CODE_AT);
  header.readHeader(bytes.buffer);
  if (!isVersion2) header.qform_code = head.readInt16LE(QFORM_CODE_AT);
  return { header, length };
}

function spacedAxes(axes: Matrix, { pixDims }: Header): Matrix {
  return axes.map((axis, index) => scale(axis, Math.abs(pixDims[index + 1]) || 1));
}

function qformOf(header: Header): Placement {
  const [x, y, z] = fromQuaternion([header.quatern_b, header.quatern_c, header.quatern_d]);
  const steps = spacedAxes([x, y, scale(z, header.pixDims[0] < 0 ? -1 : 1)], header);
  return { steps, origin: [header.qoffset_x, header.qoffset_y, header.qoffset_z] };
}

function sformOf({ affine }: Header): Placement {
  const columns = transpose(affine.slice(0, 3));
  return { steps: columns.slice(0, 3), origin: columns[3] };
}

function placementIn(header: Header, isAnalyze: boolean): Placement {
  const unit = (!isAnalyze && MILLIMETRES_PER_UNIT[header.xyzt_units & 7]) || 1;
  if (isAnalyze || (!header.sform_code && !header.qform_code)) {
    return { steps: spacedAxes(diagonal([unit, unit, unit]), header), origin: [0, 0, 0] };
  }
  return scalePlacement(header.sform_code ? sformOf(header) : qformOf(header), scale(RAS_TO_LPS, unit));
}

function formsIn(header: Header): NiftiForms {
  return {
    sform: header.sform_code ? sformOf(header) : undefined,
    sformCode: header.sform_code,
    qform: header.qform_code ? qformOf(header) : undefined,
    pixdim: header.pixDims.slice(1, 4),
    unit: MILLIMETRES_PER_UNIT[header.xyzt_units & 7] ?? 1,
    dimensions: Math.min(3, header.dims[0]),
  };
}

function sampleTypeOf({ datatypeCode }: Header): { type: SampleType; colours: number } {
  const colours = datatypeCode === COLOUR_CODES.rgb ? 3 : datatypeCode === COLOUR_CODES.rgba ? 4 : 1;
  const type = (Object.keys(TYPE_CODES) as SampleType[]).find((name) => TYPE_CODES[name] === datatypeCode);
  if (type || colours > 1) return { type: type ?? 'uint8', colours };
  const kind = [32, 1792, 2048].includes(datatypeCode) ? 'complex numbers' : `the NIfTI data type ${datatypeCode}`;
  throw new Unreadable(`holds ${kind}, which MongeReg does not read. Save it with real values.`);
}

/** The other file of a hdr/img pair, in any letter case and perhaps gzipped. */
export async function findPartner(path: string, extension: 'hdr' | 'img'): Promise<string | undefined> {
  const stem = basename(path).replace(/\.(hdr|img)(\.gz)?$/i, '');
  const names = (await readdir(dirname(path))).sort();
  const name = names.find(
    (other) =>
      other.startsWith(stem) && [`.${extension}`, `.${extension}.gz`].includes(other.slice(stem.length).toLowerCase()),
  );
  return name && join(dirname(path), name);
}

async function openPairedData(header: ImageFile): Promise<ImageFile> {
  const path = await findPartner(header.path, 'img');
  if (!path) throw new Unreadable('is only a header, and its .img file is missing. Keep the two together.');
  return openFile(path);
}

function frameStepOf({ pixDims, xyzt_units: units }: Header): FrameStep | undefined {
  const unit = (['s', 'ms', 'µs'] as const).find((name) => TIME_CODES[name] === (units & 56));
  return pixDims[4] > 0 && pixDims[4] < Infinity ? { length: pixDims[4], unit } : undefined;
}

function shapeOf({ dims }: Header): number[] {
  if (dims[0] < 1 || dims[0] > 7) throw new Unreadable(`is corrupt: its header claims ${dims[0]} dimensions.`);
  return dims.slice(1).map((length, axis) => (axis < dims[0] ? length : 1));
}

export async function openNifti(file: ImageFile, slicesAreFrames?: boolean): Promise<StoredImage> {
  const { header, length: headerBytes } = parseHeader(plainHead(file));
  const isAnalyze = !/^n[i+][12]/.test(header.magic);
  const isPair = !header.magic.startsWith('n+');
  if (!isAnalyze && Math.floor(header.intent_code / 100) === CIFTI_INTENTS / 100)
    throw new Unreadable('is a CIFTI table, not an image.');
  const { type, colours } = sampleTypeOf(header);
  const shape = shapeOf(header);
  const { size, frames, framesAreSlices } = shapeAsRead(shape.slice(0, 3), shape[3], slicesAreFrames);
  const components = product(shape.slice(4));
  checkSize(size, colours * components, frames);
  const offset = isPair ? header.vox_offset : header.vox_offset || headerBytes + 4;
  if (!Number.isInteger(offset) || offset < (isPair ? 0 : headerBytes)) {
    throw new Unreadable(`is corrupt: its header says that the data starts at byte ${offset}.`);
  }
  const data = isPair ? await openPairedData(file) : file;
  const volumeBytes = product(size) * colours * bytesPerSample(type);
  const length = volumeBytes * frames * components;
  // The first pixels of a bare .img can look like gzip's signature.
  const compressed = isGzip(data.head) && (!isPair || /\.gz$/i.test(data.path));
  // All frames of one component come before the next, so in a series each has a pass of its own over the file.
  const together = frames > 1 && (!compressed || components <= MOST_PASSES) ? 1 : components;
  const blocks = Array.from({ length: components / together }, () => ({
    file: data,
    start: 0,
    compressed,
    skip: offset,
    length,
  }));
  const isScaled = colours === 1 && Number.isFinite(header.scl_slope) && header.scl_slope !== 0;
  const [slope, intercept] = isScaled ? [header.scl_slope, header.scl_inter || 0] : [1, 0];

  async function readFrame(frame: number, largeIds?: LargeIds): Promise<Float32Array[]> {
    const span = ((together - 1) * frames + 1) * volumeBytes;
    const parts: Buffer[] = [];
    for (const [part, block] of blocks.entries())
      parts.push(await readBlock(block, (part * frames + frame) * volumeBytes, span));
    return Array.from({ length: components }, (_, component) => {
      const start = (component % together) * frames * volumeBytes;
      const samples = parts[Math.floor(component / together)].subarray(start, start + volumeBytes);
      const values = decodeSamples(
        samples,
        type,
        !header.littleEndian,
        slope === 1 && !intercept ? largeIds : undefined,
      );
      rescale(values, slope, intercept);
      return splitChannels(values, colours);
    }).flat();
  }

  return {
    format: isAnalyze ? 'Analyze' : 'NIfTI',
    type,
    size,
    placement: placementIn(header, isAnalyze),
    itk: isAnalyze ? undefined : niftiInItk(formsIn(header)),
    layout: components > 1 ? 'channels' : PICTURE_LAYOUTS[colours - 1],
    frames,
    framesAreSlices,
    frameStep: frameStepOf(header),
    nifti: isAnalyze ? undefined : fieldsIn(header, components > 1),
    readInOrder() {
      const ends = blocks.map(readInOrder);
      return () => ends.forEach((end) => end());
    },
    files: isPair ? [file.path, data.path] : [file.path],
    notes: isAnalyze ? ['is an Analyze file, which does not record left and right. Check its orientation.'] : [],
    vectorSigns: header.intent_code === DISPLACEMENT_INTENT ? RAS_TO_LPS : undefined,
    isDisplacement: header.intent_code === DISPLACEMENT_INTENT && components > 1,
    readFrame,
  };
}

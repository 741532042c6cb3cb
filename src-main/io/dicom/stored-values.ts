// The numbers that a frame stores, before anything gives them a meaning.
import dicomParser, { type Element } from 'dicom-parser';
import { Unreadable } from '../files/file-errors.js';
import { truncated } from '../files/limits.js';
import { bytesPerSample, decodeSamples, splitChannels } from '../stored/samples.js';
import { decompressFrame } from './compressed.js';
import { type Dicom, pixelElement } from './dataset.js';
import type { PixelFormat } from './pixel-format.js';
import { SYNTAX } from './tags.js';

function valuesPerFrame({ width, height, samples, photometric }: PixelFormat): number {
  return width * height * (photometric === 'YBR_FULL_422' ? 2 : samples);
}

/** Refuses a header that claims more than its file can hold, before anything is allocated for it. */
export function checkPixelLength({ data, syntax }: Dicom, format: PixelFormat, fileLength: number): void {
  const pixels = pixelElement(data);
  const needed = Math.ceil((valuesPerFrame(format) * format.frames * format.bitsAllocated) / 8);
  if (pixels?.hadUndefinedLength) {
    // Each fragment has a header of eight bytes.
    if (8 * format.frames > fileLength) throw truncated(needed, fileLength);
    return;
  }
  const held = Math.min(pixels?.length ?? 0, syntax === SYNTAX.deflated ? Infinity : fileLength);
  if (held < needed) throw truncated(needed, held);
}

/** Two pixels share their chroma: Y₁ Y₂ Cb Cr. */
function expandChroma(values: Float32Array): Float32Array[] {
  const [first, second, blue, red] = splitChannels(values, 4);
  const expanded = (even: Float32Array, odd: Float32Array): Float32Array =>
    Float32Array.from({ length: 2 * even.length }, (_, i) => (i % 2 ? odd : even)[i >> 1]);
  return [expanded(first, second), expanded(blue, blue), expanded(red, red)];
}

function nativeFrame({ data, syntax }: Dicom, pixels: Element, format: PixelFormat, frame: number): Float32Array[] {
  const count = valuesPerFrame(format);
  const needed = Math.ceil((count * format.frames * format.bitsAllocated) / 8);
  let bytes = data.byteArray.subarray(pixels.dataOffset, pixels.dataOffset + pixels.length);
  if (bytes.length < needed) throw truncated(needed, bytes.length);
  const isBigEndian = syntax === SYNTAX.bigEndian;
  if (isBigEndian && format.bitsAllocated <= 8 && pixels.vr === 'OW') bytes = Buffer.from(bytes).swap16();
  if (format.bitsAllocated === 1) {
    const bits = new Float32Array(count);
    for (let i = 0, at = frame * count; i < count; i++, at++) bits[i] = (bytes[Math.floor(at / 8)] >> (at % 8)) & 1;
    return [bits];
  }
  const length = count * bytesPerSample(format.type);
  const values = decodeSamples(
    new Uint8Array(bytes.subarray(frame * length, (frame + 1) * length)),
    format.type,
    isBigEndian,
  );
  if (format.photometric === 'YBR_FULL_422') return expandChroma(values);
  return splitChannels(values, format.samples, format.isPlanar ? count / format.samples : 1);
}

/** The other bits may hold an overlay, and a signed value need not be extended into them. */
function keepStoredBits(values: Float32Array, { bitsStored, bitsAllocated, highBit, isSigned }: PixelFormat): void {
  if (bitsStored === bitsAllocated || bitsAllocated > 16) return;
  const [up, down] = [31 - highBit, 32 - bitsStored];
  for (let i = 0; i < values.length; i++) values[i] = isSigned ? (values[i] << up) >> down : (values[i] << up) >>> down;
}

/** One array for each sample. */
export async function storedValues(dicom: Dicom, format: PixelFormat, frame: number): Promise<Float32Array[]> {
  const pixels = pixelElement(dicom.data);
  if (!pixels) throw new Unreadable('is truncated: it ends before its pixels.');
  if (pixels.hadUndefinedLength && !pixels.encapsulatedPixelData) {
    // Under a header without types, which some writers give compressed pixels, the parser does not find the fragments.
    const { littleEndianByteArrayParser: parser, ByteStream } = dicomParser;
    dicomParser.findEndOfEncapsulatedElement(
      new ByteStream(parser, dicom.data.byteArray, pixels.dataOffset),
      pixels,
      [],
    );
  }
  let planes: Float32Array[];
  if (pixels.encapsulatedPixelData) {
    const { bytes, isPlanar } = await decompressFrame(dicom, pixels, format, frame);
    planes = splitChannels(
      decodeSamples(bytes, format.type),
      format.samples,
      isPlanar ? format.width * format.height : 1,
    );
  } else {
    planes = nativeFrame(dicom, pixels, format, frame);
  }
  for (const plane of planes) keepStoredBits(plane, format);
  return planes;
}

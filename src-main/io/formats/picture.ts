// PNG and JPEG, through libvips.
import type { Channels, SharpOptions } from 'sharp';
import { type ImageFile, readWhole } from '../files/byte-source.js';
import { Unreadable, decoding } from '../files/file-errors.js';
import { PICTURE_PLACEMENT } from '../stored/geometry.js';
import { DEFLATE_RATIO, checkSize } from '../files/limits.js';
import { decodeSamples, encodeSamples, interleave, splitChannels } from '../stored/samples.js';
import { loadSharp } from '../sharp.js';
import {
  type Encoded,
  type ImageToStore,
  PICTURE_LAYOUTS,
  type Purpose,
  type StoredImage,
} from '../stored/stored-image.js';
import { pictureInItk } from './picture-in-itk.js';
import { encodeIndexedPng, splitPalette } from './indexed-png.js';

/** Values are measurements, so no colour profile may change them, and a decoder's warning means lost pixels. */
const STRICT = { failOn: 'warning', limitInputPixels: false, ignoreIcc: true, autoOrient: true } as const;

/** Each 8 × 8 block of a JPEG takes a bit at least. */
const JPEG_PIXELS_PER_BYTE = 512;

/** Grey, grey and alpha, RGB or RGBA, in 8 bits or if `isDeep` in 16. */
export async function decodePicture(
  source: Buffer | string,
  format: string,
  channels: number,
  isDeep: boolean,
  options: SharpOptions = {},
): Promise<Float32Array[]> {
  // sharp drops the alpha of a grey image that leaves as grey.
  const space = channels === 1 ? (isDeep ? 'grey16' : 'b-w') : isDeep ? 'rgb16' : 'srgb';
  const decoder = loadSharp()(source, { ...STRICT, ...options })
    .toColourspace(space)
    .raw({ depth: isDeep ? 'ushort' : 'uchar' });
  const { data, info } = await decoding(`${format} data`, () => decoder.toBuffer({ resolveWithObject: true }));
  const planes = splitChannels(decodeSamples(data, isDeep ? 'uint16' : 'uint8'), info.channels);
  return channels === 2 ? [planes[0], planes[info.channels - 1]] : planes.slice(0, channels);
}

export async function openPicture(file: ImageFile, format: 'PNG' | 'JPEG', as?: Purpose): Promise<StoredImage> {
  const bytes = await readWhole(file);
  const sharp = loadSharp();
  const header = await decoding(`${format} header`, () => sharp(bytes, STRICT).metadata());
  const size = [header.autoOrient.width, header.autoOrient.height, 1];
  const isGrey = header.channels < 3;
  const channels = (isGrey ? 1 : 3) + Number(header.hasAlpha);
  checkSize(size, channels);
  const pixelsPerByte = format === 'JPEG' ? JPEG_PIXELS_PER_BYTE : (8 * DEFLATE_RATIO) / (header.bitsPerSample ?? 1);
  if (size[0] * size[1] > bytes.length * pixelsPerByte) {
    throw new Unreadable(`is truncated or corrupt: ${bytes.length} bytes cannot hold ${size[0]} × ${size[1]} pixels.`);
  }
  const isDeep = header.depth === 'ushort';
  const type = isDeep ? 'uint16' : 'uint8';
  const readFrame = (): Promise<Float32Array[]> => decodePicture(bytes, format, channels, isDeep);
  const layout = PICTURE_LAYOUTS[channels - 1];
  const picture: StoredImage = {
    format,
    type,
    size,
    placement: PICTURE_PLACEMENT,
    itk: pictureInItk(bytes, format, size, header.orientation),
    layout,
    frames: 1,
    files: [file.path],
    readFrame,
  };
  const indexed = as && format === 'PNG' ? splitPalette(bytes) : undefined;
  if (!indexed) return picture;
  const [indices] = await decodePicture(indexed.indices, format, 3, false);
  const used = new Set(indices);
  // An optimiser orders a palette as it likes, so a mask that has black is outside where it is black.
  const hasBlack = indexed.palette.some(({ id, colour }) => used.has(id) && !colour?.some(Boolean));
  if (as === 'mask' && hasBlack) return picture;
  return { ...picture, layout: 'grey', labels: indexed.palette, readFrame: async () => [indices] };
}

/** The type is uint8, or for PNG uint16. */
export async function encodePicture(
  { grid, planes, type, labels }: ImageToStore,
  format: 'png' | 'jpeg',
): Promise<Encoded> {
  const isIndexed = format === 'png' && planes.length === 1 && type === 'uint8' && labels?.some(({ colour }) => colour);
  if (isIndexed) return encodeIndexedPng(grid.size[0], planes[0], labels!);
  const { buffer } = encodeSamples(interleave(planes), type);
  const isDeep = type === 'uint16';
  const raw = { width: grid.size[0], height: grid.size[1], channels: planes.length as Channels };
  const picture = loadSharp()(isDeep ? new Uint16Array(buffer) : new Uint8Array(buffer), {
    raw,
    limitInputPixels: false,
  });
  picture.toColourspace(planes.length < 3 ? (isDeep ? 'grey16' : 'b-w') : isDeep ? 'rgb16' : 'srgb');
  const encoder = format === 'png' ? picture.png() : picture.jpeg({ quality: 95, chromaSubsampling: '4:4:4' });
  return [await encoder.toBuffer()];
}

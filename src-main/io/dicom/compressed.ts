// Encapsulated pixel data, through the codecs of dcmjs-codecs: IJG, CharLS and OpenJPEG as WebAssembly.
import { createRequire } from 'node:module';
import type * as Codecs from 'dcmjs-codecs';
import type { Element, Fragment } from 'dicom-parser';
import { lazy } from '../../../src-solver/support/lazy.js';
import { Unreadable, decoding } from '../files/file-errors.js';
import type { Dicom } from './dataset.js';
import type { PixelFormat } from './pixel-format.js';

const CODECS = [
  { name: 'RLE', syntax: /^1\.2\.840\.10008\.1\.2\.5$/, decoder: 'decodeRle' },
  { name: 'JPEG', syntax: /^1\.2\.840\.10008\.1\.2\.4\.(5[01357]|70)$/, decoder: 'decodeJpeg' },
  { name: 'JPEG-LS', syntax: /^1\.2\.840\.10008\.1\.2\.4\.8[01]$/, decoder: 'decodeJpegLs' },
  { name: 'JPEG 2000', syntax: /^1\.2\.840\.10008\.1\.2\.4\.(9[01]|20[123])$/, decoder: 'decodeJpeg2000' },
] as const;

const UNSUPPORTED: [syntax: RegExp, name: string][] = [
  [/\.1\.2\.4\.10[0-8](\.1)?$/, 'an MPEG video codec'],
  [/\.1\.2\.4\.11[0-2]$/, 'JPEG XL'],
  [/\.1\.2\.4\.9[23]$/, 'JPEG 2000 Part 2'],
  [/\.1\.2\.4\.[56]\d$/, 'a retired JPEG process'],
  [/\.1\.2\.8\.1$/, 'deflate, frame by frame'],
];

const START_OF_FRAME = [0xc0, 0xc1, 0xc2, 0xc3, 0xf7];
const JPEG_2000_START = Buffer.from([0xff, 0x4f, 0xff, 0x51]);
const END_MARKER = Buffer.from([0xff, 0xd9]);
const MOST_PADDING_BYTES = 16;

const loadCodecs = lazy(() => createRequire(import.meta.url)('dcmjs-codecs') as typeof Codecs);

let starting: Promise<void> | undefined;

/** A failure can leave the codecs' memory in disorder, so that sound files fail too. The next frame starts them anew. */
async function runDecoder(
  decoder: (typeof CODECS)[number]['decoder'],
  context: Codecs.Context,
): Promise<Codecs.Context> {
  const { NativeCodecs } = loadCodecs();
  while (starting || !NativeCodecs.isInitialized()) {
    await (starting ??= NativeCodecs.initializeAsync().finally(() => (starting = undefined)));
  }
  try {
    return NativeCodecs[decoder](context, { convertColorspaceToRgb: false });
  } catch (error) {
    NativeCodecs.release();
    throw error;
  }
}

export interface FrameBytes {
  /** Little-endian. */
  bytes: Uint8Array;
  isPlanar: boolean;
}

function startsStream(bytes: Uint8Array, { position }: Fragment): boolean {
  return bytes[position] === 0xff && [0xd8, 0x4f].includes(bytes[position + 1]);
}

function frameStream(
  bytes: Uint8Array,
  { fragments = [], basicOffsetTable = [] }: Element,
  frames: number,
  frame: number,
): Buffer {
  const offsets = new Set(basicOffsetTable);
  const isFirst = (fragment: Fragment, index: number): boolean => {
    if (index === 0 || fragments.length === frames) return true;
    return frames > 1 && (offsets.size === frames ? offsets.has(fragment.offset) : startsStream(bytes, fragment));
  };
  const starts = fragments.flatMap((fragment, index) => (isFirst(fragment, index) ? [index] : []));
  const parts = fragments.slice(starts[frame], starts[frame + 1]);
  if (starts.length !== frames || parts.some(({ position, length }) => position + length > bytes.length)) {
    throw new Unreadable('is truncated or corrupt: some of its compressed frames are missing or cut short.');
  }
  return Buffer.concat(parts.map(({ position, length }) => bytes.subarray(position, position + length)));
}

/** The width and height that a JPEG, JPEG-LS or JPEG 2000 stream gives for itself. */
function streamSize(stream: Buffer): number[] {
  if (stream[0] !== 0xff || stream[1] !== 0xd8) {
    const at = stream.indexOf(JPEG_2000_START);
    return [8, 12].map((extent) => stream.readUInt32BE(at + extent) - stream.readUInt32BE(at + extent + 8));
  }
  let at = 2;
  while (!START_OF_FRAME.includes(stream[at + 1])) at += stream[at + 1] === 0xff ? 1 : 2 + stream.readUInt16BE(at + 2);
  return [stream.readUInt16BE(at + 7), stream.readUInt16BE(at + 5)];
}

/** The decoders would fill a stream that is cut short with grey, and pour one of another shape into the header's. */
function checkStream(stream: Buffer, { width, height }: PixelFormat): void {
  if (!stream.subarray(-MOST_PADDING_BYTES).includes(END_MARKER)) throw new Error('No end marker.');
  if (streamSize(stream).join() !== [width, height].join()) throw new Error('Another size than the header says.');
}

export async function decompressFrame(
  { data, syntax }: Dicom,
  pixels: Element,
  format: PixelFormat,
  frame: number,
): Promise<FrameBytes> {
  const codec = CODECS.find((candidate) => candidate.syntax.test(syntax));
  if (!codec) {
    const name = UNSUPPORTED.find(([pattern]) => pattern.test(syntax))?.[1] ?? 'an unknown method';
    throw new Unreadable(`is compressed with ${name} (transfer syntax ${syntax}), which MongeReg does not read.`);
  }
  const stream = frameStream(data.byteArray, pixels, format.frames, frame);
  const { Context } = loadCodecs();
  return decoding(`${codec.name} data`, async () => {
    if (codec.name !== 'RLE') checkStream(stream, format);
    const context = new Context({
      width: format.width,
      height: format.height,
      bitsAllocated: format.bitsAllocated,
      bitsStored: format.bitsStored,
      samplesPerPixel: format.samples,
      pixelRepresentation: codec.name === 'JPEG' ? 0 : Number(format.isSigned),
      planarConfiguration: 0,
      photometricInterpretation: format.photometric,
      encodedBuffer: stream,
    });
    const decoded = await runDecoder(codec.decoder, context);
    const bytes = decoded.getDecodedBuffer() ?? new Uint8Array();
    const surplus = bytes.length - (format.width * format.height * format.samples * format.bitsAllocated) / 8;
    if (surplus < 0 || surplus > 1) throw new Error('The stream has another size than the header says.');
    return { bytes: bytes.subarray(0, bytes.length - surplus), isPlanar: decoded.getPlanarConfiguration() === 1 };
  });
}

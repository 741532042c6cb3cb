// Siemens and UIH scanners can store a volume as one picture, with its slices as tiles in rows.
import type { DataSet } from 'dicom-parser';
import { type Vector, add, dot, scale } from '../../../src-solver/image/matrix.js';
import { Unreadable } from '../files/file-errors.js';
import { cross } from '../stored/geometry.js';
import { itemsOf, numbersOf, privateTag, privateValues } from './attributes.js';
import type { FrameGeometry } from './frame-geometry.js';
import type { PixelFormat } from './pixel-format.js';
import { BLOCK, TAG } from './tags.js';

/** In pixels of the stored picture. */
export interface Tile {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Mosaic {
  /** None if the header no longer says how many there are. */
  tiles: { tile: Tile; position: Vector }[];
  note?: string;
}

/** A CSA entry is a name, five more fields and its items. An item is four lengths and a text, padded to four bytes. */
const CSA = { itemCount: 76, entry: 84, itemLength: 4, item: 16 };

/** The numbers of one entry in Siemens' CSA image header. */
function csaValues(data: DataSet, name: string): number[] {
  const element = data.elements[privateTag(data, BLOCK.siemensCsa, '10') ?? ''];
  if (!element) return [];
  const bytes = Buffer.from(data.byteArray.subarray(element.dataOffset, element.dataOffset + element.length));
  const entry = bytes.indexOf(`${name}\0`);
  if (entry < 0 || entry + CSA.entry > bytes.length) return [];
  const values: number[] = [];
  let at = entry + CSA.entry;
  for (let left = bytes.readInt32LE(entry + CSA.itemCount); left > 0 && at + CSA.item <= bytes.length; left--) {
    const length = bytes.readUInt32LE(at + CSA.itemLength);
    values.push(Number.parseFloat(bytes.toString('latin1', at + CSA.item, at + CSA.item + length)));
    at += CSA.item + 4 * Math.ceil(length / 4);
  }
  return values.filter(Number.isFinite);
}

function tilesOf({ width, height }: PixelFormat, count: number, columns: number, rows: number): Tile[] {
  const size = { width: Math.floor(width / columns), height: Math.floor(height / rows) };
  if (![count, size.width, size.height].every((length) => Number.isInteger(length) && length > 0)) {
    throw new Unreadable(`is corrupt: its ${width} × ${height} pixels cannot be a mosaic of ${count} slices.`);
  }
  return Array.from({ length: count }, (_, index) => ({
    ...size,
    left: (index % columns) * size.width,
    top: Math.floor(index / columns) * size.height,
  }));
}

/** Its position is that of the whole picture, laid with its centre on the centre of the first slice. */
function siemensMosaic(data: DataSet, format: PixelFormat, geometry: FrameGeometry): Mosaic | undefined {
  const count = csaValues(data, 'NumberOfImagesInMosaic')[0] || privateValues(data, BLOCK.siemensMr, '0a', 'US')[0];
  if (!count) return undefined;
  const side = Math.ceil(Math.sqrt(count));
  const tiles = tilesOf(format, count, side, side);
  const { axes, position = [0, 0, 0], spacing = [1, 1], thickness = 1 } = geometry;
  const margins = [format.width, format.height].map((length) => length - length / side);
  const first = margins.reduce(
    (corner, margin, axis) => add(corner, scale(axes[axis], (margin * spacing[axis]) / 2)),
    position,
  );
  const normal = cross(axes[0], axes[1]);
  const stated = csaValues(data, 'SliceNormalVector');
  const step = stated.length === 3 && dot(stated, normal) < 0 ? -thickness : thickness;
  return {
    tiles: tiles.map((tile, index) => ({ tile, position: add(first, scale(normal, index * step)) })),
    note:
      stated.length !== 3
        ? 'is a mosaic that has lost the direction in which its slices run, so it may be mirrored. Check its sides.'
        : format.width % side || format.height % side
          ? `is a mosaic that was resized, so that its ${count} slices no longer divide it. They may be out of place.`
          : undefined,
  };
}

function uihMosaic(data: DataSet, format: PixelFormat, geometry: FrameGeometry): Mosaic | undefined {
  const items = itemsOf(data, privateTag(data, BLOCK.uih, '51') ?? '');
  const count = privateValues(data, BLOCK.uih, '50', 'DS')[0] || items.length;
  if (!count) return undefined;
  const columns = Math.ceil(Math.sqrt(count));
  const { axes, position = [0, 0, 0], thickness = 1 } = geometry;
  const stated = items.map((item) => numbersOf(item, TAG.position, 3));
  const isStated = stated.length === count && stated.every(Boolean);
  return {
    tiles: tilesOf(format, count, columns, Math.ceil(count / columns)).map((tile, index) => ({
      tile,
      position: isStated
        ? stated[index]!.slice(0, 3)
        : add(position, scale(cross(axes[0], axes[1]), index * thickness)),
    })),
    note: isStated
      ? undefined
      : 'is a mosaic that has lost the positions of its slices. Check its place and its sides.',
  };
}

export function mosaicOf(data: DataSet, format: PixelFormat, geometry: FrameGeometry): Mosaic | undefined {
  const type = data.string(TAG.imageType)?.split('\\') ?? [];
  const isMarked = type.includes('MOSAIC') || type.includes('VFRAME');
  if (!isMarked || format.frames > 1) return undefined;
  const note = 'is a mosaic whose header no longer says how many slices it has, so it is read as one picture of tiles.';
  return (type.includes('MOSAIC') ? siemensMosaic : uihMosaic)(data, format, geometry) ?? { tiles: [], note };
}

export function cutTile(plane: Float32Array, stride: number, { left, top, width, height }: Tile): Float32Array {
  const values = new Float32Array(width * height);
  for (let row = 0, from = top * stride + left; row < height; row++, from += stride)
    values.set(plane.subarray(from, from + width), row * width);
  return values;
}

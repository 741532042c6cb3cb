// What ImageJ and OME put in a TIFF's description: how its pages are ordered, and the size of its voxels.
import type { Vector } from '../../../src-solver/image/matrix.js';
import { Unreadable } from '../file-errors.js';
import { millimetresPer } from '../geometry.js';

type Axis = 'C' | 'Z' | 'T';

export interface TiffStack {
  counts: Record<Axis, number>;
  /** Fastest first. */
  order: string;
  /** Millimetres. */
  spacing?: Vector;
}

function fromImageJ(description: string, pages: number, pixelsPerUnit: Vector): TiffStack {
  const entry = (name: string): string | undefined => new RegExp(`^${name}=(.*)$`, 'm').exec(description)?.[1];
  const [C, T] = [Number(entry('channels') ?? 1), Number(entry('frames') ?? 1)];
  const Z = Number(entry('slices') ?? Number(entry('images') ?? pages) / (C * T));
  const unit = millimetresPer(entry('unit')?.replace('\\u00B5', 'µ'));
  const steps = [...pixelsPerUnit.map((density) => 1 / density), Math.abs(Number(entry('spacing') ?? 1))];
  return { counts: { C, Z, T }, order: 'CZT', spacing: unit ? steps.map((step) => step * unit) : undefined };
}

function fromOme(description: string, samplesPerPixel: number): TiffStack {
  const pixels = /<(?:\w+:)?Pixels\b[^>]*>/.exec(description)?.[0] ?? '';
  const entry = (name: string): string | undefined => new RegExp(`\\b${name}="([^"]*)"`).exec(pixels)?.[1];
  const [C, Z, T] = ['C', 'Z', 'T'].map((axis) => Number(entry(`Size${axis}`) ?? 1));
  const [x, y, z] = ['X', 'Y', 'Z'].map(
    (axis) => Number(entry(`PhysicalSize${axis}`)) * (millimetresPer(entry(`PhysicalSize${axis}Unit`) ?? 'µm') ?? NaN),
  );
  return {
    counts: { C: Math.ceil(C / samplesPerPixel), Z, T },
    order: entry('DimensionOrder')?.slice(2) ?? 'CZT',
    spacing: x > 0 && y > 0 ? [x, y, z || x] : undefined,
  };
}

export function stackOf(description: string, pages: number, samplesPerPixel: number, pixelsPerUnit: Vector): TiffStack {
  let stack: TiffStack = { counts: { C: 1, Z: pages, T: 1 }, order: 'CZT' };
  if (description.startsWith('ImageJ=')) stack = fromImageJ(description, pages, pixelsPerUnit);
  else if (/<(\w+:)?OME\b/.test(description)) stack = fromOme(description, samplesPerPixel);
  const promised = stack.counts.C * stack.counts.Z * stack.counts.T;
  if (promised !== pages)
    throw new Unreadable(`is truncated or only a part of a set: it describes ${promised} pages, and holds ${pages}.`);
  return stack;
}

export function pageNumber({ counts, order }: TiffStack, at: Record<Axis, number>): number {
  return ([...order] as Axis[]).reduceRight((page, axis) => page * counts[axis] + at[axis], 0);
}

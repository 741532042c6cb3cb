// The fields that make a NRRD a segmentation of 3D Slicer. Segments that overlap lie in layers, along a "list" axis.
import { size3 } from '../../../src-solver/image/grid.js';
import type { ImageToStore, StoredLabel } from '../stored/stored-image.js';

export interface Segment extends StoredLabel {
  layer: number;
  /** Its number within its layer, which a segment of another layer may have too. */
  stored: number;
  /** Before Slicer 4.11, each segment had a layer to itself, in which any value but 0 belongs to it. */
  fillsLayer: boolean;
}

function colourFrom(text: string = ''): number[] | undefined {
  const shares = text.trim().split(/\s+/).map(Number);
  const isColour = shares.length === 3 && shares.every((share) => share >= 0 && share <= 1);
  return isColour ? shares.map((share) => Math.round(255 * share)) : undefined;
}

/** A segment keeps its number as its id, unless an earlier one has it. Then it takes the next above all others. */
export function segmentsIn(lines: readonly string[]): Segment[] {
  const fields = new Map<number, Map<string, string>>();
  for (const line of lines) {
    const [, index, key, value] = /^Segment(\d+)_(\w+):=(.*)$/.exec(line) ?? [];
    if (!key) continue;
    const text = value.replaceAll(/\\([n\\])/g, (_, letter: string) => (letter === 'n' ? ' ' : letter));
    fields.set(Number(index), (fields.get(Number(index)) ?? new Map<string, string>()).set(key, text));
  }
  const segments = [...fields]
    .sort(([a], [b]) => a - b)
    .map(([index, entries]) => ({
      name: entries.get('Name'),
      colour: colourFrom(entries.get('Color')),
      layer: Number(entries.get('Layer') ?? index),
      stored: Number(entries.get('LabelValue') ?? 1),
      fillsLayer: !entries.has('LabelValue'),
    }))
    .filter(({ layer, stored }) => Number.isInteger(layer) && Number.isInteger(stored));
  let highest = segments.reduce((max, { stored }) => Math.max(max, stored), 0);
  const taken = new Set<number>();
  return segments.map((segment) => {
    const id = taken.has(segment.stored) ? ++highest : segment.stored;
    taken.add(id);
    return { ...segment, id };
  });
}

/** Gives each segment of a layer its id, in place. */
export function numberSegments(values: Float32Array, layer: number, segments: readonly Segment[]): void {
  const own = segments.filter((segment) => segment.layer === layer);
  const filling = own.find(({ fillsLayer }) => fillsLayer);
  if (!filling && own.every(({ id, stored }) => id === stored)) return;
  const ids = new Map(own.map(({ id, stored }) => [stored, id]));
  for (let i = 0; i < values.length; i++) if (values[i]) values[i] = filling?.id ?? ids.get(values[i]) ?? values[i];
}

/** The header lines for labels that have names. */
export function segmentLines({ grid, planes, labels = [] }: ImageToStore): string[] {
  if (!labels.some(({ name }) => name)) return [];
  const held = planes.length > 1 ? planes.map((plane) => new Set(plane)) : [];
  const extent = size3(grid).map((length) => `0 ${length - 1}`);
  const lines = labels
    .filter(({ id }) => id !== 0)
    .flatMap(({ id, value, name = String(id), colour }, index) => {
      const entries = {
        ID: `Segment_${id}`,
        Name: name.replaceAll('\\', '\\\\').replaceAll(/\p{Cc}/gu, ' '),
        ...(colour && { Color: colour.map((level) => (level / 255).toFixed(6)).join(' ') }),
        LabelValue: id,
        Layer: Math.max(
          0,
          held.findIndex((values) => values.has(value)),
        ),
        Extent: extent.join(' '),
      };
      return Object.entries(entries).map(([key, text]) => `Segment${index}_${key}:=${text}`);
    });
  return [...lines, 'Segmentation_MasterRepresentation:=Binary labelmap'];
}

// From what a file stores to one label for each voxel.
import type { Label } from '../../src-solver/image/labels.js';
import type { LargeIds } from './stored/large-ids.js';
import type { StoredImage, StoredLabel } from './stored/stored-image.js';

/** How many overlapping pairs a warning names. */
const PAIRS_NAMED = 3;

/** What the file says of its labels, and every id that has a stand-in. */
export function labelsOf(described: readonly StoredLabel[] = [], largeIds?: LargeIds): Label[] | undefined {
  const named = described.map((label): Label => ({ ...label, value: largeIds?.hold(label.id) ?? label.id }));
  const ids = new Set(described.map(({ id }) => id));
  const labels = [...named, ...(largeIds?.labels() ?? []).filter(({ id }) => !ids.has(id))];
  return labels.length > 0 ? labels.sort((a, b) => a.id - b.id) : undefined;
}

export function hasLayers({ labels, layout }: StoredImage): boolean {
  return labels !== undefined && layout === 'channels';
}

/**
 * Lays the layers of a segmentation over each other. Where segments overlap the smaller one shows, so that an organ
 * is not lost under the body's outline, and `note` says so.
 */
export function mergeLayers(
  layers: readonly Float32Array[],
  labels: readonly Label[] = [],
): { merged: Float32Array; note?: string } {
  const sizes = new Map<number, number>();
  for (const layer of layers) for (const value of layer) if (value) sizes.set(value, (sizes.get(value) ?? 0) + 1);
  const merged = layers[0].slice();
  const covers = new Map<number, number>();
  for (const layer of layers.slice(1)) {
    layer.forEach((value, i) => {
      const other = merged[i];
      if (value === 0 || value === other) return;
      const wins = other === 0 || sizes.get(value)! < sizes.get(other)!;
      if (wins) merged[i] = value;
      if (other !== 0) covers.set(merged[i], wins ? other : value);
    });
  }
  if (covers.size === 0) return { merged };
  const title = (value: number): string => {
    const label = labels.find((candidate) => candidate.value === value);
    return label?.name ?? `label ${label?.id ?? value}`;
  };
  const pairs = [...covers].slice(0, PAIRS_NAMED).map(([top, under]) => `${title(top)} over ${title(under)}`);
  const note =
    `has segments that overlap (${pairs.join(', ')}${covers.size > PAIRS_NAMED ? ', …' : ''}). A shared voxel counts ` +
    `for the smaller one only. To keep a segment whole, choose its layer, 0 to ${layers.length - 1}, as the channel.`;
  return { merged, note };
}

/** Labels painted in 8-bit colours: each colour is a label, with the id 0xRRGGBB. Greys alone keep their values. */
export function labelsFromColours([red, green, blue, alpha]: readonly Float32Array[]): {
  values: Float32Array;
  labels?: Label[];
} {
  const isGrey = red.every((value, i) => value === green[i] && value === blue[i]);
  const values = red.map((value, i) =>
    alpha?.[i] === 0 ? 0 : isGrey ? value : (value << 16) | (green[i] << 8) | blue[i],
  );
  if (isGrey) return { values };
  const labels = [...new Set(values)].map((id) => ({
    id,
    value: id,
    name: `#${id.toString(16).padStart(6, '0')}`,
    colour: [id >> 16, (id >> 8) & 255, id & 255],
  }));
  return { values, labels: labels.sort((a, b) => a.id - b.id) };
}

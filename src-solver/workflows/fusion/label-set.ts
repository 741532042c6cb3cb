// The labels of several images, under one numbering.
import type { Grid } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { type Label, labelFinder } from '../../image/labels.js';
import { InputError } from '../../support/errors.js';

/** float32 holds every whole number up to this. Larger ids get stand-ins from here down. */
const LARGEST_EXACT = 2 ** 24;

export class LabelSet {
  private readonly byId = new Map<number, Label>();
  private readonly byName = new Map<string, { id: number; owner: string }>();
  private standIns = 0;

  /** The image with this set's values. Refuses one that numbers a named structure otherwise than an earlier image. */
  adopt(image: Image): Image {
    const labelOf = labelFinder(image.labels);
    const values = new Map([[0, 0]]);
    let [last, isSame] = [0, true];
    for (const value of image.data) {
      if (value === last || values.has((last = value))) continue;
      values.set(value, this.enter(labelOf(value), image));
      isSame &&= values.get(value) === value;
    }
    return { ...image, labels: undefined, data: isSame ? image.data : image.data.map((value) => values.get(value)!) };
  }

  /** In the order of their ids, without the background. */
  all(): Label[] {
    return [...this.byId.values()].sort((a, b) => a.id - b.id);
  }

  imageOf(grid: Grid, data: Float32Array): Image {
    const described = this.all().filter(({ id, value, name, colour }) => id !== value || name || colour);
    return { grid, data, ...(described.length > 0 && { labels: described }) };
  }

  private enter(label: Label, image: Image): number {
    this.checkName(label, image);
    const known = this.byId.get(label.id);
    const value = known?.value ?? (Math.abs(label.id) < LARGEST_EXACT ? label.id : LARGEST_EXACT - this.standIns++);
    this.byId.set(label.id, { ...label, ...known, value });
    return value;
  }

  /** Editors number segments in the order of drawing. */
  private checkName({ id, name }: Label, { name: owner = 'another label image', labels = [] }: Image): void {
    const key = name?.toLowerCase();
    if (!key || labels.filter((other) => other.name?.toLowerCase() === key).length > 1) return;
    const earlier = this.byName.get(key) ?? { id, owner };
    this.byName.set(key, earlier);
    if (earlier.id === id) return;
    throw new InputError(
      `"${name}" is label ${earlier.id} in ${earlier.owner} and label ${id} in ${owner}. Number the labels alike.`,
    );
  }
}

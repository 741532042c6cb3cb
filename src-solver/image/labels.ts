/** What a file says of one label. */
export interface Label {
  /** The number that the file gives it. */
  readonly id: number;
  /** The number in `Image.data`. It is `id`, unless that is too large for float32 and another stands in for it. */
  readonly value: number;
  readonly name?: string;
  /** Red, green and blue, from 0 to 255. */
  readonly colour?: readonly number[];
}

/** Finds the label for a value of an image's data. A value that is not listed is its own id. */
export function labelFinder(labels: readonly Label[] = []): (value: number) => Label {
  const byValue = new Map(labels.map((label) => [label.value, label]));
  return (value) => byValue.get(value) ?? { id: value, value };
}

/** An ordinary image has more values than this. So may a segmentation of cells. */
const MANY_VALUES = 5000;
/** Of labelled voxels, the share that repeat the one before. Cells 2 voxels wide give a half, and noise next to none. */
const LEAST_REPEATS = 1 / 3;

/** Whether so many different values are those of an ordinary image: labels come in patches. */
export function areTooScattered(values: Float32Array, different: number): boolean {
  if (different <= MANY_VALUES) return false;
  let [labelled, repeats] = [0, 0];
  for (let at = 1; at < values.length; at++) {
    if (values[at] === 0) continue;
    labelled++;
    if (values[at] === values[at - 1]) repeats++;
  }
  return repeats < LEAST_REPEATS * labelled;
}

/** "3 Liver", or "3" for a label without a name. */
export function labelTitle({ label, name }: { label: number; name?: string }): string {
  return name ? `${label} ${name}` : String(label);
}

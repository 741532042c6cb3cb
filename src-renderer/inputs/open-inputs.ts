import type { Source } from '../../src-shared/protocol/files.js';
import type { ImageChoice, ImageInfo, Role } from '../../src-shared/protocol/images.js';
import type { Space } from '../../src-shared/view/study.js';
import { sameGrid } from '../../src-solver/image/grid.js';
import { host } from '../host/host.js';
import { useShell } from '../state/shell-store.js';
import { ROLE_LABELS, useInputs } from '../state/inputs-store.js';
import { NO_MEASUREMENTS } from '../state/measurements-store.js';
import { isCancellation, messageOf } from '../state/notice-store.js';
import { changePair, replaceImage, setExtra } from '../state/pair-edits.js';
import { chooseSeries } from './series-chooser.js';

const readings = new Map<Role, AbortController>();

function note(field: 'reading' | 'refusals', role: Role, text: string | undefined): void {
  useInputs.setState((state) => ({ [field]: { ...state[field], [role]: text } }));
}

export function spaceOf(role: Role): Space {
  return role.startsWith('template') ? 'template' : 'reference';
}

interface ReadOptions {
  /** The image that a mask or labels go with. */
  home?: ImageInfo;
  choice?: ImageChoice;
  signal?: AbortSignal;
}

/** Resolves to nothing if the user declines to choose a series. */
export async function readInput(role: Role, sources: Source[], options: ReadOptions): Promise<ImageInfo | undefined> {
  const { home, choice, signal } = options;
  const as = role.endsWith('Labels') ? 'labels' : role.endsWith('Mask') ? 'mask' : undefined;
  const over = as && (home?.grid.ignored ?? home?.grid);
  const opened = await host.call('openImage', { sources, choice: as ? { ...choice, as } : choice, over }, { signal });
  if (opened.image) return opened.image;
  const series = await chooseSeries(sources[0].name, ROLE_LABELS[role], opened.series);
  return series === undefined ? undefined : readInput(role, sources, { ...options, choice: { ...choice, series } });
}

/** Reads an image into a slot. A refusal is shown at the slot, which keeps what it had. */
export async function openInput(role: Role, sources: Source[], choice?: ImageChoice): Promise<void> {
  readings.get(role)?.abort();
  const reading = new AbortController();
  readings.set(role, reading);
  note('reading', role, sources[0].name);
  note('refusals', role, undefined);
  try {
    const home = useInputs.getState().images[spaceOf(role)];
    const image = await readInput(role, sources, { home, choice, signal: reading.signal });
    if (!image) return;
    if (role !== 'template' && role !== 'reference') return setExtra(role, image);
    const before = useInputs.getState().images[role];
    replaceImage(role, image, choice !== undefined && before !== undefined && sameGrid(before.grid, image.grid));
  } catch (error) {
    if (isCancellation(error)) return;
    note('refusals', role, messageOf(error));
    useShell.setState({ screen: 'pair', setupOpen: true });
  } finally {
    if (readings.get(role) === reading) note('reading', role, undefined);
  }
}

/** Holds a slot as busy while its files are handed over, so that Register cannot run on the image that they replace. */
export async function whileArriving<Value>(role: Role, arrival: Promise<Value>): Promise<Value> {
  note('reading', role, 'the file');
  try {
    return await arrival;
  } finally {
    note('reading', role, undefined);
  }
}

/** Takes both images for plain pictures. Their masks and labels follow them, but marks would no longer fit. */
export async function ignoreCalibration(): Promise<void> {
  const { images } = useInputs.getState();
  const [template, reference] = await Promise.all(
    [images.template, images.reference].map((image) => image && host.call('ignoreCalibration', { image: image.id })),
  );
  changePair('Ignore the calibration', { ...images, template, reference }, NO_MEASUREMENTS);
}

export { swapInputs } from '../state/pair-edits.js';

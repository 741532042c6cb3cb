import type { Source } from '../../src-shared/protocol/files.js';
import type { ImageChoice, ImageInfo, Role } from '../../src-shared/protocol/images.js';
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

async function read(
  role: Role,
  sources: Source[],
  signal: AbortSignal,
  choice?: ImageChoice,
): Promise<ImageInfo | undefined> {
  const as = role.endsWith('Labels') ? 'labels' : role.endsWith('Mask') ? 'mask' : undefined;
  const home = as && useInputs.getState().images[role.startsWith('template') ? 'template' : 'reference']?.grid;
  const over = home?.ignored ?? home;
  const opened = await host.call('openImage', { sources, choice: as ? { ...choice, as } : choice, over }, { signal });
  if (opened.image) return opened.image;
  const series = await chooseSeries(sources[0].name, ROLE_LABELS[role], opened.series);
  return series === undefined ? undefined : read(role, sources, signal, { ...choice, series });
}

/** Reads an image into a slot. A refusal is shown at the slot, which keeps what it had. */
export async function openInput(role: Role, sources: Source[], choice?: ImageChoice): Promise<void> {
  readings.get(role)?.abort();
  const reading = new AbortController();
  readings.set(role, reading);
  note('reading', role, sources[0].name);
  note('refusals', role, undefined);
  try {
    const image = await read(role, sources, reading.signal, choice);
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

/** Takes both images or neither. */
export async function openPair(template: Source[], reference: Source[]): Promise<void> {
  const { signal } = new AbortController();
  const first = await read('template', template, signal);
  const second = first && (await read('reference', reference, signal));
  if (second) changePair('Open the images', { template: first, reference: second }, NO_MEASUREMENTS);
}

/** Holds a slot as busy while its files are handed over, so that Register cannot run on the image that they replace. */
export async function whileArriving(role: Role, arrival: Promise<Source[]>): Promise<Source[]> {
  note('reading', role, 'the file');
  try {
    return await arrival;
  } finally {
    note('reading', role, undefined);
  }
}

export async function pickInput(role: Role, kind: 'files' | 'folder' = 'files'): Promise<void> {
  const sources = await host.pick({ title: `Open the ${ROLE_LABELS[role].toLowerCase()}`, kind });
  if (sources.length > 0) await openInput(role, sources);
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

// Finds the series in a folder.
import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { subtract } from '../../../src-solver/image/matrix.js';
import { openFile } from '../byte-source.js';
import { Unreadable } from '../file-errors.js';
import { norm } from '../geometry.js';
import { LIMITS } from '../limits.js';
import { SeriesChoiceError } from '../series-choice.js';
import { hasPreamble, looksLikeDicom } from './signature.js';
import { type Slice, readSlices } from './slices.js';

const NO_IMAGE = /^(\.|DICOMDIR)/i;
const FILES_AT_ONCE = 16;
const ROUNDING = 2e-3;

/** Links to files are followed; links to folders, which can form a circle, are not. */
export async function listFiles(folder: string, found: string[] = []): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  for (const entry of entries.filter(({ name }) => !NO_IMAGE.test(name)).sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) await listFiles(path, found);
    else if (entry.isFile() || (entry.isSymbolicLink() && (await stat(path)).isFile())) found.push(path);
    if (found.length > LIMITS.files)
      throw new Unreadable(
        `holds more than ${LIMITS.files.toLocaleString('en')} files. Choose the folder of one series.`,
      );
  }
  return found;
}

/** Runs a step on one file of a folder, so that a refusal names that file. */
export async function inMember<Value>(path: string, step: () => Promise<Value>): Promise<Value> {
  try {
    return await step();
  } catch (error) {
    throw error instanceof Unreadable ? new Unreadable(`holds ${basename(path)}, which ${error.message}`) : error;
  }
}

/** A damaged file is refused, not passed over: it could be the first or last slice, whose loss no gap would show. */
async function slicesIfDicom(path: string): Promise<Slice[]> {
  const file = await openFile(path);
  const isNamedDicom = /\.(dcm|ima)$/i.test(path);
  if (hasPreamble(file.head) || (isNamedDicom && looksLikeDicom(file.head))) return readSlices(file);
  const isStump =
    /\d$/.test(path) &&
    file.length < 132 &&
    file.head.every((byte) => byte === 0 || 'DICM'.includes(String.fromCharCode(byte)));
  if (isNamedDicom || isStump) throw new Unreadable(file.length === 0 ? 'is empty.' : 'is truncated or is not DICOM.');
  return looksLikeDicom(file.head) ? readSlices(file) : [];
}

function belongTogether(a: Slice, b: Slice): boolean {
  const key = ({ instance: { series, variant, format } }: Slice): string =>
    [series.uid, series.number, variant, format.width, format.height, format.photometric].join();
  const [first, second] = [a.spacing ?? [1, 1], b.spacing ?? [1, 1]];
  return (
    key(a) === key(b) &&
    a.axes.every((axis, index) => norm(subtract(axis, b.axes[index])) < ROUNDING) &&
    norm(subtract(first, second)) < ROUNDING * norm(first)
  );
}

/** Each series is split further wherever size, orientation or spacing changes, as between a scout and its scan. */
export function groupSeries(slices: readonly Slice[]): Slice[][] {
  const groups: Slice[][] = [];
  const seen = new Set<string>();
  for (const slice of slices) {
    const identity = [slice.instance.series.uid, slice.instance.uid, slice.position, slice.order].join();
    if (seen.has(identity)) continue;
    seen.add(identity);
    const group = groups.findLast(([first]) => belongTogether(first, slice));
    if (group) group.push(slice);
    else groups.push([slice]);
  }
  const numberOf = ([first]: Slice[]): number => Number(first.instance.series.number) || 0;
  return groups.sort((a, b) => numberOf(a) - numberOf(b) || b.length - a.length);
}

export async function readAllSlices(paths: readonly string[]): Promise<Slice[]> {
  const slices: Slice[][] = [];
  for (let first = 0; first < paths.length; first += FILES_AT_ONCE) {
    const batch = paths.slice(first, first + FILES_AT_ONCE);
    slices.push(...(await Promise.all(batch.map((path) => inMember(path, () => slicesIfDicom(path))))));
  }
  return slices.flat();
}

function labelOf(group: Slice[]): string {
  const { series, variant, format } = group[0].instance;
  const images = group.length === 1 ? '1 image' : `${group.length} images`;
  const parts = [series.modality, series.number && `series ${series.number}`, series.description, variant];
  return [...parts.filter(Boolean), `${format.width} × ${format.height}`, images].join(', ');
}

/** The ids are the series numbers where those are unique, so that "2" never means anything but "series 2". */
function idsOf(groups: Slice[][]): string[] {
  const numbers = groups.map(([first]) => String(Number(first.instance.series.number) || 0));
  return numbers.map((number, index) => {
    const earlier = numbers.slice(0, index).filter((other) => other === number).length;
    return earlier === 0 && numbers.lastIndexOf(number) === index ? number : `${number}.${earlier + 1}`;
  });
}

export function chooseSeries(groups: Slice[][], choice: string | undefined, name: string): Slice[] {
  if (groups.length === 1 && choice === undefined) return groups[0];
  const ids = idsOf(groups);
  const chosen = groups.filter(
    ([{ instance }], index) =>
      choice !== undefined && [ids[index], instance.series.uid, instance.series.description].includes(choice),
  );
  if (chosen.length === 1) return chosen[0];
  const problem =
    choice === undefined ? `${name} holds ${groups.length} DICOM series.` : `${name} has no single series "${choice}".`;
  throw new SeriesChoiceError(
    problem,
    groups.map((group, index) => ({ id: ids[index], label: labelOf(group) })),
  );
}

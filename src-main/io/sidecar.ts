// The JSON sidecar that BIDS and dcm2niix keep beside a NIfTI file.
import { existsSync } from 'node:fs';
import { readFile, readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import type { Acquisition } from '../../src-solver/image/image.js';
import type { Vector } from '../../src-solver/image/matrix.js';
import { errorCode } from './files/file-errors.js';

const NIFTI_ENDING = /\.(nii|hdr|img)(\.gz)?$/i;
/** Above a scan lie its type, its session, its subject and the data set. */
const MOST_FOLDERS = 4;
/** A longer "readout time" is in milliseconds. */
const LONGEST_READOUT_SECONDS = 1;

type Entries = Record<string, unknown>;

class BadSidecar extends Error {}

/** The folders from the root of a BIDS data set down to this one, or none outside a data set. */
function foldersOfDataSet(folder: string): string[] {
  const folders = [folder];
  while (!existsSync(join(folders[0], 'dataset_description.json'))) {
    if (folders.length === MOST_FOLDERS) return [];
    folders.unshift(dirname(folders[0]));
  }
  return folders;
}

/** By BIDS's inheritance, a sidecar applies if it has the scan's suffix and no entity that the scan lacks. */
async function inheritedSidecars(folder: string, stem: string): Promise<string[]> {
  const parts = stem.split('_');
  const applies = (name: string): boolean => {
    const own = name.replace(/\.json$/, '').split('_');
    return name.endsWith('.json') && own.at(-1) === parts.at(-1) && own.every((part) => parts.includes(part));
  };
  const lists = foldersOfDataSet(folder).map(async (above) =>
    (await readdir(above).catch(() => []))
      .filter(applies)
      .toSorted((a, b) => a.length - b.length)
      .map((name) => join(above, name)),
  );
  return (await Promise.all(lists)).flat();
}

async function readEntries(path: string): Promise<Entries> {
  try {
    return { ...(JSON.parse((await readFile(path, 'utf8')).trim()) as Entries) };
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return {};
    throw new BadSidecar(`${basename(path)} ${error instanceof SyntaxError ? 'is not valid JSON' : 'cannot be read'}`);
  }
}

function encodingIn(entries: Entries): Acquisition {
  // Philips does not record the sign, and dcm2niix then gives the axis alone.
  const key = entries.PhaseEncodingDirection ? 'PhaseEncodingDirection' : 'PhaseEncodingAxis';
  if (!entries[key]) return {};
  const [, letter, minus] = /^([ijk])(-?)$/.exec(String(entries[key])) ?? [];
  if (!letter) throw new BadSidecar(`its ${key} is ${JSON.stringify(entries[key])}, not one of i, j, k, i-, j- and k-`);
  return { phaseAxis: 'ijk'.indexOf(letter), ...(key === 'PhaseEncodingDirection' && { phaseSign: minus ? -1 : 1 }) };
}

function readoutIn({ TotalReadoutTime, EffectiveEchoSpacing, ReconMatrixPE }: Entries, steps?: number): Acquisition {
  const fromEchoes = Number(EffectiveEchoSpacing) * (Number(ReconMatrixPE ?? steps) - 1);
  const given = TotalReadoutTime ?? (Number.isNaN(fromEchoes) ? undefined : fromEchoes);
  if (given === undefined) return {};
  if (typeof given === 'number' && given > 0 && given <= LONGEST_READOUT_SECONDS) return { readoutSeconds: given };
  throw new BadSidecar(`its readout time is ${JSON.stringify(given)}, not a number of seconds between 0 and 1`);
}

/** What the sidecars of an image of this size say. A fault is handed on, since most uses of an image need no sidecar. */
export async function readSidecar(path: string, size: Vector = []): Promise<Acquisition | undefined> {
  if (!NIFTI_ENDING.test(path)) return undefined;
  const [folder, stem] = [dirname(resolve(path)), basename(path).replace(NIFTI_ENDING, '')];
  const files = [
    ...(stem.startsWith('sub-') ? await inheritedSidecars(folder, stem) : []),
    join(folder, `${stem}.json`),
  ];
  try {
    const entries = Object.assign({}, ...(await Promise.all(files.map(readEntries)))) as Entries;
    const encoding = encodingIn(entries);
    const acquisition = { ...encoding, ...readoutIn(entries, size[encoding.phaseAxis ?? -1]) };
    return Object.keys(acquisition).length > 0 ? acquisition : undefined;
  } catch (error) {
    if (!(error instanceof BadSidecar)) throw error;
    return { fault: `The sidecar of ${basename(path)} cannot be used: ${error.message}. Mend it, or move it away.` };
  }
}

/** For the image that is left when the axis of length 1 is dropped from these three lengths. */
export function acquisitionOfSlice(acquisition: Acquisition | undefined, size: Vector): Acquisition | undefined {
  const [phaseAxis, dropped] = [acquisition?.phaseAxis ?? -1, size.lastIndexOf(1)];
  if (dropped < 0 || phaseAxis < dropped) return acquisition;
  if (phaseAxis > dropped) return { ...acquisition, phaseAxis: phaseAxis - 1 };
  return { fault: 'A slice across the phase-encoding axis does not keep its signal. Choose a slice along that axis.' };
}

import { statfs, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { type ZipEntry, listZip, readZipEntry } from '../../io/dicom/zip.js';
import { makeFolders } from '../../io/files/atomic.js';
import { Unreadable } from '../../io/files/file-errors.js';
import { LIMITS } from '../../io/files/limits.js';

const NOT_DICOM =
  /\.(nii|mg[hz]|hdr|nrrd|nhdr|mha|mhd|tiff?|png|jpe?g|csv|tsv|fcsv|json|tfm|mat|h5|txt|mongereg)(\.gz)?$/i;
/** So that unpacking never fills the disk. */
const MOST_OF_FREE_SPACE = 0.5;

/** Its files. Nothing, if most of them may be DICOM, which is read where it lies. */
export async function entriesToUnpack(zip: string): Promise<ZipEntry[] | undefined> {
  const entries = (await listZip(zip, LIMITS.files + 1)).filter(({ name }) => !name.startsWith('__MACOSX/'));
  if (2 * entries.filter(({ name }) => NOT_DICOM.test(name)).length <= entries.length) return undefined;
  if (entries.length > LIMITS.files) throw new Unreadable('holds too many files. Unpack it, and choose among them.');
  return entries;
}

export async function unpack(zip: string, entries: readonly ZipEntry[], folder: string): Promise<void> {
  const { bavail, bsize } = await statfs(dirname(folder));
  if (entries.reduce((bytes, { length }) => bytes + length, 0) > MOST_OF_FREE_SPACE * bavail * bsize)
    throw new Unreadable('is too large to unpack into the temporary folder. Unpack it yourself first.');
  makeFolders(folder);
  for (const entry of entries) {
    // No name may lead out of the folder.
    const parts = entry.name.split(/[/\\:]/).filter((part) => !/^[. ]*$/.test(part));
    if (parts.length === 0) continue;
    const path = join(folder, ...parts);
    makeFolders(dirname(path));
    await writeFile(path, await readZipEntry(zip, entry));
  }
}

// An id names a folder, so it must stay inside the output folder and differ from the others on any file system.
import { ATLAS_FILES, GROUP_FOLDER, SUMMARY_FILE, VOLUMES_FILE } from './batch.js';

/** Leaves room for the suffixes of temporary names within the usual limit of 255. */
const MOST_BYTES = 180;
const RESERVED: string[] = [SUMMARY_FILE, VOLUMES_FILE, GROUP_FOLDER, ...Object.values(ATLAS_FILES)];
const WINDOWS_FORBIDDEN = /[<>:"|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** Equal for ids that would be one folder on macOS or Windows. */
export function folderKey(id: string): string {
  return id.normalize('NFC').toLowerCase();
}

/** Why an id cannot be used, as the end of a sentence about it. */
export function idFault(id: string, platform: NodeJS.Platform = process.platform): string | undefined {
  if (/[\\/]|^\.\.?$|^[a-z]:/i.test(id)) return 'is a path, and could leave the output folder';
  if (id.startsWith('.')) return 'begins with a dot';
  if (/\p{Cc}/u.test(id)) return 'holds a line break or another control character';
  if (Buffer.byteLength(id) > MOST_BYTES) return 'is too long for the name of a folder';
  if (RESERVED.includes(folderKey(id))) return 'is a name that the batch needs for itself';
  if (platform === 'win32' && WINDOWS_FORBIDDEN.test(id)) return 'cannot name a folder on Windows';
  return undefined;
}

/** For each item, the first of its candidates that is a usable id and that nothing else has or could have. */
export function firstUnique(candidates: readonly (readonly string[])[], taken: readonly string[]): string[] {
  const claims = new Map<string, number>();
  for (const names of [taken, ...candidates]) {
    for (const key of new Set(names.map(folderKey))) claims.set(key, (claims.get(key) ?? 0) + 1);
  }
  return candidates.map(
    (names) => names.find((id) => id && !idFault(id) && claims.get(folderKey(id)) === 1) ?? names[names.length - 1],
  );
}

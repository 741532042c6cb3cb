import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { TextDecoder } from 'node:util';
import { InputError } from '../../src-solver/support/errors.js';

export interface TextFile {
  name: string;
  text: string;
  /** UTF-8 without a byte-order mark, as scripts write it. */
  plain: boolean;
  warnings: string[];
}

const LARGEST_MEGABYTES = 200;

async function readBytes(path: string): Promise<Buffer> {
  try {
    if ((await stat(path)).size <= LARGEST_MEGABYTES * 1e6) return await readFile(path);
  } catch (error) {
    const causes: Record<string, string> = { ENOENT: 'does not exist', EISDIR: 'is a folder, not a table' };
    const { code = '' } = error as NodeJS.ErrnoException;
    throw new InputError(`${path} ${causes[code] ?? `cannot be read (${code})`}.`);
  }
  throw new InputError(`${path} is larger than the limit for a table, ${LARGEST_MEGABYTES} MB.`);
}

function markedEncoding([first, second, third]: Buffer): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

function decode(bytes: Buffer, encoding: string): string | undefined {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(`There is no encoding "${encoding}". Examples are windows-1251, shift_jis and macintosh.`);
  }
  try {
    // Unless it streams, Node 20 takes a short cut that reads Windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function guessWarning(name: string, text: string): string {
  const example = /[^\s,;"]*\P{ASCII}[^\s,;"]*/u.exec(text)?.[0].slice(0, 40);
  return `${name} does not say its encoding and was read as Western European. If "${example}" is wrong, save it as CSV UTF-8.`;
}

/** @param encoding For a file that has no byte-order mark. */
export async function readTextFile(path: string, encoding?: string): Promise<TextFile> {
  const [name, bytes] = [basename(path), await readBytes(path)];
  if (/^(504b0304|d0cf11e0)$/.test(bytes.toString('hex', 0, 4))) {
    throw new InputError(`${name} is a workbook or an archive. Save the table as CSV.`);
  }
  const stated = markedEncoding(bytes) ?? encoding;
  const certain = decode(bytes, stated ?? 'utf-8');
  const text = certain ?? (stated ? undefined : decode(bytes, 'windows-1252'));
  if (text === undefined || text.includes('\0')) {
    throw new InputError(`${name} is not text in ${stated ?? 'a known encoding'}. Save the table as CSV UTF-8.`);
  }
  // DOS ends a file with Ctrl-Z.
  const lines = (text.endsWith('\x1a') ? text.slice(0, -1) : text).replace(/\r*\n|\r/g, '\n');
  if (!lines.trim()) throw new InputError(`${name} is empty.`);
  const guessed = certain === undefined;
  return { name, text: lines, plain: !stated && !guessed, warnings: guessed ? [guessWarning(name, text)] : [] };
}

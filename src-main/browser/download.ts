import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { basename, dirname, join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Zip, ZipPassThrough } from 'fflate';
import { HttpError } from './guard.js';

/** Stored, not compressed: the large files of a result are compressed already. */
async function* zipped(folder: string, topName: string): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  for (const name of (await readdir(folder, { recursive: true })).sort()) {
    if (!(await stat(join(folder, name))).isFile()) continue;
    const entry = new ZipPassThrough([topName, ...name.split(sep)].join('/'));
    zip.add(entry);
    for await (const chunk of createReadStream(join(folder, name))) {
      entry.push(chunk as Buffer);
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  yield* ready;
}

function attachment(name: string): string {
  const escaped = encodeURIComponent(name).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  return `attachment; filename*=UTF-8''${escaped}`;
}

/** Sends what was written to a target. A folder, or a file that came with companions, goes as one zip file. */
export async function sendDownload(path: string, response: ServerResponse): Promise<void> {
  const written = await stat(path).catch(() => Promise.reject(new HttpError(404, 'Nothing was written to download.')));
  const isAlone = (await readdir(dirname(path))).length === 1;
  response.setHeader('Content-Type', 'application/octet-stream');
  if (written.isFile() && isAlone) {
    response.writeHead(200, { 'Content-Disposition': attachment(basename(path)), 'Content-Length': written.size });
    return pipeline(createReadStream(path), response);
  }
  response.writeHead(200, { 'Content-Disposition': attachment(`${basename(path)}.zip`) });
  return pipeline(zipped(written.isFile() ? dirname(path) : path, basename(path)), response);
}

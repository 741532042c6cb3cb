import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Source, Target } from '../../src-shared/protocol/files.js';
import type { Tickets } from '../engine/host/tickets.js';
import { HttpError } from './guard.js';

const FORBIDDEN_IN_NAMES = process.platform === 'win32' ? /[\p{Cc}<>:"/\\|?*]/gu : /[\p{Cc}/]/gu;

/** One part of a path, which cannot lead out of its folder. */
function plainName(name: string): string {
  if (/^[. ]*$/.test(name)) throw new HttpError(400, `"${name}" is not a file name.`);
  return name.replace(FORBIDDEN_IN_NAMES, '_');
}

/** The private folder that files pass through on their way from and to a browser. The page reaches nothing else. */
export class Transfers {
  private readonly folder = mkdtempSync(join(tmpdir(), 'mongereg-transfers-'));

  constructor(private readonly tickets: Tickets) {}

  async receive(batch: string, relativePath: string, contents: Readable): Promise<Source> {
    const batchFolder = join(this.folder, `in-${plainName(batch)}`);
    const parts = relativePath.split('/').map(plainName);
    const path = join(batchFolder, ...parts);
    try {
      await mkdir(dirname(path), { recursive: true });
      await pipeline(contents, createWriteStream(path, { flags: 'wx' }));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'EEXIST') await rm(path, { force: true }).catch(() => undefined);
      const cause = code === 'ENOSPC' ? 'the disk is full' : code;
      throw new HttpError(400, `${relativePath} could not be copied to the temporary folder: ${cause}.`);
    }
    return this.tickets.source(join(batchFolder, parts[0]));
  }

  async target(name: string): Promise<Target> {
    const folder = await mkdtemp(join(this.folder, 'out-'));
    return this.tickets.target(join(folder, plainName(name)));
  }

  pathOfTarget(ticket: string): string {
    const grant = this.tickets.grantOf(ticket);
    if (grant?.access !== 'write') throw new HttpError(404, 'There is no such download.');
    return grant.path;
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

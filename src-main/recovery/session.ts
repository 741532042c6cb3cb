// A session is the life of one page: the window, or a tab. In the recovery folder it has a file ID.owner while it
// lives, and a folder ID while it has unsaved work. Work without a living owner is abandoned.
import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { utimes } from 'node:fs/promises';
import { hostname, tmpdir, uptime } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { REMOVE_ALL, makeFolders } from '../io/files/atomic.js';
import { hasEnded } from '../runtime/processes.js';

const OWNER_ENDING = '.owner';
const TEMPORARY_PREFIX = 'mongereg-session-';
const SESSION_ID = /^[\da-f-]{36}$/;
/** The owner touches its file this often, which shows that it lives even to another machine that shares the folder. */
const HEARTBEAT_MS = 10_000;
/** Long enough for a busy owner and for clocks that differ. */
const SILENT_AFTER_MS = 120_000;

interface Owner {
  host: string;
  pid: number;
  temporary: string;
}

export interface SessionFolders {
  /** What the engine's successor needs, and scratch files. It goes when the session ends. */
  temporary: string;
  /** The unsaved work, which outlasts a kill. */
  unsaved: string;
}

export class Session implements SessionFolders {
  readonly temporary = mkdtempSync(join(tmpdir(), TEMPORARY_PREFIX));
  readonly unsaved: string;
  private readonly heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS).unref();

  constructor(userData: string) {
    this.unsaved = join(userData, 'recovery', randomUUID());
    this.claim();
  }

  /** May be called again, for files that were open or still being written the first time. */
  end(work: 'keep' | 'discard'): void {
    clearInterval(this.heartbeat);
    const paths = [...(work === 'discard' ? [this.unsaved] : []), this.temporary, this.unsaved + OWNER_ENDING];
    for (const path of paths) rmSync(path, REMOVE_ALL);
  }

  /** The app works without a recovery folder. The page is warned when it first has something to keep there. */
  private claim(): void {
    const owner: Owner = { host: hostname(), pid: process.pid, temporary: this.temporary };
    try {
      makeFolders(dirname(dirname(this.unsaved)));
      mkdirSync(dirname(this.unsaved), { recursive: true, mode: 0o700 });
      writeFileSync(this.unsaved + OWNER_ENDING, JSON.stringify(owner));
    } catch (error) {
      console.error(`The recovery folder cannot be written: ${(error as Error).message}`);
    }
  }

  private beat(): void {
    utimes(this.unsaved + OWNER_ENDING, new Date(), new Date()).catch(() => undefined);
  }
}

/** `silent` is probably dead, but may be suspended or on another machine. */
function stateOf(ownerFile: string): { state: 'alive' | 'silent' | 'dead'; owner?: Owner } {
  const touchedAt = statSync(ownerFile, { throwIfNoEntry: false })?.mtimeMs;
  if (touchedAt === undefined) return { state: 'dead' };
  const silence = Date.now() - touchedAt;
  const owner = ownerIn(ownerFile);
  // After a power cut another process may have the same id, and the file may be empty.
  const isFromBeforeBoot = silence > uptime() * 1000;
  const isDead = owner ? owner.host === hostname() && (isFromBeforeBoot || hasEnded(owner.pid)) : isFromBeforeBoot;
  return { state: isDead ? 'dead' : silence > SILENT_AFTER_MS ? 'silent' : 'alive', owner };
}

function ownerIn(file: string): Owner | undefined {
  try {
    const owner = JSON.parse(readFileSync(file, 'utf8')) as Owner;
    return basename(owner.temporary).startsWith(TEMPORARY_PREFIX) ? owner : undefined;
  } catch {
    return undefined;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** A killed session leaves its temporary folder behind, with images in it. */
export function removeRemainsOfDeadSessions(recovery: string): void {
  for (const file of namesIn(recovery).filter((name) => name.endsWith(OWNER_ENDING))) {
    const { state, owner } = stateOf(join(recovery, file));
    if (state !== 'dead') continue;
    if (owner) rmSync(owner.temporary, REMOVE_ALL);
    rmSync(join(recovery, file), REMOVE_ALL);
  }
}

/** The ids of the folders that no living session owns. */
export function abandonedSessions(recovery: string): string[] {
  const isAbandoned = (id: string): boolean => stateOf(join(recovery, id + OWNER_ENDING)).state !== 'alive';
  return namesIn(recovery).filter((name) => SESSION_ID.test(name) && isAbandoned(name));
}

import { randomUUID } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Source, Target } from '../../src-shared/protocol/files.js';
import type { Grant } from '../project/attachments.js';

/**
 * Tickets for what the engine finds inside something that the user gave it, or makes itself: a file of a dropped
 * folder, a folder of results. They are also written down, for the engine's successor.
 */
export class OwnTickets {
  private readonly file: string;
  private readonly grants: Map<string, Grant>;

  constructor(folder: string) {
    this.file = join(folder, 'tickets');
    // A kill may have cut the last line short.
    const lines = existsSync(this.file) ? readFileSync(this.file, 'utf8').split('\n') : [];
    const whole = lines.filter((line) => line.endsWith('}]'));
    this.grants = new Map(whole.map((line) => JSON.parse(line) as [string, Grant]));
  }

  issue(grant: Grant): Source & Target {
    const ticket = randomUUID();
    this.grants.set(ticket, grant);
    try {
      appendFileSync(this.file, `\n${JSON.stringify([ticket, grant])}`);
    } catch (error) {
      console.error(`A ticket will not outlast this engine: ${(error as Error).message}`);
    }
    return { ticket, name: basename(grant.path) };
  }

  grantOf(ticket: string): Grant | undefined {
    return this.grants.get(ticket);
  }
}

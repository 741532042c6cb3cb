import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import type { Source, Target } from '../../../src-shared/protocol/files.js';
import type { Grant } from '../../project/attachments.js';

export type { Grant };

/** The only way from the page to the disk: a host issues a ticket for each path that the user picked. */
export class Tickets {
  private readonly grants = new Map<string, Grant>();
  private readonly sources = new Map<string, Source>();

  /** @param holds Whether the paths are the user's own, or copies in a temporary folder. */
  constructor(private readonly holds: 'originals' | 'copies') {}

  source(path: string): Source {
    const source = this.sources.get(path) ?? this.issue(path, 'read');
    this.sources.set(path, source);
    return source;
  }

  target(path: string): Target {
    return this.issue(path, 'write');
  }

  grantOf(ticket: string): Grant | undefined {
    return this.grants.get(ticket);
  }

  /** The grants of all tickets anywhere in a call's input. */
  grantsIn(input: unknown, found: Record<string, Grant> = {}): Record<string, Grant> {
    if (typeof input !== 'object' || input === null || ArrayBuffer.isView(input)) return found;
    const ticket = 'ticket' in input ? String(input.ticket) : '';
    const grant = this.grants.get(ticket);
    if (grant) found[ticket] = grant;
    for (const part of Object.values(input)) this.grantsIn(part, found);
    return found;
  }

  private issue(path: string, access: Grant['access']): Source & Target {
    const ticket = randomUUID();
    this.grants.set(ticket, { path, access, isCopy: this.holds === 'copies' });
    return { ticket, name: basename(path) };
  }
}

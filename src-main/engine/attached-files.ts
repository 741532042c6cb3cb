// Between the tickets in a page's workspace and the files that a project or a recovery copy keeps for them.
import { basename, join } from 'node:path';
import { type Attached, type Grant, attach, locate, mapTickets } from '../project/attachments.js';
import type { Project } from '../project/project-file.js';
import type { Context } from './context.js';

export function attachFiles(workspace: unknown, { grantOf }: Context, folder?: string): Promise<Attached> {
  const grants = new Map<string, Grant>();
  mapTickets(workspace, (file) => grants.set(file.ticket, grantOf(file)));
  return attach(grants, folder);
}

/** Gives the workspace tickets of this session. That of a file which is gone leads to an empty place. */
export function withNewTickets(project: Project, { issue }: Context, copies: string, linkedFrom?: string): Project {
  const byTicket = new Map(project.attachments?.map((attachment) => [attachment.ticket, attachment]));
  const issued = new Map<string, unknown>();
  const workspace = mapTickets(project.workspace, ({ ticket, name }) => {
    if (issued.has(ticket)) return issued.get(ticket);
    const attachment = byTicket.get(ticket) ?? { ticket, access: 'read' };
    const path = join(copies, `missing-${issued.size}`, basename(name).replace(/^\.*$/, 'file'));
    const grant = locate(attachment, copies, linkedFrom) ?? { path, access: attachment.access, isCopy: true };
    return issued.set(ticket, issue(grant)).get(ticket);
  });
  return { ...project, workspace };
}

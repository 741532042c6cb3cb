import { mkdtemp } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { CallName } from '../../src-shared/protocol/calls.js';
import type { Source, Target } from '../../src-shared/protocol/files.js';
import { type Reply, type Request, failureOf } from '../../src-shared/protocol/messages.js';
import { decode, encode } from '../../src-shared/protocol/wire.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { SessionFolders } from '../recovery/session.js';
import type { Context } from './context.js';
import { HANDLERS } from './handlers/index.js';
import type { Answer, Order } from './host/link.js';
import { takeOverRuns } from './handlers/recovery.js';
import { Store } from './store.js';
import type { Grant } from './host/tickets.js';
import { OwnTickets } from './own-tickets.js';

type AnyHandler = (input: unknown, context: Context<unknown>) => unknown;

function handlerOf(name: CallName): AnyHandler {
  if (!Object.hasOwn(HANDLERS, name)) throw new Error(`The engine has no call "${name}".`);
  return HANDLERS[name] as AnyHandler;
}

function notChosen({ name }: Source | Target): InputError {
  return new InputError(`${name} was not chosen in this session. Choose it again.`);
}

/** The user knows a file by its name. In a browser, its path is only that of a temporary copy. */
function withPlainNames(message: string, grants: Order['grants']): string {
  return Object.values(grants).reduce((text, { path }) => text.replaceAll(path, () => basename(path)), message);
}

/** Runs each call's handler, side by side with the others, and answers it exactly once. */
export class Dispatcher {
  private readonly running = new Map<number, AbortController>();
  private readonly store: Store;
  private readonly tickets: OwnTickets;

  constructor(
    private readonly folders: SessionFolders,
    private readonly answer: (answer: Answer) => void,
  ) {
    this.store = new Store(folders.temporary);
    this.tickets = new OwnTickets(folders.temporary);
    takeOverRuns(this.store, folders.temporary);
  }

  receive({ bytes, grants }: Order): void {
    const request = decode<Request>(bytes);
    if (request.kind === 'cancel') this.running.get(request.id)?.abort();
    else void this.run(request, grants);
  }

  private async run({ id, name, input }: Request & { kind: 'call' }, grants: Order['grants']): Promise<void> {
    const controller = new AbortController();
    this.running.set(id, controller);
    const grantOf = (file: Source | Target, access?: Grant['access']): Grant => {
      const grant = Object.hasOwn(grants, file.ticket) ? grants[file.ticket] : this.tickets.grantOf(file.ticket);
      if (!grant || (access && grant.access !== access)) throw notChosen(file);
      return (grants[file.ticket] = grant);
    };
    const context: Context<unknown> = {
      store: this.store,
      folders: this.folders,
      signal: controller.signal,
      emit: (event) => this.reply({ kind: 'event', id, event }),
      pathOf: (source) => grantOf(source, 'read').path,
      isCopy: (file) => grantOf(file).isCopy,
      grantOf,
      issue: (grant) => this.tickets.issue(grant),
      destinationOf: (target) => grantOf(target, 'write').path,
      scratchFolder: () => mkdtemp(join(this.folders.temporary, 'scratch-')),
    };
    try {
      this.reply({ kind: 'done', id, output: await handlerOf(name)(input, context) });
    } catch (error) {
      const failure = failureOf(error);
      if (failure.cause === 'fault') console.error(error);
      this.reply({ kind: 'failed', id, failure: { ...failure, message: withPlainNames(failure.message, grants) } });
    } finally {
      this.running.delete(id);
    }
  }

  private reply(reply: Reply): void {
    this.answer({ kind: reply.kind, id: reply.id, bytes: encode(reply) });
  }
}

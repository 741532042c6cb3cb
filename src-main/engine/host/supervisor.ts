import type { CallName } from '../../../src-shared/protocol/calls.js';
import type { Notice } from '../../../src-shared/protocol/host.js';
import type { PageMessage, Request } from '../../../src-shared/protocol/messages.js';
import { decode, encode } from '../../../src-shared/protocol/wire.js';
import { unpackedFile } from '../../package-files.js';
import { Session } from '../../recovery/session.js';
import type { Answer, EngineProcess, Launcher } from './link.js';
import type { Tickets } from './tickets.js';

/** A solve looks for a cancellation at every step, so one that is silent this long is stuck. */
const STUCK_AFTER_MS = 60_000;

const REMEMBERED_CALLS: readonly CallName[] = ['openImage', 'openProject', 'saveProject', 'openCohortFolder'];

const RESTARTED =
  'The engine stopped unexpectedly, perhaps for lack of memory, and was restarted. Your images are kept.';
const CANNOT_START = 'The engine could not start. Reinstall MongeReg, or start it from a terminal to see the cause.';

export interface SupervisorOptions {
  launch: Launcher;
  tickets: Tickets;
  /** The user's own data folder, where unsaved work is kept. */
  userData: string;
  toPage(bytes: Uint8Array): void;
  /** A file was opened or saved that belongs among the recent ones. */
  onFileUsed(path: string): void;
  onFailure?(call: CallName): void;
}

interface CallInFlight {
  name: CallName;
  paths: string[];
  watchdog?: NodeJS.Timeout;
}

/** A project's workspace holds tickets too, but the call is about its target. */
function pathsNamedBy(input: unknown, tickets: Tickets): string[] {
  const named = typeof input === 'object' && input !== null && 'target' in input ? input.target : input;
  return Object.values(tickets.grantsIn(named)).map(({ path }) => path);
}

/** Stands between one page and its engine process, and starts another process when that one dies. */
export class Supervisor {
  private readonly session: Session;
  private readonly inFlight = new Map<number, CallInFlight>();
  private engine?: EngineProcess;
  private isReady = false;
  private isClosed = false;
  private unsavedWork: 'keep' | 'discard' = 'keep';

  constructor(private readonly options: SupervisorOptions) {
    this.session = new Session(options.userData);
    this.start();
  }

  fromPage(bytes: Uint8Array): void {
    if (this.isClosed) return;
    const request = decode<Request>(bytes);
    const grants = request.kind === 'call' ? this.options.tickets.grantsIn(request.input) : {};
    if (request.kind === 'cancel') this.watch(this.inFlight.get(request.id));
    else
      this.inFlight.set(request.id, { name: request.name, paths: pathsNamedBy(request.input, this.options.tickets) });
    (this.engine ?? this.start()).send({ bytes, grants });
  }

  notify(notice: Notice): void {
    this.send({ kind: 'notice', notice });
  }

  /** Unsaved work is kept for the next start unless the user has chosen to let it go. */
  close(unsavedWork: 'keep' | 'discard'): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.unsavedWork = unsavedWork;
    for (const call of this.inFlight.values()) clearTimeout(call.watchdog);
    this.engine?.kill();
    this.endSession();
  }

  /** Done on closing, and again once the engine is gone, because until then it may hold files open or write more. */
  private endSession(): void {
    try {
      this.session.end(this.unsavedWork);
    } catch (error) {
      if (!this.engine) console.error(`The session's files could not be removed: ${(error as Error).message}`);
    }
  }

  private start(): EngineProcess {
    this.isReady = false;
    this.engine = this.options.launch({
      script: unpackedFile('dist', 'node', 'engine.js'),
      args: [this.session.temporary, this.session.unsaved],
      onAnswer: (answer) => this.fromEngine(answer),
      onExit: () => this.recover(),
    });
    return this.engine;
  }

  private fromEngine(answer: Answer): void {
    if (this.isClosed) return;
    if (answer.kind === 'ready') {
      this.isReady = true;
      return;
    }
    const call = this.inFlight.get(answer.id);
    if (call && answer.kind !== 'event') {
      clearTimeout(call.watchdog);
      this.inFlight.delete(answer.id);
      const isRemembered = answer.kind === 'done' && REMEMBERED_CALLS.includes(call.name) && call.paths.length === 1;
      if (isRemembered) this.options.onFileUsed(call.paths[0]);
      if (answer.kind === 'failed') this.options.onFailure?.(call.name);
    }
    this.options.toPage(answer.bytes);
  }

  private watch(call: CallInFlight | undefined): void {
    if (call?.name === 'register') call.watchdog ??= setTimeout(() => this.engine?.kill(), STUCK_AFTER_MS);
  }

  /** An engine that never came up is tried again only at the next call, so that a broken install does not spin. */
  private recover(): void {
    this.engine = undefined;
    if (this.isClosed) return this.endSession();
    const message = this.isReady ? RESTARTED : CANNOT_START;
    for (const [id, call] of this.inFlight) {
      clearTimeout(call.watchdog);
      this.options.onFailure?.(call.name);
      this.send({ kind: 'failed', id, failure: { cause: 'fault', message } });
    }
    this.inFlight.clear();
    if (!this.isReady) return;
    this.start();
    this.notify({ kind: 'engine-restarted', message });
  }

  private send(message: PageMessage): void {
    if (!this.isClosed) this.options.toPage(encode(message));
  }
}

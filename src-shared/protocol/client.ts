import { CancelledError } from '../../src-solver/support/errors.js';
import type { CallEvent, CallInput, CallName, CallOutput } from './calls.js';
import type { CallOptions, Notice } from './host.js';
import { type PageMessage, type Reply, type Request, errorOf } from './messages.js';
import { decode, encode } from './wire.js';

type Listener = (notice: Notice) => void;

/** The page's end of the line to the engine: turns calls into messages, and messages into answers and notices. */
export class EngineClient {
  private lastId = 0;
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private readonly listeners = new Set<Listener>();
  private readonly unheard: Notice[] = [];
  private closedBecause?: string;

  constructor(private readonly sendBytes: (bytes: Uint8Array<ArrayBuffer>) => void) {}

  call<Name extends CallName>(
    name: Name,
    input: CallInput<Name>,
    { signal, onEvent }: CallOptions<Name> = {},
  ): Promise<CallOutput<Name>> {
    return new Promise((resolve, reject) => {
      if (this.closedBecause) throw new Error(this.closedBecause);
      if (signal?.aborted) throw new CancelledError();
      const id = ++this.lastId;
      const cancel = (): void => {
        this.waiting.set(id, (reply) => this.discard(name, reply));
        this.send({ kind: 'cancel', id });
        reject(new CancelledError());
      };
      this.waiting.set(id, (reply) => {
        if (reply.kind === 'event') return onEvent?.(reply.event as CallEvent<Name>);
        this.waiting.delete(id);
        signal?.removeEventListener('abort', cancel);
        return reply.kind === 'done' ? resolve(reply.output as CallOutput<Name>) : reject(errorOf(reply.failure));
      });
      signal?.addEventListener('abort', cancel, { once: true });
      this.send({ kind: 'call', id, name, input });
    });
  }

  onNotice(listener: Listener): () => void {
    this.listeners.add(listener);
    for (const notice of this.unheard.splice(0)) listener(notice);
    return () => this.listeners.delete(listener);
  }

  receive(bytes: Uint8Array): void {
    const message = decode<PageMessage>(bytes);
    if (message.kind === 'notice') this.announce(message.notice);
    else this.waiting.get(message.id)?.(message);
  }

  /** Fails every call, present and future. */
  close(message: string): void {
    this.closedBecause = message;
    for (const [id, answer] of this.waiting) answer({ kind: 'failed', id, failure: { cause: 'fault', message } });
    this.announce({ kind: 'disconnected', message });
  }

  /** A solve can finish before its cancellation arrives, and then nobody knows of its run. */
  private discard(name: CallName, reply: Reply): void {
    if (reply.kind !== 'event') this.waiting.delete(reply.id);
    if (reply.kind !== 'done' || name !== 'register') return;
    this.call('release', { runs: [(reply.output as CallOutput<'register'>).id] }).catch(() => undefined);
  }

  private announce(notice: Notice): void {
    if (this.listeners.size === 0) this.unheard.push(notice);
    for (const listener of this.listeners) listener(notice);
  }

  private send(request: Request): void {
    this.sendBytes(encode(request));
  }
}

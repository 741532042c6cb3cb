// A worker that registers one pair after another. It stays alive between them, because loading and warming up the
// solver costs more than a small pair does. If it dies, only its pair fails, and the next pair starts a new one.
import { fork } from 'node:child_process';
import { type EventEmitter, once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { PairOutcome } from '../../src-shared/protocol/cohort.js';
import { unpackedFile } from '../package-files.js';
import { type BatchSettings, type Pair, failure } from './batch.js';

export interface Assignment {
  settings: BatchSettings;
  pair: Pair;
  threads: number;
}

export type LaneMessage = Assignment | 'stop';

interface Runner {
  events: EventEmitter;
  send(message: LaneMessage): void;
  kill(): void;
}

/** How long a worker may take to remove its half-written files. */
const STOP_GRACE_MS = 3000;

/** With a small heap, V8 answers every few image buffers with a full collection, which costs a tenth of a pair. */
const WORKER_FLAGS = ['--initial-old-space-size=96'];
/** glibc would keep freed image buffers in an arena for each thread, and memory would creep up from pair to pair. */
const WORKER_ENVIRONMENT = { MALLOC_ARENA_MAX: '1' };

function startProcess(script: string, grantedBytes?: number): Runner {
  const grant = grantedBytes && { MONGEREG_MEMORY: String(grantedBytes / 1e9) };
  const child = fork(script, {
    execArgv: WORKER_FLAGS,
    env: { ...WORKER_ENVIRONMENT, ...process.env, ...grant },
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  // A message to a worker that has just died is lost, and its `exit` event tells the rest.
  return { events: child, send: (message) => child.send(message, () => {}), kill: () => child.kill('SIGKILL') };
}

function startThread(script: string): Runner {
  const worker = new Worker(script, { execArgv: [] });
  return { events: worker, send: (message) => worker.postMessage(message), kill: () => void worker.terminate() };
}

function causeOfDeath(code: number | null, signal?: string | null): string {
  if (signal === 'SIGKILL') return 'Its worker was killed, perhaps for lack of memory. Run again, with fewer jobs.';
  return `Its worker ended unexpectedly (${signal ?? `status ${code}`}).`;
}

export class Lane {
  private runner?: Runner;
  private settle?: (outcome: PairOutcome) => void;

  /** `grantedBytes` is its share of the memory that the user allows the whole batch. */
  constructor(private readonly grantedBytes?: number) {}

  run(assignment: Assignment): Promise<PairOutcome> {
    return new Promise((resolve) => {
      this.settle = resolve;
      (this.runner ??= this.start()).send(assignment);
    });
  }

  /** Abandons the pair in flight, if there is one. */
  async close(): Promise<void> {
    const { runner } = this;
    if (!runner) return;
    const timer = setTimeout(runner.kill, STOP_GRACE_MS);
    runner.send('stop');
    await once(runner.events, 'exit').catch(runner.kill);
    clearTimeout(timer);
  }

  private start(): Runner {
    // A packaged Electron app cannot run itself as Node.
    const script = unpackedFile('dist', 'node', 'batch-worker.js');
    const runner = process.versions.electron ? startThread(script) : startProcess(script, this.grantedBytes);
    const die = (cause: unknown): void => {
      if (this.runner !== runner) return;
      this.runner = undefined;
      this.settle?.(failure(cause));
    };
    runner.events.on('message', (outcome: PairOutcome) => this.settle?.(outcome));
    runner.events.on('error', die);
    runner.events.on('exit', (code: number | null, signal?: string) => die(causeOfDeath(code, signal)));
    return runner;
  }
}

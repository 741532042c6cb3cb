// What passes between a supervisor and its engine process.
import type { Grant } from './tickets.js';

export interface Order {
  /** An encoded `Request`. */
  bytes: Uint8Array;
  grants: Record<string, Grant>;
}

export type Answer =
  | { kind: 'ready' }
  /** An encoded `Reply`, with what the supervisor needs to know of it. */
  | { kind: 'event' | 'done' | 'failed'; id: number; bytes: Uint8Array };

export interface EngineProcess {
  send(order: Order): void;
  kill(): void;
}

export interface EngineLaunch {
  script: string;
  args: string[];
  onAnswer(answer: Answer): void;
  onExit(): void;
}

/** Node and Electron each start a process in their own way. */
export type Launcher = (launch: EngineLaunch) => EngineProcess;

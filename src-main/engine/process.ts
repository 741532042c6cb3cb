// The engine's own process: a utility process under Electron, a child process under `mongereg serve`.
import type { EventEmitter } from 'node:events';
import { rmSync } from 'node:fs';
import { Dispatcher } from './dispatcher.js';
import type { Answer, Order } from './host/link.js';
import { sendToParent } from '../runtime/outbox.js';
import { avoidNativeSharpInElectron } from '../runtime/sharp-build.js';
import { setThreads } from '../runtime/threads.js';

interface ParentPort extends EventEmitter {
  postMessage(answer: Answer): void;
}

const [temporary, unsaved] = process.argv.slice(2);
const { parentPort } = process as { parentPort?: ParentPort };

function answer(message: Answer): void {
  if (parentPort) parentPort.postMessage(message);
  else if (process.connected) sendToParent(message);
}

/** A utility process would only warn and go on in an unknown state. The supervisor starts a fresh one. */
function die(error: unknown): never {
  console.error(error);
  process.exit(1);
}

process.on('uncaughtException', die);
process.on('unhandledRejection', die);
// Ctrl-C reaches the whole process group, and it is the server that decides when the engine ends.
process.on('SIGINT', () => undefined);
process.on('disconnect', () => {
  rmSync(temporary, { recursive: true, force: true });
  process.exit(0);
});

avoidNativeSharpInElectron();
const dispatcher = new Dispatcher({ temporary, unsaved }, answer);
if (parentPort) parentPort.on('message', ({ data }: { data: Order }) => dispatcher.receive(data));
else process.on('message', (order: Order) => dispatcher.receive(order));
answer({ kind: 'ready' });
setThreads();

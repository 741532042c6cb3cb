// The other end of a lane.
import { parentPort } from 'node:worker_threads';
import { avoidNativeSharpInElectron } from '../runtime/sharp-build.js';
import { setThreads } from '../runtime/threads.js';
import type { LaneMessage } from './lane.js';
import { runPair } from './run-pair.js';

async function serve(message: LaneMessage): Promise<void> {
  // Exiting runs the listeners that remove half-written files.
  if (message === 'stop') process.exit();
  setThreads(message.threads);
  const outcome = await runPair(message.settings, message.pair);
  if (parentPort) parentPort.postMessage(outcome);
  else process.send?.(outcome);
}

if (parentPort) {
  avoidNativeSharpInElectron();
  parentPort.on('message', serve);
} else {
  process.on('message', serve);
  process.on('disconnect', () => process.exit());
  // Ctrl-C reaches the whole process group, and it is the batch that decides what to do about it.
  process.on('SIGINT', () => {});
  process.on('SIGTERM', () => process.exit(143));
}

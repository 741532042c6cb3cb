import { fork } from 'node:child_process';
import type { Answer, Launcher } from './link.js';

export const launchChild: Launcher = ({ script, args, onAnswer, onExit }) => {
  // Standard output belongs to the command, whose first line scripts read.
  const child = fork(script, args, { serialization: 'advanced', execArgv: [], stdio: ['ignore', 2, 2, 'ipc'] });
  child.on('message', (answer) => onAnswer(answer as Answer));
  child.once('close', onExit);
  // A failed start or send is followed by `close`, which is handled.
  child.on('error', () => undefined);
  return { send: (order) => child.send(order), kill: () => child.kill('SIGKILL') };
};

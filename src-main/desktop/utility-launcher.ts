import { utilityProcess } from 'electron';
import type { Launcher } from '../engine/host/link.js';
import { hasEnded } from '../runtime/processes.js';

/** Works only once the app is ready. Messages are copied: transferring a buffer would lose them. */
export const launchUtility: Launcher = ({ script, args, onAnswer, onExit }) => {
  const child = utilityProcess.fork(script, args, { serviceName: 'MongeReg Engine' });
  const spawned = new Promise<void>((resolve) => child.once('spawn', resolve));
  child.on('message', onAnswer);
  child.once('exit', onExit);
  // Without a listener, a fatal error of the engine would be thrown in this process. `exit` follows it.
  child.on('error', (type, location) => console.error(`The engine stopped: ${type} in ${location}`));
  // `child.kill` asks politely, and until the engine has heard it may write into folders that are being removed.
  const kill = (): void => {
    if (child.pid !== undefined && !hasEnded(child.pid)) process.kill(child.pid, 'SIGKILL');
  };
  return {
    send: (order) => void spawned.then(() => child.postMessage(order)),
    kill: () => (child.pid === undefined ? void spawned.then(kill) : kill()),
  };
};

import { utilityProcess } from 'electron';
import type { Launcher } from '../engine/link.js';

/** Works only once the app is ready. Messages are copied: transferring a buffer would lose them. */
export const launchUtility: Launcher = ({ script, args, onAnswer, onExit }) => {
  const child = utilityProcess.fork(script, args, { serviceName: 'MongeReg Engine' });
  const spawned = new Promise<void>((resolve) => child.once('spawn', resolve));
  child.on('message', onAnswer);
  child.once('exit', onExit);
  // Without a listener, a fatal error of the engine would be thrown in this process. `exit` follows it.
  child.on('error', (type, location) => console.error(`The engine stopped: ${type} in ${location}`));
  return {
    send: (order) => void spawned.then(() => child.postMessage(order)),
    kill: () => void (child.kill() || spawned.then(() => child.kill())),
  };
};

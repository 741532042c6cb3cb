// Makes a child of Node look like Electron's utility process from the inside.
import { EventEmitter } from 'node:events';
import { isMainThread } from 'node:worker_threads';

Object.defineProperty(process.versions, 'electron', { value: '45.0.0' });

if (isMainThread) {
  const send = process.send.bind(process);
  const port = Object.assign(new EventEmitter(), { postMessage: (message) => send(message) });
  // As in Electron, messages wait until somebody listens.
  port.once('newListener', () => process.on('message', (data) => port.emit('message', { data, ports: [] })));
  process.parentPort = port;
  process.send = undefined;
}

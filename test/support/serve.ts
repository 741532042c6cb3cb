import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { WebSocket } from 'ws';
import { ROUTES } from '../../src-shared/protocol/browser.js';
import { EngineClient } from '../../src-shared/protocol/client.js';
import { cliScript } from './cli.js';

/** The ids of the processes that `parent` started. */
export function childrenOf(parent) {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' }).trim().split('\n');
  const pairs = rows.map((row) => row.trim().split(/\s+/).map(Number));
  return pairs.filter(([, parentId]) => parentId === parent).map(([id]) => id);
}

/** Runs the built `mongereg serve` on a free port until `stop` is called. */
export async function startServer({ env = {}, script = cliScript } = {}) {
  const userData = mkdtempSync(join(tmpdir(), 'mongereg-user-'));
  const child = spawn(process.execPath, [script, 'serve', '--port', '0'], {
    env: { ...process.env, MONGEREG_USER_DATA: userData, ...env },
  });
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const exited = once(child, 'exit').finally(() => rmSync(userData, { recursive: true, force: true, maxRetries: 5 }));
  const [address] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    exited.then(() => Promise.reject(new Error(`The server ended: ${log}`))),
  ]);
  const { origin, searchParams } = new URL(address);
  const url = (route, query = {}) => `${origin}/${searchParams.get('token')}/${route}?${new URLSearchParams(query)}`;
  return {
    address,
    userData,
    url,
    /** What the server and its engines wrote on standard error. */
    log: () => log,
    engines: () => childrenOf(child.pid),
    killEngines: () => childrenOf(child.pid).forEach((id) => process.kill(id, 'SIGKILL')),
    stop: (signal = 'SIGTERM') => (child.kill(signal), exited),
  };
}

/** Does without a browser what a page does: calls, uploads and downloads. */
export async function connectTo(server) {
  const socket = new WebSocket(server.url(ROUTES.engine).replace('http', 'ws'));
  await once(socket, 'open');
  const client = new EngineClient((bytes) => socket.send(bytes));
  socket.on('message', (bytes) => client.receive(bytes));
  socket.on('close', () => client.close('The connection closed.'));
  const upload = async (file, { path = basename(file), batch = crypto.randomUUID() } = {}) =>
    (await fetch(server.url(ROUTES.upload, { batch, path }), { method: 'PUT', body: readFileSync(file) })).json();
  return {
    call: (...args) => client.call(...args),
    nextNotice: () =>
      new Promise((resolve) => {
        const stop = client.onNotice((notice) => (resolve(notice), queueMicrotask(() => stop())));
      }),
    upload,
    open: async (file, choice) => (await client.call('openImage', { sources: [await upload(file)], choice })).image,
    /** Makes a call that writes to a target, and returns the download. */
    async save(name, call, input) {
      const target = await (await fetch(server.url(ROUTES.target, { name }), { method: 'POST' })).json();
      await client.call(call, { ...input, target });
      return Buffer.from(await (await fetch(server.url(ROUTES.download, { ticket: target.ticket }))).arrayBuffer());
    },
    close: (code?) => socket.close(code),
  };
}

import { once } from 'node:events';
import { mkdtempSync, readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { ROUTES } from '../../../src-shared/protocol/browser.js';
import { expectRefusal, mongereg } from '../../support/cli.js';
import { projectRoot, scratchFolder } from '../../support/data.js';
import { connectTo, startServer } from '../../support/serve.js';

const scratch = scratchFolder();
const sample = join(projectRoot, 'assets/sample-template.png');
let server;
beforeAll(async () => void (server = await startServer()));
afterAll(() => server.stop());

async function statusOf(url, options = {}) {
  const [response] = await once(request(url, { agent: false, ...options }).end(), 'response');
  return response.resume().statusCode;
}

async function socketStatus(url, options) {
  const socket = new WebSocket(url.replace('http', 'ws'), options);
  const [error] = await once(socket, 'error');
  return Number(/\d{3}/.exec(error.message));
}

test('the first line is a loopback address whose token opens the page and its files', async () => {
  expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{48}$/);
  const page = await fetch(server.address);
  expect(page.headers.get('content-security-policy')).toContain("script-src 'self'");
  const base = new URL(/<base href="(.*?)"/.exec(await page.text())[1], server.address);
  expect(await statusOf(new URL('app.js', base))).toBe(200);
});

test('every route answers 401 without the token, or with another', async () => {
  const { origin } = new URL(server.address);
  const wrong = '0'.repeat(48);
  for (const route of ['', 'index.html', 'app.js', 'missing', ...Object.values(ROUTES)]) {
    for (const url of [`${origin}/${route}`, `${origin}/${route}?token=${wrong}`, `${origin}/${wrong}/${route}`]) {
      for (const method of ['GET', 'PUT', 'POST', 'OPTIONS']) expect(await statusOf(url, { method }), url).toBe(401);
    }
  }
  expect(await socketStatus(`${origin}/${ROUTES.engine}`)).toBe(401);
});

test('another Host or Origin is refused even with the token', async () => {
  const { port } = new URL(server.address);
  for (const headers of [{ host: `site.invalid:${port}` }, { origin: 'http://site.invalid' }, { origin: 'null' }]) {
    expect(await statusOf(server.address, { headers })).toBe(403);
    expect(await socketStatus(server.url(ROUTES.engine), { headers })).toBe(403);
  }
});

test('no path that a page names is opened', async () => {
  const page = await connectTo(server);
  const named = { ticket: sample, name: sample, path: sample };
  await expect(page.call('openImage', { sources: [named] })).rejects.toThrow(/was not chosen/);
  const target = { ...named, ticket: join(scratch, 'written.csv') };
  await expect(page.call('exportTable', { rows: [['a']], target })).rejects.toThrow(/was not chosen/);
  const source = await page.upload(sample);
  await expect(page.call('exportTable', { rows: [['a']], target: source })).rejects.toThrow(/was not chosen/);
  expect(await page.upload(sample, { path: '../outside.png' })).toMatchObject({ cause: 'input' });
  expect(await statusOf(server.url(ROUTES.download, { ticket: sample }))).toBe(404);
  const { pathname } = new URL(server.url('', {}));
  expect(await statusOf(server.address, { path: `${pathname}../../package.json` })).toBe(404);
  page.close();
});

test('a garbled message ends only its own connection', async () => {
  const socket = new WebSocket(server.url(ROUTES.engine).replace('http', 'ws'));
  await once(socket, 'open');
  socket.send('hello');
  expect((await once(socket, 'close'))[0]).toBe(1007);
  expect(await statusOf(server.address)).toBe(200);
});

test('a port in use is refused in plain words', () => {
  const { port } = new URL(server.address);
  expectRefusal(mongereg('serve', '--port', port), `Port ${port} is in use`);
});

test('a closed page frees its engine, and a stopped server leaves no file behind', async () => {
  const TMPDIR = mkdtempSync(join(scratch, 'temporary-'));
  const own = await startServer({ env: { TMPDIR } });
  const pages = [await connectTo(own), await connectTo(own)];
  await Promise.all(pages.map((page) => page.open(sample)));
  expect(own.engines()).toHaveLength(2);
  pages[0].close();
  await vi.waitFor(() => expect(own.engines()).toHaveLength(1), { timeout: 30_000 });
  expect(await own.stop()).toEqual([0, null]);
  expect(readdirSync(TMPDIR)).toEqual([]);
  expect(await pages[1].nextNotice()).toMatchObject({ kind: 'disconnected' });
});

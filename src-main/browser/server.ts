import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, STATUS_CODES, type ServerResponse, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import { ROUTES } from '../../src-shared/protocol/browser.js';
import type { RecentFile } from '../../src-shared/protocol/files.js';
import type { Failure } from '../../src-shared/protocol/messages.js';
import { InputError } from '../../src-solver/support/errors.js';
import { launchChild } from '../engine/host/child-launcher.js';
import { readPageFile, securityHeaders } from '../engine/host/page-files.js';
import { withRecent } from '../engine/host/recent-files.js';
import { Supervisor } from '../engine/host/supervisor.js';
import { Tickets } from '../engine/host/tickets.js';
import { userDataFolder } from '../recovery/user-data.js';
import { sendDownload } from './download.js';
import { type Admitted, HttpError, admit } from './guard.js';
import { Transfers } from './transfers.js';

const LOOPBACK = '127.0.0.1';

function sendJson(response: ServerResponse, value: unknown, status: number = 200): void {
  response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(value));
}

function sendError(response: ServerResponse, error: Error): void {
  if (response.headersSent) return void response.destroy();
  const isRefusal = error instanceof HttpError;
  const failure: Failure = { cause: isRefusal ? 'input' : 'fault', message: error.message };
  sendJson(response, failure, isRefusal ? error.status : 500);
}

/** The app over loopback HTTP. Each page that connects gets an engine process of its own. */
export class AppServer {
  private readonly token = randomBytes(24).toString('hex');
  private readonly tickets = new Tickets('copies');
  private readonly transfers = new Transfers(this.tickets);
  private readonly sockets = new WebSocketServer({ noServer: true });
  private readonly supervisors = new Set<Supervisor>();
  private readonly http = createServer({ requestTimeout: 0 }, (request, response) => {
    this.respond(request, response).catch((error: Error) => sendError(response, error));
  }).on('upgrade', (request, socket, head) => this.upgrade(request, socket, head));
  private recent: string[] = [];

  /** Resolves to the address to open, token included. */
  async listen(port: number): Promise<string> {
    try {
      await once(this.http.listen(port, LOOPBACK), 'listening');
    } catch (error) {
      const cause = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'is in use' : 'cannot be opened';
      throw new InputError(`Port ${port} ${cause}. Choose another with --port, or let --port 0 pick a free one.`);
    }
    return `http://${LOOPBACK}:${(this.http.address() as AddressInfo).port}/?token=${this.token}`;
  }

  close(): void {
    this.http.close();
    this.http.closeAllConnections();
    for (const socket of this.sockets.clients) socket.terminate();
    for (const supervisor of this.supervisors) supervisor.close('keep');
    this.transfers.close();
  }

  private async respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const admitted = admit(request, this.token);
    const parameter = (name: string): string => admitted.query.get(name) ?? '';
    for (const header of Object.entries(securityHeaders(`'self' ws://${admitted.host}`))) response.setHeader(...header);
    switch (`${request.method} ${admitted.route}`) {
      case `PUT ${ROUTES.upload}`:
        return sendJson(response, await this.transfers.receive(parameter('batch'), parameter('path'), request));
      case `POST ${ROUTES.target}`:
        return sendJson(response, await this.transfers.target(parameter('name')));
      case `GET ${ROUTES.download}`:
        return sendDownload(this.transfers.pathOfTarget(parameter('ticket')), response);
      case `GET ${ROUTES.recent}`:
        return sendJson(response, this.recentFiles());
      default:
        if (request.method !== 'GET' && request.method !== 'HEAD') throw new HttpError(405, 'There is no such action.');
        return this.sendPageFile(admitted, response);
    }
  }

  private recentFiles(): RecentFile[] {
    return this.recent.map((path) => ({ source: this.tickets.source(path), place: 'This session' }));
  }

  private async sendPageFile({ route }: Admitted, response: ServerResponse): Promise<void> {
    const file = await readPageFile(route || 'index.html');
    if (!file) throw new HttpError(404, 'There is no such page.');
    response.setHeader('Content-Type', file.type);
    // Everything that the page asks for by a relative address then carries the token.
    response.end(route ? file.body : file.body.toString().replace('<head>', `<head><base href="/${this.token}/" />`));
  }

  private upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    socket.on('error', () => socket.destroy());
    try {
      if (admit(request, this.token).route !== ROUTES.engine) throw new HttpError(404, 'There is no such socket.');
      this.sockets.handleUpgrade(request, socket, head, (page) => this.attend(page));
    } catch (error) {
      const status = error instanceof HttpError ? error.status : 500;
      socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`);
    }
  }

  private attend(page: WebSocket): void {
    const supervisor = new Supervisor({
      launch: launchChild,
      tickets: this.tickets,
      userData: userDataFolder(),
      toPage: (bytes) => page.send(bytes),
      onFileUsed: (path) => (this.recent = withRecent(this.recent, path)),
    });
    this.supervisors.add(supervisor);
    page.on('message', (bytes: Buffer) => {
      try {
        supervisor.fromPage(bytes);
      } catch {
        page.close(1007, 'That is not a message of this app.');
      }
    });
    page.on('error', () => page.terminate());
    // A tab that crashes closes its socket just as one that is left or reloaded does, so its work is always kept.
    page.on('close', () => {
      this.supervisors.delete(supervisor);
      supervisor.close('keep');
    });
  }
}

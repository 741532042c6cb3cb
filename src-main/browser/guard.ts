import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export interface Admitted {
  /** The path after the token, with no slash in front. */
  route: string;
  query: URLSearchParams;
  host: string;
}

/** Another name would mean that a site has pointed its own name at this machine. */
const LOOPBACK_NAMES = ['127.0.0.1', 'localhost'];

function isToken(given: string | null, token: string): boolean {
  const [a, b] = [Buffer.from(given ?? ''), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/**
 * Lets in only a request that names this machine, comes from no other site and carries the token: as `?token=`, or as
 * the first part of its path. A cookie would not do, because every other local port would receive it too.
 */
export function admit({ headers: { host, origin }, url = '', socket }: IncomingMessage, token: string): Admitted {
  const port = socket.localPort === 80 ? '' : `:${socket.localPort}`;
  if (!host || !LOOPBACK_NAMES.some((name) => host === name + port)) {
    throw new HttpError(403, `This server answers only as 127.0.0.1${port}.`);
  }
  if (origin !== undefined && origin !== `http://${host}`)
    throw new HttpError(403, 'Other sites may not use this server.');
  const [path, ...search] = url.split('?');
  const query = new URLSearchParams(search.join('?'));
  const [, first, ...rest] = path.split('/');
  if (isToken(first, token)) return { route: rest.join('/'), query, host };
  if (isToken(query.get('token'), token)) return { route: path.slice(1), query, host };
  throw new HttpError(401, 'Open the whole address that mongereg serve printed, token included.');
}

// The built page, as both the server and the desktop app hand it out.
import { readFile, readdir } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { packageFile } from '../../package-files.js';

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

export interface PageFile {
  type: string;
  body: Buffer<ArrayBuffer>;
}

/** Only a name that the folder lists is read, so no request can reach outside it. */
export async function readPageFile(name: string): Promise<PageFile | undefined> {
  const folder = packageFile('dist', 'renderer');
  if (!(await readdir(folder)).includes(name)) return undefined;
  return { type: CONTENT_TYPES[extname(name)] ?? 'application/octet-stream', body: await readFile(join(folder, name)) };
}

/** @param connectSources What the page may connect to, in the policy's notation. */
export function securityHeaders(connectSources: string): Record<string, string> {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    // The menus and dialogs lock scrolling with a style element.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "font-src 'self'",
    `connect-src ${connectSources}`,
    "base-uri 'self'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  return {
    'Content-Security-Policy': policy.join('; '),
    'Cache-Control': 'no-store',
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Referrer-Policy': 'same-origin',
    'X-Content-Type-Options': 'nosniff',
  };
}

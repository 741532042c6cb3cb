// Where the page comes from, and all that it may not do.
import { type WebContents, protocol, session } from 'electron';
import { readPageFile, securityHeaders } from '../engine/host/page-files.js';

const SCHEME = 'mongereg';
const ORIGIN = `${SCHEME}://app/`;
const LOCAL_PREFIXES = [ORIGIN, `blob:${ORIGIN}`, 'data:', 'devtools:'];

export const PAGE_URL = `${ORIGIN}index.html`;

export function isPageUrl(url: string): boolean {
  return url.startsWith(ORIGIN);
}

/** Works only before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

export function servePage(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = isPageUrl(url) ? await readPageFile(new URL(url).pathname.slice(1)) : undefined;
    if (!file) return new Response(null, { status: 404 });
    return new Response(file.body, { headers: { ...securityHeaders("'none'"), 'Content-Type': file.type } });
  });
}

export function confineSession(): void {
  const { defaultSession } = session;
  const isAllowed = (permission: string): boolean => permission === 'clipboard-sanitized-write';
  defaultSession.setPermissionRequestHandler((_contents, permission, answer) => answer(isAllowed(permission)));
  defaultSession.setPermissionCheckHandler((_contents, permission) => isAllowed(permission));
  // The spell checker would download its dictionaries.
  defaultSession.setSpellCheckerEnabled(false);
  defaultSession.setSpellCheckerLanguages([]);
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !LOCAL_PREFIXES.some((prefix) => url.startsWith(prefix)) }),
  );
}

export function confineContents(contents: WebContents): void {
  contents.on('will-navigate', (event) => event.preventDefault());
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
}

import { ROUTES } from '../../src-shared/protocol/browser.js';
import { EngineClient } from '../../src-shared/protocol/client.js';
import type { RecentFile, Target } from '../../src-shared/protocol/files.js';
import { windowTitle } from '../../src-shared/protocol/host.js';
import { pick, takeDrop, takeFiles } from './browser-files.js';
import type { PageHost } from './page-host.js';
import { SERVER_GONE, askServer, serverUrl } from './server.js';

function connect(): EngineClient {
  const socket = new WebSocket(serverUrl(ROUTES.engine).href.replace(/^http/, 'ws'));
  socket.binaryType = 'arraybuffer';
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve));
  const client = new EngineClient((bytes) => void opened.then(() => socket.send(bytes)));
  socket.addEventListener('message', ({ data }: MessageEvent<ArrayBuffer>) => client.receive(new Uint8Array(data)));
  socket.addEventListener('close', () => client.close(SERVER_GONE));
  return client;
}

function download({ ticket }: Target): void {
  const link = document.createElement('a');
  link.href = serverUrl(ROUTES.download, { ticket }).href;
  link.download = '';
  link.click();
}

export function browserHost(): PageHost {
  const client = connect();
  let isUnsaved = false;
  window.addEventListener('beforeunload', (event) => {
    if (isUnsaved) event.preventDefault();
  });

  return {
    kind: 'browser',
    call: (name, input, options) => client.call(name, input, options),
    onNotice: (listener) => client.onNotice(listener),
    takeFiles,
    takeDrop,
    pick,
    async save(request, write, again) {
      const url = serverUrl(ROUTES.target, { name: again?.name ?? request.name });
      const target = await askServer<Target>(url, { method: 'POST' });
      await write(target);
      download(target);
      return target;
    },
    recentFiles: () => askServer<RecentFile[]>(serverUrl(ROUTES.recent)),
    setDocument({ name, unsaved }) {
      isUnsaved = unsaved;
      document.title = windowTitle(name, unsaved);
    },
  };
}

import { EngineClient } from '../../src-shared/protocol/client.js';
import type { DesktopBridge } from '../../src-shared/protocol/desktop.js';
import type { Source } from '../../src-shared/protocol/files.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { PageHost } from './page-host.js';

export function desktopHost(bridge: DesktopBridge<File>): PageHost {
  const client = new EngineClient((bytes) => bridge.send(bytes));
  bridge.connect((bytes) => client.receive(bytes));

  async function takeFiles(files: readonly File[]): Promise<Source[]> {
    // A FileList does not cross the context bridge; an array of files does.
    const sources = await bridge.grant([...files]);
    if (sources.length === files.length) return sources;
    const missing = files.find((file) => !sources.some(({ name }) => name === file.name)) ?? files[0];
    throw new InputError(`${missing.name} is not a file on this computer. Save it to a folder first.`);
  }

  return {
    kind: 'desktop',
    call: (name, input, options) => client.call(name, input, options),
    onNotice: (listener) => client.onNotice(listener),
    takeFiles,
    takeDrop: (transfer) => takeFiles([...transfer.files]),
    pick: (request) => bridge.pick(request),
    async save(request, write, again) {
      const target = again ?? (await bridge.chooseTarget(request));
      if (target) await write(target);
      return target;
    },
    recentFiles: () => bridge.recentFiles(),
    setDocument: (state) => bridge.setDocument(state),
  };
}

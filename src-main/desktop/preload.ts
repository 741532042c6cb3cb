// Runs sandboxed, so it is built as one CommonJS file that requires nothing but `electron`.
import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { BRIDGE_NAME, CHANNELS, type DesktopBridge } from '../../src-shared/protocol/desktop.js';

const bridge: DesktopBridge<File> = {
  connect(receive) {
    ipcRenderer.on(CHANNELS.toPage, (_event, bytes: Uint8Array) => receive(bytes));
    ipcRenderer.send(CHANNELS.connect);
  },
  send: (bytes) => ipcRenderer.send(CHANNELS.toEngine, bytes),
  // Only a File that the user dropped or picked has a path, so the page cannot make one up.
  grant: (files) =>
    ipcRenderer.invoke(CHANNELS.grant, files.map((file) => webUtils.getPathForFile(file)).filter(Boolean)),
  pick: (request) => ipcRenderer.invoke(CHANNELS.pick, request),
  chooseTarget: (request) => ipcRenderer.invoke(CHANNELS.chooseTarget, request),
  recentFiles: () => ipcRenderer.invoke(CHANNELS.recentFiles),
  setDocument: (state) => ipcRenderer.send(CHANNELS.setDocument, state),
};

contextBridge.exposeInMainWorld(BRIDGE_NAME, bridge);

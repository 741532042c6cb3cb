import { BrowserWindow, type Rectangle, screen } from 'electron';
import { packageFile, unpackedFile } from '../package-files.js';
import { readPreferences, updatePreferences } from './preferences.js';

const DEFAULT_SIZE = { width: 1440, height: 900 };
const SMALLEST_SIZE = { minWidth: 1024, minHeight: 700 };

/** The remembered bounds, brought back onto a screen in case theirs was unplugged. */
function boundsOnScreen(remembered: Rectangle | undefined): Rectangle {
  const area = (remembered ? screen.getDisplayMatching(remembered) : screen.getPrimaryDisplay()).workArea;
  const width = Math.min((remembered ?? DEFAULT_SIZE).width, area.width);
  const height = Math.min((remembered ?? DEFAULT_SIZE).height, area.height);
  const place = (wanted: number | undefined, start: number, room: number): number =>
    wanted === undefined ? start + Math.floor(room / 2) : Math.min(Math.max(wanted, start), start + room);
  const x = place(remembered?.x, area.x, area.width - width);
  const y = place(remembered?.y, area.y, area.height - height);
  return { x, y, width, height };
}

export function createWindow(): BrowserWindow {
  const { bounds, maximized } = readPreferences();
  const window = new BrowserWindow({
    ...boundsOnScreen(bounds),
    ...SMALLEST_SIZE,
    title: 'MongeReg',
    icon: unpackedFile('assets', 'icon.png'),
    show: false,
    webPreferences: {
      preload: packageFile('dist', 'desktop', 'preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  window.once('ready-to-show', () => {
    if (maximized) window.maximize();
    window.show();
  });
  window.on('page-title-updated', (event) => event.preventDefault());
  window.on('close', () => updatePreferences({ bounds: window.getNormalBounds(), maximized: window.isMaximized() }));
  return window;
}

// Shortcuts in Electron's notation, for a page that runs without Electron's menu.
import { MENU_COMMANDS, type CommandEntry, type MenuCommand, isEditCommand } from '../../src-shared/protocol/menu.js';
import { host } from '../host/host.js';

const IS_MAC = navigator.userAgent.includes('Mac OS');
/** A browser keeps these for its own windows, tabs and reloading. */
const TAKEN_BY_BROWSERS = ['CmdOrCtrl+N', 'CmdOrCtrl+T', 'CmdOrCtrl+R'];

export const COMMAND_NAMES = Object.keys(MENU_COMMANDS) as MenuCommand[];

function shortcutOf(command: MenuCommand): string | undefined {
  const { shortcut }: CommandEntry = MENU_COMMANDS[command];
  return host.kind === 'browser' && TAKEN_BY_BROWSERS.includes(shortcut ?? '') ? undefined : shortcut;
}

export function shortcutText(command: MenuCommand): string | undefined {
  return shortcutOf(command)?.replace('CmdOrCtrl+', IS_MAC ? '⌘' : 'Ctrl+');
}

export function commandFor({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): MenuCommand | undefined {
  const pressed = [(IS_MAC ? metaKey : ctrlKey) && 'CmdOrCtrl', altKey && 'Alt', shiftKey && 'Shift', key];
  const notation = pressed.filter(Boolean).join('+').toLowerCase();
  const found = COMMAND_NAMES.find((command) => shortcutOf(command)?.toLowerCase() === notation);
  return found && !isEditCommand(found) ? found : undefined;
}

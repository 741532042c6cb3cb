import { Menu, type MenuItemConstructorOptions as Item, app } from 'electron';
import {
  type CommandEntry,
  MENUS,
  MENU_COMMANDS,
  type MenuCommand,
  isEditCommand,
} from '../../src-shared/protocol/menu.js';

export interface MenuActions {
  command(command: MenuCommand): void;
  open(path: string): void;
  clearRecent(): void;
}

const LINE: Item = { type: 'separator' };

function recentMenu(paths: readonly string[], actions: MenuActions): Item {
  // A single ampersand would mark a mnemonic.
  const files = paths.map((path) => ({ label: path.replaceAll('&', '&&'), click: () => actions.open(path) }));
  const clear = { label: 'Clear Recent Files', click: () => actions.clearRecent() };
  return { label: 'Open Recent', enabled: paths.length > 0, submenu: [...files, LINE, clear] };
}

export function installMenu(recent: readonly string[], actions: MenuActions): void {
  const itemsOf = (command: MenuCommand): Item[] => {
    const { label, shortcut }: CommandEntry = MENU_COMMANDS[command];
    const item = {
      id: command,
      label,
      accelerator: shortcut,
      registerAccelerator: !isEditCommand(command),
      click: () => actions.command(command),
    };
    return command === 'open-project' ? [item, recentMenu(recent, actions)] : [item];
  };
  const menu = (name: keyof typeof MENUS, last: Item[] = []): Item => {
    const groups = [...MENUS[name].map((group: MenuCommand[]) => group.flatMap(itemsOf)), last];
    const submenu = groups.filter((group) => group.length > 0).flatMap((group) => [LINE, ...group]);
    return { label: name, role: name === 'Help' ? 'help' : undefined, submenu: submenu.slice(1) };
  };
  const isMac = process.platform === 'darwin';
  const onMac = (item: Item): Item[] => (isMac ? [item] : []);
  const template: Item[] = [
    ...onMac({ role: 'appMenu' }),
    menu('File', [{ role: isMac ? 'close' : 'quit' }]),
    menu('Edit', [{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }, { role: 'selectAll' }]),
    menu('Registration'),
    menu('View', [{ role: 'togglefullscreen' }, ...(app.isPackaged ? [] : [{ role: 'toggleDevTools' } as const])]),
    ...onMac({ role: 'windowMenu' }),
    menu('Help', isMac ? [] : [{ role: 'about' }]),
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}

export function disableCommands(disabled: readonly MenuCommand[] = []): void {
  for (const command of Object.keys(MENU_COMMANDS) as MenuCommand[]) {
    const item = Menu.getApplicationMenu()?.getMenuItemById(command);
    if (item) item.enabled = !disabled.includes(command);
  }
}

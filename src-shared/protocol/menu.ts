// The app's commands, declared once for the native menu and for the page's own.

export interface CommandEntry {
  label: string;
  /** In Electron's notation. */
  shortcut?: string;
}

export const MENU_COMMANDS = {
  'new-project': { label: 'New', shortcut: 'CmdOrCtrl+N' },
  'open-files': { label: 'Open Files…' },
  'open-folder': { label: 'Open Folder…' },
  'open-template': { label: 'Open Template…', shortcut: 'CmdOrCtrl+T' },
  'open-reference': { label: 'Open Reference…', shortcut: 'CmdOrCtrl+R' },
  'open-template-folder': { label: 'Open Template DICOM Folder…' },
  'open-reference-folder': { label: 'Open Reference DICOM Folder…' },
  'open-project': { label: 'Open Project…', shortcut: 'CmdOrCtrl+O' },
  'save-project': { label: 'Save Project', shortcut: 'CmdOrCtrl+S' },
  'save-project-as': { label: 'Save Project As…', shortcut: 'CmdOrCtrl+Shift+S' },
  'export-result': { label: 'Export Result Folder…', shortcut: 'CmdOrCtrl+E' },
  'export-view': { label: 'Export View…', shortcut: 'CmdOrCtrl+Shift+E' },
  'export-report': { label: 'Export Report…' },
  undo: { label: 'Undo', shortcut: 'CmdOrCtrl+Z' },
  redo: { label: 'Redo', shortcut: 'CmdOrCtrl+Shift+Z' },
  register: { label: 'Register', shortcut: 'CmdOrCtrl+Enter' },
  cancel: { label: 'Cancel', shortcut: 'CmdOrCtrl+.' },
  swap: { label: 'Swap Template and Reference', shortcut: 'CmdOrCtrl+Shift+X' },
  'copy-command': { label: 'Copy as Command' },
  'one-pane': { label: 'One Pane', shortcut: 'CmdOrCtrl+1' },
  'two-panes': { label: 'Two Panes', shortcut: 'CmdOrCtrl+2' },
  'four-panes': { label: 'Four Panes', shortcut: 'CmdOrCtrl+4' },
  'zoom-in': { label: 'Zoom In', shortcut: 'CmdOrCtrl+=' },
  'zoom-out': { label: 'Zoom Out', shortcut: 'CmdOrCtrl+-' },
  'zoom-fit': { label: 'Fit to Pane', shortcut: 'CmdOrCtrl+0' },
  'toggle-theme': { label: 'Light or Dark Theme' },
  help: { label: 'Guide and Shortcuts', shortcut: 'F1' },
} satisfies Record<string, CommandEntry>;

export type MenuCommand = keyof typeof MENU_COMMANDS;

/** The page takes the keys of these itself, since they may be meant for a text field. */
export function isEditCommand(command: MenuCommand): boolean {
  return command === 'undo' || command === 'redo';
}

/** Each menu is a list of groups, with a line between them. */
export const MENUS = {
  File: [
    ['new-project', 'open-files', 'open-folder', 'open-project'],
    ['open-template', 'open-reference', 'open-template-folder', 'open-reference-folder'],
    ['save-project', 'save-project-as'],
    ['export-result', 'export-view', 'export-report'],
  ],
  Edit: [['undo', 'redo']],
  Registration: [
    ['register', 'cancel'],
    ['swap', 'copy-command'],
  ],
  View: [['one-pane', 'two-panes', 'four-panes'], ['zoom-in', 'zoom-out', 'zoom-fit'], ['toggle-theme']],
  Help: [['help']],
} satisfies Record<string, MenuCommand[][]>;

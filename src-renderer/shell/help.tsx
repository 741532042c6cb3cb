import { MENU_COMMANDS } from '../../src-shared/protocol/menu.js';
import { Dialog } from '../controls/dialog.js';
import { Facts } from '../controls/facts.js';
import { ask } from '../notices/question.js';
import { COMMAND_NAMES, shortcutText } from './shortcuts.js';

const IN_A_PANE = [
  { label: 'Set the crosshair', value: 'Click, or arrow keys' },
  { label: 'Drag the crosshair', value: 'Shift+drag' },
  { label: 'Pan', value: 'Drag, or Alt+arrows' },
  { label: 'Zoom', value: 'Wheel, or + and −' },
  { label: 'Zoom a volume', value: 'Ctrl+wheel' },
  { label: 'Change the slice', value: 'Wheel, or Page Up/Down' },
  { label: 'Window and level', value: 'Right drag' },
  { label: 'Place a point', value: 'Enter' },
  { label: 'Close a polygon', value: 'Enter twice' },
  { label: 'Erase a mask', value: 'Alt+drag with the brush' },
  { label: 'Put the tool down', value: 'Escape' },
];

export function showHelp(): Promise<unknown> {
  const shortcuts = COMMAND_NAMES.flatMap((command) => {
    const value = shortcutText(command);
    return value ? [{ label: MENU_COMMANDS[command].label.replace('…', ''), value }] : [];
  });
  return ask((close) => (
    <Dialog title="Guide and shortcuts" onClose={() => close()}>
      <div className="help" tabIndex={0}>
        <div className="stack">
          <p>
            The template moves and the reference stays. The map φ takes each point of the reference to its match in the
            template.
          </p>
          <p>
            μ = log10 det Dφ is positive and red where mass flowed in, so that tissue shrank, and negative and blue
            where it flowed out, so that tissue expanded.
          </p>
          <h3>In a pane</h3>
          <Facts facts={IN_A_PANE} />
        </div>
        <div className="stack">
          <h3>Anywhere</h3>
          <Facts facts={shortcuts} />
        </div>
      </div>
    </Dialog>
  ));
}

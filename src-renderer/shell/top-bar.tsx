import { CircleHelp, Moon, Redo2, Sun, Undo2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { MENUS, MENU_COMMANDS, type MenuCommand } from '../../src-shared/protocol/menu.js';
import { SAMPLES, SAMPLE_NAMES } from '../../src-shared/samples/catalogue.js';
import { SERIES_SAMPLES, SERIES_SAMPLE_NAMES } from '../../src-shared/samples/series.js';
import { Button, IconButton } from '../controls/button.js';
import { Menu, type MenuItem } from '../controls/menu.js';
import { Segmented } from '../controls/segmented.js';
import { choicesOf } from '../controls/select.js';
import { ExportMenu } from '../export/export-menu.js';
import { menuItem } from '../export/view-exports.js';
import { FileInput } from '../files/file-input.js';
import { host } from '../host/host.js';
import { openSampleSeries } from '../inputs/open-series.js';
import { receive } from '../inputs/receive.js';
import { useRecentFiles } from '../inputs/use-recent-files.js';
import { COHORT_DESCRIPTION } from '../../src-shared/samples/cohort.js';
import { openSampleCohort } from '../inputs/open-cohort.js';
import { openSample } from '../project/project-actions.js';
import { runCommand, useDisabledCommands } from './commands.js';
import { useHistory } from '../state/document/history.js';
import { toggleTheme, usePreferences } from '../state/preferences-store.js';
import { useShell } from '../state/shell-store.js';
import { shortcutText } from './shortcuts.js';

const SCREENS = choicesOf({ pair: 'Pair', series: 'Series', cohort: 'Cohort' });
const MOST_RECENT = 6;
const SAMPLE_ITEMS = [
  ...SAMPLE_NAMES.map((name) => menuItem(SAMPLES[name].title, SAMPLES[name].description, () => openSample(name))),
  ...SERIES_SAMPLE_NAMES.map((name) =>
    menuItem(SERIES_SAMPLES[name].title, SERIES_SAMPLES[name].description, () => openSampleSeries(name)),
  ),
  menuItem('Cohort', COHORT_DESCRIPTION, openSampleCohort),
];

/** For a browser. The desktop app has the same commands in its native menu. */
function FileMenu(): ReactElement {
  const disabled = useDisabledCommands();
  const itemFor = (command: MenuCommand): MenuItem => ({
    label: MENU_COMMANDS[command].label,
    detail: shortcutText(command),
    disabled: disabled.includes(command),
    onSelect: () => runCommand(command),
  });
  const recent = useRecentFiles()
    .slice(0, MOST_RECENT)
    .map(({ source }) => menuItem(source.name, 'Recent', () => receive([source])));
  const groups = [...MENUS.File.map((group) => group.map(itemFor)), recent];
  return <Menu trigger={<Button variant="quiet">File</Button>} groups={groups} />;
}

function HistoryButtons(): ReactElement {
  const done = useHistory(({ past, present }) => (past.length > 0 ? present.label : undefined));
  const undone = useHistory(({ future }) => future.at(0)?.label);
  return (
    <>
      <IconButton
        icon={Undo2}
        label="Undo"
        title={`Undo: ${done ?? 'nothing yet'}`}
        disabled={!done}
        onClick={() => runCommand('undo')}
      />
      <IconButton
        icon={Redo2}
        label="Redo"
        title={`Redo: ${undone ?? 'nothing yet'}`}
        disabled={!undone}
        onClick={() => runCommand('redo')}
      />
    </>
  );
}

export function TopBar(): ReactElement {
  const screen = useShell((state) => state.screen);
  const dark = usePreferences((state) => state.theme === 'dark');
  return (
    <header className="top-bar">
      <div className="top-bar-side">
        <h1 className="brand">
          <img src="icon.svg" alt="" />
          MongeReg
        </h1>
        {host.kind === 'browser' && <FileMenu />}
        <span
          className="button button-quiet open-files"
          title="Images, labels, masks, points, transforms, manifests, projects or zip files"
        >
          <span aria-hidden>Open…</span>
          <FileInput label="Open files" take={receive} />
        </span>
        <Menu trigger={<Button variant="quiet">Samples</Button>} groups={[SAMPLE_ITEMS]} />
        <HistoryButtons />
      </div>
      <Segmented
        label="Screen"
        value={screen}
        choices={SCREENS}
        onChange={(chosen) => useShell.setState({ screen: chosen })}
      />
      <div className="top-bar-side">
        <IconButton icon={CircleHelp} label="Guide and shortcuts" onClick={() => runCommand('help')} />
        <IconButton icon={dark ? Sun : Moon} label={`Use the ${dark ? 'light' : 'dark'} theme`} onClick={toggleTheme} />
        {screen === 'pair' && <ExportMenu />}
      </div>
    </header>
  );
}

import { Columns2, Grid2x2, Maximize, PanelLeft, PanelRight, Rotate3d, Square } from 'lucide-react';
import type { ReactElement } from 'react';
import { ORIENTATION_NOTE } from '../../src-shared/view/slice.js';
import { IconButton } from '../controls/button.js';
import { Segmented } from '../controls/segmented.js';
import { isVolume, useInputs } from '../state/inputs-store.js';
import { ToolHint, Tools } from '../measure/tools.js';
import { useShell } from '../state/shell-store.js';
import { setLayout, useLayout } from '../state/panes/layout-store.js';
import { CtWindow } from './ct-window.js';
import { PaneView } from './pane.js';
import { fitToPanes } from '../state/panes/view-store.js';
import './stage.css';

const LAYOUT_CHOICES = [
  { value: 'one', label: 'One pane', icon: Square },
  { value: 'two', label: 'Two panes', icon: Columns2 },
  { value: 'four', label: 'Four panes', icon: Grid2x2 },
  { value: 'planes', label: 'Three planes', icon: Rotate3d },
] as const;

/** The panes and their toolbar. */
export function Stage(): ReactElement {
  const layout = useLayout((state) => state.layout);
  const panes = useLayout((state) => state.panes[state.layout]);
  const volume = useInputs(({ images }) => isVolume(images.reference));
  const { setupOpen, inspectorOpen } = useShell();
  const layouts = LAYOUT_CHOICES.filter(({ value }) => volume || value !== 'planes');
  return (
    <div className="stage">
      <div className="stage-bar">
        <IconButton
          icon={PanelLeft}
          label={`${setupOpen ? 'Hide' : 'Show'} the settings`}
          onClick={() => useShell.setState({ setupOpen: !setupOpen })}
        />
        <Tools />
        <ToolHint />
        <CtWindow />
        <IconButton icon={Maximize} label="Fit to pane" onClick={fitToPanes} />
        <Segmented label="Layout" value={layout} choices={layouts} onChange={setLayout} />
        <IconButton
          icon={PanelRight}
          label={`${inspectorOpen ? 'Hide' : 'Show'} the result panel`}
          onClick={() => useShell.setState({ inspectorOpen: !inspectorOpen })}
        />
      </div>
      <div className="panes" data-layout={layout} data-count={panes.length}>
        {panes.map((pane, index) => (
          <PaneView key={index} {...{ index, pane }} />
        ))}
      </div>
      {volume && <p className="stage-note hint">{ORIENTATION_NOTE}</p>}
    </div>
  );
}

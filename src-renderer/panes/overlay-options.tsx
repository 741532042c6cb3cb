import type { ReactElement } from 'react';
import { Segmented } from '../controls/segmented.js';
import { choicesOf } from '../controls/select.js';
import { Slider } from '../controls/slider.js';
import { Switch } from '../controls/switch.js';
import { ROLE_LABELS, useInputs } from '../state/inputs-store.js';
import { type OverlayStyle, type Pane, type PaneKind, changePane } from '../state/panes/layout-store.js';
import { isViewKind, overlayStyle } from '../state/panes/pane-content.js';
import { OVERLAY_ROLES, type OverlayRole, useLook } from '../state/panes/view-store.js';

const STYLES: Record<OverlayStyle, string> = { off: 'Off', outline: 'Outlines', fill: 'Fills' };

function setShown(role: OverlayRole, shown: boolean): void {
  useLook.setState(({ hiddenOverlays }) => ({
    hiddenOverlays: shown ? hiddenOverlays.filter((hidden) => hidden !== role) : [...hiddenOverlays, role],
  }));
}

/** How this pane draws labels and masks, and which of them all panes draw. It is there only once one is open. */
export function OverlayOptions({
  index,
  pane,
  kind,
}: {
  index: number;
  pane: Pane;
  kind: PaneKind;
}): ReactElement | null {
  const images = useInputs((state) => state.images);
  const hidden = useLook((look) => look.hiddenOverlays);
  const opacity = useLook((look) => look.opacity);
  const roles = OVERLAY_ROLES.filter((role) => images[role]);
  const style = overlayStyle(pane, kind);
  if (roles.length === 0) return null;
  return (
    <fieldset className="overlay-options">
      <legend className="field-label">Labels and masks</legend>
      <Segmented
        label="Labels and masks"
        value={style}
        choices={choicesOf(STYLES)}
        onChange={(overlays) => changePane(index, { overlays })}
      />
      {style === 'fill' && isViewKind(kind) && (
        <Slider
          label="Opacity"
          {...{ min: 0, max: 1, step: 0.01, value: opacity }}
          valueText={`${Math.round(100 * opacity)}%`}
          onChange={(value) => useLook.setState({ opacity: value })}
        />
      )}
      {roles
        .filter((role) => roles.length > 1 || hidden.includes(role))
        .map((role) => (
          <Switch
            key={role}
            label={ROLE_LABELS[role]}
            checked={!hidden.includes(role)}
            disabled={style === 'off'}
            onChange={(shown) => setShown(role, shown)}
          />
        ))}
    </fieldset>
  );
}

import type { ReactElement } from 'react';
import { CT_WINDOWS } from '../../src-shared/view/ct-windows.js';
import type { Window } from '../../src-shared/view/view.js';
import { Select } from '../controls/select.js';
import { SPACES, useInputs } from '../state/inputs-store.js';
import { setWindow, useLook } from '../state/panes/view-store.js';

const [AUTOMATIC, CUSTOM] = ['Automatic', 'Custom'];

function nameOf(window: Window | undefined): string {
  if (!window) return AUTOMATIC;
  const preset = Object.entries(CT_WINDOWS).find(([, { low, high }]) => low === window.low && high === window.high);
  return preset?.[0] ?? CUSTOM;
}

/** Sets one of the usual windows on each image that is a CT. Without one, it is not there. */
export function CtWindow(): ReactElement | null {
  const images = useInputs((state) => state.images);
  const spaces = SPACES.filter((space) => images[space]?.unit === 'HU');
  const value = useLook((look) => {
    const names = new Set(spaces.map((space) => nameOf(look[`${space}Window`])));
    return names.size === 1 ? [...names][0] : CUSTOM;
  });
  if (spaces.length === 0) return null;
  const names = [AUTOMATIC, ...Object.keys(CT_WINDOWS), ...(value === CUSTOM ? [CUSTOM] : [])];
  return (
    <div className="ct-window">
      <Select
        hideLabel
        label="CT window"
        value={value}
        choices={names.map((name) => ({ value: name, label: `CT: ${name.toLowerCase()}` }))}
        onChange={(name) => spaces.forEach((space) => setWindow(space, CT_WINDOWS[name]))}
      />
    </div>
  );
}

import type { ReactElement } from 'react';
import { THRESHOLD_RANGE } from '../../src-shared/view/view.js';
import { Slider } from '../controls/slider.js';
import { useLook } from '../state/panes/view-store.js';

export function ThresholdSlider(): ReactElement {
  const value = useLook((look) => look.threshold);
  const [min, max] = THRESHOLD_RANGE;
  return (
    <Slider
      label="Colour threshold"
      {...{ value, min, max, step: 0.5 }}
      valueText={`${value} × noise`}
      onChange={(threshold) => useLook.setState({ threshold })}
    />
  );
}

import { type ReactElement, useState } from 'react';
import type { GroupSummary, SliceChoice, SummaryRow } from '../../src-shared/protocol/cohort.js';
import { formatNumber, formatPercent } from '../../src-shared/view/numbers.js';
import { Select } from '../controls/select.js';
import { Slider } from '../controls/slider.js';
import { useEngine } from '../engine/use-engine.js';
import { MapFigure, SliceControls } from '../pictures/map-figure.js';
import { ScoreChart } from './score-chart.js';
import { useCohort } from '../state/cohort-store.js';

const MOST_DEVIATIONS = 3;
const MORPH_PIXELS = 512;

export function Modes({ group, rows }: { group: GroupSummary; rows: readonly SummaryRow[] }): ReactElement {
  const folder = useCohort((state) => state.folder!);
  const [[across, up], setAxes] = useState([0, Math.min(1, group.modes.length - 1)]);
  const [deviations, setDeviations] = useState(0);
  const [choice, setChoice] = useState<SliceChoice>({});
  const morph = useEngine('renderMode', { folder, mode: across + 1, deviations, ...choice, maxPixels: MORPH_PIXELS });
  const choices = group.modes.map(({ varianceShare }, value) => ({
    value,
    label: `Mode ${value + 1} · ${formatPercent(varianceShare)}`,
  }));
  return (
    <div className="cohort-modes">
      <section aria-label="Scores">
        <h2>Scores of the subjects</h2>
        <div className="cohort-chart">
          <ScoreChart {...{ group, rows, across, up }} marker={deviations * group.modes[across].deviation} />
        </div>
        <div className="cohort-mode-controls">
          <Select
            label="Mode"
            value={across}
            choices={choices}
            onChange={(mode) => setAxes([mode, mode === up ? across : up])}
          />
          <Select
            label="Plotted against"
            value={up}
            choices={choices}
            onChange={(mode) => setAxes([mode === across ? up : across, mode])}
          />
        </div>
      </section>
      <section aria-label="Morph">
        <MapFigure caption={`The reference, moved along mode ${across + 1}`} answer={morph} />
        <SliceControls slice={morph.value?.slice} choice={choice} onChange={setChoice} />
        <div className="cohort-mode-controls">
          <Slider
            label="Position along the mode"
            min={-MOST_DEVIATIONS}
            max={MOST_DEVIATIONS}
            step={0.1}
            value={deviations}
            valueText={`${formatNumber(deviations, 2)} standard deviations`}
            onChange={setDeviations}
          />
        </div>
      </section>
    </div>
  );
}

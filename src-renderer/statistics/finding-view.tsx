// A finding: its maps above, and under each what belongs to it.
import { Download, FileText } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { describeSample, endsOf, questionOf } from '../../src-shared/cohort/finding-wording.js';
import type { SliceChoice } from '../../src-shared/protocol/cohort.js';
import type { HeldFinding } from '../../src-shared/protocol/finding.js';
import type { Slice } from '../../src-shared/view/slice.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import { Button } from '../controls/button.js';
import { Popover } from '../controls/menu.js';
import { useEngine } from '../engine/use-engine.js';
import { MapFigure, SliceControls } from '../pictures/map-figure.js';
import { attempt } from '../state/notice-store.js';
import { withoutFlags } from '../state/without-flags.js';
import { saveFinding } from './finding-store.js';
import { Prediction } from './prediction.js';
import { Regions } from './regions.js';
import { VoxelPicker } from './voxel-picker.js';
import { VoxelPlot } from './voxel-plot.js';

function Heading({ held, isStale }: Props): ReactElement {
  return (
    <div className="finding-head">
      <h2 className="truncate">{questionOf(held.finding)}</h2>
      <span className="hint grow truncate" data-stale={isStale}>
        {isStale ? 'The model has changed since. Run again.' : describeSample(held.finding)}
      </span>
      <Popover label="Methods" align="end" trigger={<Button variant="quiet">Methods</Button>}>
        <p className="finding-methods">{held.methods}</p>
      </Popover>
      <Button icon={FileText} onClick={() => attempt(() => saveFinding(held, 'report'))}>
        Save report
      </Button>
      <Button icon={Download} onClick={() => attempt(() => saveFinding(held, 'folder'))}>
        Save maps
      </Button>
    </div>
  );
}

interface Props {
  held: HeldFinding;
  isStale: boolean;
}

export function FindingView({ held, isStale }: Props): ReactElement {
  const { key, finding, foremost } = held;
  const [choice, setChoice] = useState<SliceChoice>({ through: foremost });
  const [deviations, setDeviations] = useState(0);
  const at = choice.through!;
  const shown = at.length === 3 ? choice : {};
  const effect = useEngine('renderEffect', { key, kind: 'effect', ...shown });
  const regions = useEngine('renderEffect', { key, kind: 'regions', ...shown });
  const along = useEngine('renderAlong', finding.prediction && { key, deviations, ...shown });
  const show = (through: WorldPoint): void => setChoice({ ...choice, through });
  const picker = (slice: Slice): ReactElement => <VoxelPicker {...{ slice, at }} onPick={show} />;
  return (
    <>
      <Heading {...{ held, isStale }} />
      {finding.warnings.length > 0 && (
        <p className="callout">{finding.warnings.map(({ message }) => withoutFlags(message)).join('\n')}</p>
      )}
      <div className="cohort-modes finding">
        <MapFigure caption="The effect" answer={effect} over={picker} />
        <VoxelPlot {...{ held, at }} />
        <MapFigure caption="Where it is significant" answer={regions} over={picker} />
        <Regions finding={finding} onShow={show} />
        {finding.prediction && (
          <>
            <MapFigure caption={`From ${endsOf(finding.test).join(' to ')}`} answer={along} />
            <Prediction {...{ finding, deviations }} onChange={setDeviations} />
          </>
        )}
      </div>
      <SliceControls slice={effect.value?.slice} choice={choice} onChange={setChoice} />
    </>
  );
}

import { Move } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Source } from '../../src-shared/protocol/files.js';
import type { Affine } from '../../src-solver/image/matrix.js';
import { Button } from '../controls/button.js';
import { FoldedSection } from '../controls/section.js';
import { Select } from '../controls/select.js';
import { FileInput } from '../files/file-input.js';
import { useFileDrop } from '../files/use-file-drop.js';
import { ask } from '../notices/question.js';
import { isReady, useInputs } from '../state/inputs-store.js';
import { attempt } from '../state/notice-store.js';
import { runName } from '../state/run-names.js';
import { setStart, startFromPlacement, startFromRun, useCurrentStart } from '../state/run-start.js';
import { useRuns } from '../state/runs-store.js';
import { useSettings } from '../state/settings-store.js';
import { openStartAsRun, openTransforms } from './open-transforms.js';
import { PlacementDialog } from './placement-dialog.js';

/** Makes the placement the start of the next run. Resolves to nothing if the user gives none. */
export async function placeByHand(): Promise<Affine | undefined> {
  const { template, reference } = useInputs.getState().images;
  if (!template || !reference) return undefined;
  const earlier = useSettings.getState().placement;
  const placement = await ask<Affine>((answer) => <PlacementDialog {...{ template, reference, earlier, answer }} />);
  if (placement) startFromPlacement(placement);
  return placement;
}

async function takeTransforms(arrival: Promise<Source[]>): Promise<void> {
  const run = await openTransforms(await arrival);
  if (run) startFromRun(run);
}

/** Where the next run starts. Folded away, since most runs find their own start. */
export function StartSection(): ReactElement {
  const start = useCurrentStart();
  const runs = useRuns((state) => state.runs);
  const placement = useSettings((state) => state.placement);
  const ready = useInputs(isReady);
  const drop = useFileDrop(takeTransforms);
  const byHand = start && 'placement' in start;
  const choices = [
    { value: '', label: 'Find it automatically' },
    ...(placement ? [{ value: 'placement', label: 'The placement by hand' }] : []),
    ...runs.map((run) => ({ value: run.id, label: `Run ${runName(run)}` })),
  ];
  const choose = (value: string): void => {
    if (value === 'placement') startFromPlacement(placement!);
    else if (value) startFromRun({ id: value });
    else setStart(undefined);
  };
  const title = !start ? 'Starting position' : `Starting position · ${byHand ? 'by hand' : `run ${start.number}`}`;
  return (
    <FoldedSection title={title}>
      <Select
        label="Start from"
        help={start && 'The next run refines this, and its result includes it.'}
        value={!start ? '' : byHand ? 'placement' : start.run}
        choices={choices}
        onChange={choose}
      />
      <div className="stack">
        <Button icon={Move} disabled={!ready} onClick={() => attempt(placeByHand)}>
          Place by hand…
        </Button>
        {byHand && (
          <Button
            title="Add the placement to the runs, to measure or export it"
            onClick={() => attempt(() => openStartAsRun(start))}
          >
            Show it as a run
          </Button>
        )}
      </div>
      <div className="stack">
        <div className="zone zone-line" data-filled={false} {...drop}>
          <span>Transform</span>
          <span className="hint">Add…</span>
          <FileInput label="Transform" take={takeTransforms} />
        </div>
        <p className="hint">
          A result, or a file of ANTs, elastix, FSL, FreeSurfer or the like. It opens as a run, and becomes the start.
        </p>
      </div>
    </FoldedSection>
  );
}

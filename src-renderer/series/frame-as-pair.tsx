// One frame on the Pair screen, to be corrected there, and the way back with its map.
import { ArrowLeft, Check, Film, Move } from 'lucide-react';
import type { ReactElement } from 'react';
import { type AlignedSeries, nounOf } from '../../src-solver/workflows/series/aligned-series.js';
import { Button } from '../controls/button.js';
import { host } from '../host/host.js';
import { openStartAsRun } from '../initial/open-transforms.js';
import { placeByHand } from '../initial/start-section.js';
import { edit } from '../state/document/history.js';
import { useInputs } from '../state/inputs-store.js';
import { NO_MEASUREMENTS } from '../state/measurements-store.js';
import { attempt, whileBusy } from '../state/notice-store.js';
import { changePair } from '../state/pair-edits.js';
import { type Run, useRuns, useSelectedRun } from '../state/runs-store.js';
import { setLeftOut, showFrame, useSeries } from '../state/series-store.js';
import { useSettings } from '../state/settings-store.js';
import { useShell } from '../state/shell-store.js';
import '../project/restore-offer.css';

export async function openAsPair(series: AlignedSeries, frame: number): Promise<void> {
  const { input, maps, leftOut } = useSeries.getState();
  if (!input || !maps) return;
  const name = `${nounOf(input)} ${frame}`;
  const images = await whileBusy(`Opening ${name}…`, host.call('openFramePair', { input, maps, frame, leftOut }));
  const { study } = useInputs.getState();
  edit(`Open ${name} as a pair`, () => {
    changePair('', images, NO_MEASUREMENTS);
    // A frame belongs to the same project as its series.
    useInputs.setState({ study });
    useSettings.setState(({ options }) => ({
      options: { ...series.options, check: options.check },
      placement: series.frames[frame].global,
    }));
    useSeries.setState({ opened: { frame, template: images.template.id, reference: images.reference.id } });
  });
}

/** The placement becomes a run at once, so that it can be taken back as it is, or refined first. */
async function place(): Promise<void> {
  const placement = await placeByHand();
  if (placement) await openStartAsRun({ placement });
}

function goBack(frame: number): void {
  showFrame(frame);
  useShell.setState({ screen: 'series' });
}

async function takeBack(frame: number, run: Run): Promise<void> {
  const { input, maps: earlier } = useSeries.getState();
  if (!input || !earlier) return;
  const maps = await whileBusy(
    'Taking the map…',
    host.call('takeFrameMap', { input, maps: earlier, frame, run: run.id }),
  );
  if (useSeries.getState().maps !== earlier) return;
  edit(`Correct ${nounOf(input)} ${frame} by hand`, () => {
    useSeries.setState({ maps });
    setLeftOut(frame, false, nounOf(input));
  });
  goBack(frame);
}

/** Shown for as long as the pair is the one that a frame was opened as. */
export function FrameBanner(): ReactElement | null {
  const { opened, input, running } = useSeries();
  const { template, reference } = useInputs((state) => state.images);
  const run = useSelectedRun();
  const isSolving = useRuns((state) => state.solving !== undefined);
  if (!input || !opened || template?.id !== opened.template || reference?.id !== opened.reference) return null;
  const { frame } = opened;
  return (
    <section className="restore-offer" aria-label="Frame of a series">
      <Film aria-hidden />
      <p>
        Correcting <strong>{`${nounOf(input)} ${frame}`}</strong>
      </p>
      <span className="hint grow truncate">
        Place it by hand, or register it with landmarks, a mask or other settings.
      </span>
      <Button icon={Move} disabled={isSolving} onClick={() => attempt(place)}>
        Place it…
      </Button>
      <Button
        variant={run ? 'primary' : 'plain'}
        icon={Check}
        disabled={!run || isSolving || !!running}
        onClick={() => attempt(() => takeBack(frame, run!))}
      >
        {run ? `Use the map of run ${run.number}` : 'Use the map'}
      </Button>
      <Button icon={ArrowLeft} onClick={() => goBack(frame)}>
        Back
      </Button>
    </section>
  );
}

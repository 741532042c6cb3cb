import { Download, SlidersHorizontal } from 'lucide-react';
import { type ReactElement, memo, useCallback, useMemo, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { VIEW_KINDS } from '../../src-shared/view/view.js';
import { IconButton } from '../controls/button.js';
import { Menu, Popover } from '../controls/menu.js';
import { Select, choicesOf } from '../controls/select.js';
import { viewExports } from '../export/view-exports.js';
import { useFlicker } from '../state/panes/flicker-store.js';
import { isVolume, useInputs } from '../state/inputs-store.js';
import { runDetails, runName } from '../state/run-names.js';
import { useRuns } from '../state/runs-store.js';
import {
  PLANE_LABELS,
  type Pane,
  type PaneKind,
  changePane,
  hasFixedPlane,
  pickView,
  useLayout,
} from '../state/panes/layout-store.js';
import { canShow, isOffered, paneLabel, shownKind, shownRun } from '../state/panes/pane-content.js';
import { OverlayOptions } from './overlay-options.js';
import { PaneStage } from './pane-stage.js';
import type { Playback } from './playback.js';
import { usePaneView } from './use-pane-view.js';
import { type Scales, ViewOptions } from './view-options.js';
import './pane.css';

interface Props {
  index: number;
  pane: Pane;
}

const PANE_KINDS: PaneKind[] = [...VIEW_KINDS, 'template-mesh', 'reference-mesh'];

function PlaneChoice({ index, pane }: Props): ReactElement {
  const fixed = useLayout(({ layout }) => hasFixedPlane(layout, index));
  if (fixed) return <span className="hint">{PLANE_LABELS[pane.plane]}</span>;
  const choices = choicesOf(PLANE_LABELS);
  return (
    <Select
      hideLabel
      label="Plane"
      value={pane.plane}
      choices={choices}
      onChange={(plane) => changePane(index, { plane })}
    />
  );
}

function RunChoice({ index, pane }: Props): ReactElement | null {
  const runs = useRuns((state) => state.runs);
  if (runs.length < 2) return null;
  const choices = [
    { value: '', label: 'The selected run' },
    ...runs.map((run) => ({ value: run.id, label: runName(run) })),
  ];
  const onChange = (run: string): void => changePane(index, { run: run || undefined });
  return <Select label="Run in this pane" value={pane.run ?? ''} {...{ choices, onChange }} />;
}

/** Says whose result a pane shows, where that is not the selected run's. */
function PinnedRun({ pane }: Pick<Props, 'pane'>): ReactElement | null {
  const run = useRuns(({ runs }) => runs.find(({ id }) => id === pane.run));
  if (!run) return null;
  const text = `Run ${runName(run)} · ${runDetails(run)}`;
  return (
    <p className="pane-run hint truncate" title={text}>
      {text}
    </p>
  );
}

interface HeadProps extends Props {
  kind: PaneKind;
  scales: Scales;
  setPlaying: Playback['setPlaying'];
}

/** Its menus cost more to render than the picture does, so it is left alone while slices go by. */
const PaneHead = memo(function PaneHead({ index, pane, kind, scales, setPlaying }: HeadProps): ReactElement {
  const run = useRuns(useShallow((state) => shownRun(pane, state)));
  const volume = useInputs(({ images }) => isVolume(images.reference));
  const choose = (chosen: PaneKind): void => {
    pickView(index, chosen);
    setPlaying(false);
    if (chosen === 'flicker') useFlicker.setState({ playing: true });
  };
  const choices = PANE_KINDS.filter((value) => isOffered(value, run)).map((value) => ({
    value,
    label: paneLabel(value),
    disabled: !canShow(value, run),
  }));

  return (
    <div className="pane-head">
      <Select hideLabel label="View" value={kind} choices={choices} onChange={choose} />
      {volume && <PlaneChoice {...{ index, pane }} />}
      <span className="grow" />
      <Popover
        label="Display options"
        side="right"
        trigger={<IconButton icon={SlidersHorizontal} label="Display options" />}
      >
        <RunChoice {...{ index, pane }} />
        <ViewOptions {...{ index, pane, kind, scales }} />
        <OverlayOptions {...{ index, pane, kind }} />
      </Popover>
      <Menu
        align="end"
        trigger={<IconButton icon={Download} label="Save this view" />}
        groups={[viewExports(pane, kind)]}
      />
    </div>
  );
});

export function PaneView({ index, pane }: Props): ReactElement {
  const kind = useRuns((state) => shownKind(pane, shownRun(pane, state)));
  const active = useLayout((state) => state.active === index && state.layout !== 'one');
  const [playingKind, setPlayingKind] = useState<PaneKind>();
  const playing = playingKind === kind;
  const answer = usePaneView(pane, playing);
  const scalesText = JSON.stringify({ windows: answer.value?.windows, limit: answer.value?.legend.scale?.high });
  const scales = useMemo(() => JSON.parse(scalesText) as Scales, [scalesText]);
  const setPlaying = useCallback((play: boolean) => setPlayingKind(play ? kind : undefined), [kind]);
  const activate = (): void => useLayout.setState({ active: index });

  return (
    <section className="pane" aria-label={`Pane ${index + 1}`} data-active={active} onFocus={activate}>
      <PaneHead {...{ index, pane, kind, scales, setPlaying }} />
      <PinnedRun pane={pane} />
      <PaneStage {...{ pane, kind, playing, setPlaying }} {...answer} />
    </section>
  );
}

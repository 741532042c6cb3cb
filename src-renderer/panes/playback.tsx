// The controls under a morph, a swipe or a flicker.
import { Pause, Play } from 'lucide-react';
import { type ReactElement, useEffect } from 'react';
import { IconButton } from '../controls/button.js';
import { Slider } from '../controls/slider.js';
import { flip, startFlickerClock, useFlicker } from '../state/panes/flicker-store.js';
import { useLook } from '../state/panes/view-store.js';

const MORPH_CYCLE_MS = 4000;

export interface Playback {
  playing: boolean;
  setPlaying(playing: boolean): void;
}

function PlayButton({ playing, setPlaying }: Playback): ReactElement {
  return (
    <IconButton icon={playing ? Pause : Play} label={playing ? 'Pause' : 'Play'} onClick={() => setPlaying(!playing)} />
  );
}

/** To and fro, easing at each end, from wherever the slider stands. */
function playMorph(): () => void {
  const startPhase = Math.acos(1 - 2 * useLook.getState().time);
  const startMs = performance.now();
  let frame = requestAnimationFrame(function advance(nowMs) {
    const phase = startPhase + (2 * Math.PI * (nowMs - startMs)) / MORPH_CYCLE_MS;
    useLook.setState({ time: Math.round(50 * (1 - Math.cos(phase))) / 100 });
    frame = requestAnimationFrame(advance);
  });
  return () => cancelAnimationFrame(frame);
}

export function MorphControls({ playing, setPlaying }: Playback): ReactElement {
  const time = useLook((state) => state.time);
  useEffect(() => (playing ? playMorph() : undefined), [playing]);
  const scrub = (value: number): void => {
    setPlaying(false);
    useLook.setState({ time: value });
  };
  return (
    <div className="pane-controls">
      <PlayButton {...{ playing, setPlaying }} />
      <Slider
        hideLabel
        label="Morph from template to reference"
        {...{ min: 0, max: 1, step: 0.01, value: time }}
        valueText={`${Math.round(100 * time)}%`}
        onChange={scrub}
      />
    </div>
  );
}

export function SwipeControls({ names }: { names: readonly string[] }): ReactElement {
  const swipe = useLook((state) => state.swipe);
  return (
    <div className="pane-controls pane-controls-swipe">
      <span>{names[0]}</span>
      <Slider
        hideLabel
        label="Swipe position"
        {...{ min: 0, max: 1, step: 0.005, value: swipe }}
        onChange={(value) => useLook.setState({ swipe: value })}
      />
      <span>{names[1]}</span>
    </div>
  );
}

export function FlickerControls({ names }: { names: readonly string[] }): ReactElement {
  const { playing, flipped } = useFlicker();
  useEffect(() => (playing ? startFlickerClock() : undefined), [playing]);
  return (
    <div className="pane-controls pane-controls-flicker">
      <PlayButton playing={playing} setPlaying={(play) => useFlicker.setState({ playing: play })} />
      <button type="button" className="button button-quiet grow" title="Show the other image" onClick={flip}>
        {names[Number(flipped)]}
      </button>
    </div>
  );
}

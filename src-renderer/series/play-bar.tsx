import { ChevronLeft, ChevronRight, Pause, Play } from 'lucide-react';
import type { ReactElement } from 'react';
import { IconButton } from '../controls/button.js';
import { Select } from '../controls/select.js';
import { Slider } from '../controls/slider.js';
import { showFrame, usePlayer } from '../state/series-store.js';
import { capitalised } from './wording.js';

const SPEEDS = [2, 5, 10, 25].map((value) => ({ value, label: `${value} a second` }));

/** Frames count from 0, as in motion.csv. */
export function PlayBar({ count, noun }: { count: number; noun: string }): ReactElement {
  const { frame, isPlaying, framesPerSecond } = usePlayer();
  return (
    <div className="series-bar series-play-bar">
      <IconButton
        icon={isPlaying ? Pause : Play}
        label={isPlaying ? 'Pause' : 'Play'}
        onClick={() => usePlayer.setState({ isPlaying: !isPlaying })}
      />
      <IconButton
        icon={ChevronLeft}
        label={`Previous ${noun}`}
        onClick={() => showFrame((frame + count - 1) % count)}
      />
      <IconButton icon={ChevronRight} label={`Next ${noun}`} onClick={() => showFrame((frame + 1) % count)} />
      <Slider
        hideLabel
        label={capitalised(noun)}
        {...{ min: 0, max: count - 1, value: frame }}
        valueText={`${capitalised(noun)} ${frame}`}
        onChange={showFrame}
      />
      <Select
        hideLabel
        label="Speed"
        value={framesPerSecond}
        choices={SPEEDS}
        onChange={(value) => usePlayer.setState({ framesPerSecond: value })}
      />
    </div>
  );
}

// The frame before and after, each above its cut through time or through the stack.
import { MoveHorizontal, MoveVertical, Sun } from 'lucide-react';
import type { PointerEvent, ReactElement, WheelEvent } from 'react';
import type { BeforeAndAfter } from '../../src-shared/protocol/series.js';
import { PLANES } from '../../src-shared/view/slice.js';
import { nounOf } from '../../src-solver/workflows/series/aligned-series.js';
import { Segmented } from '../controls/segmented.js';
import { Select } from '../controls/select.js';
import { Slider } from '../controls/slider.js';
import type { Answer } from '../engine/use-engine.js';
import { LayerCanvas } from '../pictures/picture.js';
import { clamp } from '../state/camera.js';
import { usePlayer } from '../state/series-store.js';
import { FrameCursor, scrubbing, shareOf } from './scrubbing.js';
import { type SampledFrame, useCut, useFrame, useLayer } from './use-pictures.js';
import type { Shown } from './use-shown.js';
import { capitalised, stateOf } from './wording.js';

const PLANE_CHOICES = PLANES.map((value) => ({ value, label: capitalised(value) }));
const LINE_CHOICES = [
  { value: 'down', label: 'Cut along a column', icon: MoveVertical },
  { value: 'across', label: 'Cut along a row', icon: MoveHorizontal },
] as const;

interface SideProps<Value> {
  shown: Shown;
  side: 'before' | 'after';
  answer: Answer<Value>;
}

function moveLine(event: PointerEvent<HTMLElement>): void {
  const { runs } = usePlayer.getState().line;
  const share = shareOf(event);
  if (share) usePlayer.setState({ line: { runs, at: share[runs === 'down' ? 0 : 1] } });
}

function FramePicture({ shown, side, answer: { value, error } }: SideProps<SampledFrame>): ReactElement {
  const { frame, line } = usePlayer();
  const layer = useLayer(value, side, shown.info.window);
  const aspect = value && value.slice.widthMm / value.slice.heightMm;
  const map = side === 'after' ? shown.series?.frames[frame] : undefined;
  const scroll = ({ deltaY }: WheelEvent): void =>
    usePlayer.setState({ index: clamp(shown.view.index - Math.sign(deltaY), 0, shown.slices - 1) });
  const awaited = side === 'after' && !shown.view.maps && `Press Align to see the ${nounOf(shown.view.input)}s here.`;
  return (
    <div className="series-picture" onWheel={scroll}>
      <h2>{capitalised(side)}</h2>
      {map && (map.flag ?? map.byHand) && (
        <span className="series-badge" data-alarming={!!map.flag}>
          {stateOf(map)}
        </span>
      )}
      {layer && (
        <div
          className="series-slice"
          style={{ aspectRatio: aspect, width: `min(100cqw, 100cqh * ${aspect})` }}
          title="Click to move the cut"
          onPointerDown={moveLine}
          onPointerMove={moveLine}
        >
          <LayerCanvas layer={layer} />
          <span
            className="series-line"
            data-runs={line.runs}
            style={{ [line.runs === 'down' ? 'left' : 'top']: `${100 * line.at}%` }}
          />
          {Object.entries(value?.slice.letters ?? {}).map(([edge, letters]) => (
            <span key={edge} className={`letter letter-${edge}`}>
              {letters}
            </span>
          ))}
        </div>
      )}
      {(error ?? awaited) && <p className="series-message">{error ?? awaited}</p>}
    </div>
  );
}

function CutPicture({ shown: { info, view }, side, answer }: SideProps<BeforeAndAfter>): ReactElement {
  const layer = useLayer(answer.value, side, info.window);
  const title = `Cut through ${view.input.along === 'time' ? 'time' : 'the stack'}, ${side}`;
  return (
    <figure className="series-cut" aria-label={title} aria-busy={answer.pending}>
      <figcaption>{title}</figcaption>
      <div {...scrubbing(info.count)}>
        {layer && <LayerCanvas layer={layer} />}
        {layer && <FrameCursor count={info.count} />}
        {answer.error && <p className="series-message">{answer.error}</p>}
      </div>
    </figure>
  );
}

function ViewBar({ shown: { view, slices, info } }: { shown: Shown }): ReactElement {
  const line = usePlayer((state) => state.line);
  const brightness = usePlayer((state) => state.brightness);
  return (
    <div className="series-bar series-view-bar">
      {info.grid.size.length === 3 && (
        <>
          <Select
            hideLabel
            label="Plane"
            value={view.plane}
            choices={PLANE_CHOICES}
            onChange={(plane) => usePlayer.setState({ plane, index: undefined })}
          />
          <Slider
            hideLabel
            label="Slice"
            {...{ min: 0, max: slices - 1, value: view.index }}
            valueText={`Slice ${view.index + 1} of ${slices}`}
            onChange={(index) => usePlayer.setState({ index })}
          />
        </>
      )}
      <span className="grow" />
      <Sun aria-hidden />
      <Slider
        hideLabel
        label="Brightness"
        {...{ min: -2, max: 4, step: 0.1, value: brightness }}
        onChange={(value) => usePlayer.setState({ brightness: value })}
      />
      <span className="hint">Cut</span>
      <Slider
        hideLabel
        label="Position of the cut"
        {...{ min: 0, max: 1, step: 0.01, value: line.at }}
        onChange={(at) => usePlayer.setState({ line: { ...line, at } })}
      />
      <Segmented
        label="Direction of the cut"
        value={line.runs}
        choices={LINE_CHOICES}
        onChange={(runs) => usePlayer.setState({ line: { runs, at: 0.5 } })}
      />
    </div>
  );
}

export function SeriesPanes({ shown }: { shown: Shown }): ReactElement {
  const [frame, cut] = [useFrame(shown), useCut(shown)];
  return (
    <>
      <ViewBar shown={shown} />
      <div className="series-panes">
        {(['before', 'after'] as const).map((side) => (
          <section key={side} aria-label={capitalised(side)} aria-busy={frame.pending}>
            <FramePicture {...{ shown, side }} answer={frame} />
            <CutPicture {...{ shown, side }} answer={cut} />
          </section>
        ))}
      </div>
    </>
  );
}

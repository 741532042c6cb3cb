// The frame before and after, each above its cut through time or through the stack.
import { MoveHorizontal, MoveVertical, Sun } from 'lucide-react';
import type { ReactElement } from 'react';
import type { BeforeAndAfter } from '../../src-shared/protocol/series.js';
import { PLANES } from '../../src-shared/view/slice.js';
import { Segmented } from '../controls/segmented.js';
import { Select } from '../controls/select.js';
import { Slider } from '../controls/slider.js';
import { LayerCanvas } from '../pictures/picture.js';
import { FITTED } from '../state/panes/camera.js';
import { usePlayer } from '../state/series-store.js';
import { FramePicture, type SideProps } from './frame-picture.js';
import { FrameCursor, scrubbing } from './scrubbing.js';
import { useCut, useFrame, useLayer } from './use-pictures.js';
import type { Shown } from './use-shown.js';
import { capitalised } from './wording.js';

const PLANE_CHOICES = PLANES.map((value) => ({ value, label: capitalised(value) }));
const LINE_CHOICES = [
  { value: 'down', label: 'Cut along a column', icon: MoveVertical },
  { value: 'across', label: 'Cut along a row', icon: MoveHorizontal },
] as const;

function CutPicture({ shown: { info, view }, side, answer }: SideProps<BeforeAndAfter>): ReactElement {
  const layer = useLayer(answer.value, side, info.window);
  const title = `Cut through ${view.input.along === 'time' ? 'time' : 'the stack'}, ${side}`;
  return (
    <figure className="series-cut" aria-label={title} aria-busy={answer.pending}>
      <figcaption hidden={side === 'after' && !view.maps}>{title}</figcaption>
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
            onChange={(plane) => usePlayer.setState({ plane, index: undefined, camera: FITTED })}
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

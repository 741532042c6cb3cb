import { TriangleAlert } from 'lucide-react';
import { type ReactElement, memo, useEffect, useRef, useState } from 'react';
import { sliceOf } from '../../src-shared/view/slice.js';
import type { PlaneBox, RenderedView } from '../../src-shared/view/view.js';
import { Slider } from '../controls/slider.js';
import { useInputs } from '../state/inputs-store.js';
import { useCrosshair } from '../state/panes/cursor-store.js';
import { useTool } from '../state/panes/tool-store.js';
import { type Box, type Placement, fromScreen, place } from '../state/panes/camera.js';
import { frameOf } from '../state/panes/framing.js';
import { type Pane, type PaneKind, visibleParts } from '../state/panes/layout-store.js';
import { Keys, Legend } from '../pictures/legend.js';
import { BrushMarks } from './brush-marks.js';
import { Marks } from './marks.js';
import { paneLabel, runOfPane, sideNames } from '../state/panes/pane-content.js';
import { useRuns } from '../state/runs-store.js';
import { FlickerControls, MorphControls, type Playback, SwipeControls } from './playback.js';
import { type Scene, showSlice } from './scene.js';
import { SlicePicture } from './slice-picture.js';
import { usePaneInput } from './use-pane-input.js';
import type { PaneAnswer } from './use-sampled-view.js';
import { useSize } from './use-size.js';
import { useCameras } from '../state/panes/view-store.js';

const MARGIN_PX = 8;
const MARGIN_FOR_LETTERS_PX = 17;

function roomIn({ width, height }: Pick<Box, 'width' | 'height'>, view: RenderedView): Box {
  const margin = view.slice.letters ? MARGIN_FOR_LETTERS_PX : MARGIN_PX;
  return {
    left: margin,
    top: margin,
    width: Math.max(1, width - 2 * margin),
    height: Math.max(1, height - 2 * margin),
  };
}

function visiblePart({ width, height }: Pick<Box, 'width' | 'height'>, placement: Placement): PlaneBox {
  const [left, top] = fromScreen(placement, [0, 0]);
  return { left, top, width: width / placement.scale, height: height / placement.scale };
}

/** While slices go by it stands at the one on show, unless it is in the user's hand. A frame without a new picture then costs little. */
function SliceSlider({ scene, isScrolling }: { scene: Scene; isScrolling?: boolean }): ReactElement {
  const { space, slice } = scene.view;
  const [isInHand, setInHand] = useState(false);
  const index = useCrosshair(({ points }) =>
    isScrolling && !isInHand ? slice.index : sliceOf(scene.grid, slice.plane, points[space]).index,
  );
  return (
    <div className="pane-slices" onFocus={() => setInHand(true)} onBlur={() => setInHand(false)}>
      <Slider
        hideLabel
        label={`Slice, ${slice.plane}`}
        {...{ min: 0, max: slice.count - 1, value: index }}
        valueText={`${index + 1} / ${slice.count}`}
        onChange={(wanted) => showSlice(scene, () => wanted)}
      />
    </div>
  );
}

/** A legend with a colour scale has no room for its note and keys, so they come here. */
function Remarks({
  view: { kind, caution, legend, overlayLegend },
  sides,
}: {
  view: RenderedView;
  sides?: string[];
}): ReactElement {
  // The Mask tab then says what is drawn, and the picture is needed free.
  const masking = useTool((state) => state.tool === 'mask');
  // The controls of a flicker name the image that shows.
  const isNoted = !sides && kind !== 'flicker';
  return (
    <div className="pane-remarks">
      {caution && (
        <p className="pane-caution">
          <TriangleAlert aria-hidden /> {caution}
        </p>
      )}
      {sides?.length === 1 && <p className="pane-note pane-side">{sides}</p>}
      {isNoted && legend.scale && legend.note && <p className="pane-note">{legend.note}</p>}
      {legend.scale && legend.keys.length > 0 && (
        <div className="pane-note">
          <Keys keys={legend.keys} />
        </div>
      )}
      {!masking && overlayLegend?.note && <p className="pane-note">{overlayLegend.note}</p>}
    </div>
  );
}

interface Props extends PaneAnswer<RenderedView>, Playback {
  pane: Pane;
  kind: PaneKind;
}

/** The black part of a pane: the picture, what lies over it, and its legend. */
export const PaneStage = memo(function PaneStage(props: Props): ReactElement {
  const { pane, kind, value: view, error, pending, isScrolling, ...playback } = props;
  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  const camera = useCameras((cameras) => cameras[view?.slice.plane ?? 'axial']);
  const images = useInputs((state) => state.images);
  const tool = useTool((state) => state.tool);
  const run = useRuns((state) => runOfPane(pane, state));

  const grid = view && images[view.space]?.grid;
  const frame = view && size.width > 0 ? frameOf(view.slice, view.space, images) : undefined;
  const placement = view && frame && place(camera, frame, roomIn(size, view));
  const scene = view &&
    grid &&
    frame &&
    placement && { view, grid, frame, placement, visible: visiblePart(size, placement) };
  const handlers = usePaneInput(ref, scene);
  useEffect(() => {
    if (scene) visibleParts.set(pane, scene.visible);
  });
  const sides = view && sideNames(view.kind, run);
  const names = sides ?? view?.layers.map((layer) => layer.label) ?? [];

  return (
    <div
      className="pane-stage"
      data-theme="dark"
      aria-busy={pending}
      data-waiting={pending && !isScrolling}
      data-outdated={pending && view?.kind !== kind}
    >
      <div className="pane-frame">
        <div
          ref={ref}
          className="viewport"
          role="application"
          aria-label={paneLabel(kind)}
          aria-description="Arrow keys move the crosshair, plus and minus zoom, and Enter places a point."
          tabIndex={0}
          data-tool={tool}
          data-view={view?.kind}
          {...handlers}
        >
          {scene && <SlicePicture scene={scene} />}
          {scene && <Marks {...{ scene, run }} />}
          {scene && tool === 'mask' && <BrushMarks scene={scene} />}
          {Object.entries(view?.slice.letters ?? {}).map(([edge, letters]) => (
            <span key={edge} className={`letter letter-${edge}`}>
              {letters}
            </span>
          ))}
        </div>
        {error && <p className="pane-message">{error}</p>}
        {view && <Remarks {...{ view, sides }} />}
      </div>
      {view?.kind === 'morph' && <MorphControls {...playback} />}
      {view?.kind === 'swipe' && <SwipeControls names={names} />}
      {view?.kind === 'flicker' && <FlickerControls names={names} />}
      {scene && scene.view.slice.count > 1 && <SliceSlider {...{ scene, isScrolling }} />}
      <div className="pane-legend">{scene && <Legend view={scene.view} placement={scene.placement} />}</div>
    </div>
  );
});

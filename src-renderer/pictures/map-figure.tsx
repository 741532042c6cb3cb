import type { ReactElement, ReactNode } from 'react';
import type { GroupView, SliceChoice } from '../../src-shared/protocol/cohort.js';
import {
  ORIENTATION_NOTE,
  PLANES,
  type Slice,
  moveToSlice,
  planeToWorld,
  slicesAway,
} from '../../src-shared/view/slice.js';
import { Segmented } from '../controls/segmented.js';
import { Slider } from '../controls/slider.js';
import type { Answer } from '../engine/use-engine.js';
import { ColourBar } from './legend.js';
import { FittedPicture } from './picture.js';

const PLANE_CHOICES = PLANES.map((value) => ({ value, label: value[0].toUpperCase() + value.slice(1) }));

interface FigureProps {
  caption: ReactNode;
  answer: Answer<GroupView>;
  /** What lies on the picture. */
  over?(slice: Slice): ReactNode;
}

export function MapFigure({ caption, answer, over }: FigureProps): ReactElement {
  const view = answer.value;
  return (
    <figure className="cohort-map" aria-busy={answer.pending}>
      <figcaption className="truncate">{caption}</figcaption>
      <div className="cohort-map-stage">
        <FittedPicture view={view}>{view && over?.(view.slice)}</FittedPicture>
        {Object.entries(view?.slice.letters ?? {}).map(([edge, letter]) => (
          <span key={edge} className="cohort-letter" data-edge={edge}>
            {letter}
          </span>
        ))}
        {answer.error && <p role="alert">{answer.error}</p>}
      </div>
      <div className="cohort-map-legend">{view?.legend.scale && <ColourBar scale={view.legend.scale} />}</div>
    </figure>
  );
}

interface SliceProps {
  /** The one that is shown, which may lag behind the choice. */
  slice?: Slice;
  choice: SliceChoice;
  onChange(choice: SliceChoice): void;
}

/** Nothing, for 2D images. */
export function SliceControls({ slice, choice, onChange }: SliceProps): ReactElement | null {
  if (!slice?.letters) return null;
  const point = choice.through ?? planeToWorld(slice, [slice.widthMm / 2, slice.heightMm / 2]);
  const index = slice.index + Math.round(slicesAway(slice, point));
  return (
    <div className="cohort-slices" title={ORIENTATION_NOTE}>
      <Segmented
        label="Plane"
        value={choice.plane ?? 'axial'}
        choices={PLANE_CHOICES}
        onChange={(plane) => onChange({ ...choice, plane })}
      />
      <Slider
        label="Slice"
        hideLabel
        min={0}
        max={slice.count - 1}
        value={index}
        valueText={`${index + 1} of ${slice.count}`}
        onChange={(wanted) => onChange({ ...choice, through: moveToSlice(slice, point, wanted) })}
      />
    </div>
  );
}

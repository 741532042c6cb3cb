import { type ReactElement, useState } from 'react';
import type { ImageInfo } from '../../src-shared/protocol/images.js';
import { PLANES, type Plane, type Slice, moveToSlice, sliceOf } from '../../src-shared/view/slice.js';
import type { Space } from '../../src-shared/view/study.js';
import { type Grid, gridCentre, worldToIndex } from '../../src-solver/image/grid.js';
import { applyAffine, timesVector } from '../../src-solver/image/matrix.js';
import { Button } from '../controls/button.js';
import { Segmented } from '../controls/segmented.js';
import { Slider } from '../controls/slider.js';
import { useEngine } from '../engine/use-engine.js';
import { host } from '../host/host.js';
import { attempt } from '../state/notice-store.js';
import { PLANE_LABELS } from '../state/panes/layout-store.js';
import { FittedPicture } from '../pictures/picture.js';
import { otherSpace } from '../state/inputs-store.js';
import { replaceImage } from '../state/pair-edits.js';

const PLANE_CHOICES = PLANES.map((value) => ({ value, label: PLANE_LABELS[value] }));

/** Where a slice lies along the file's own axes, which may be in any order and sense. */
function storedPosition(grid: Grid, slice: Slice): { axis: number; index: number } {
  const toIndex = worldToIndex(grid);
  const axis = timesVector(toIndex.matrix, slice.step).findIndex((step) => Math.abs(step) > 0.5);
  return { axis, index: Math.round(applyAffine(toIndex, slice.corner)[axis]) };
}

/** Stands in for the panes while one image is a volume and the other is flat. */
export function SlicePicker({ space, volume }: { space: Space; volume: ImageInfo }): ReactElement {
  const [plane, setPlane] = useState<Plane>('axial');
  const [through, setThrough] = useState(gridCentre(volume.grid));
  const slice = sliceOf(volume.grid, plane, through);
  const preview = useEngine('renderView', { subject: { [space]: volume.id }, spec: { kind: space, plane, through } });

  async function takeSlice(): Promise<void> {
    replaceImage(space, await host.call('takeSlice', { image: volume.id, ...storedPosition(volume.grid, slice) }));
  }

  return (
    <div className="slice-picker">
      <h2>Pick a slice</h2>
      <p>
        The {space} is a volume and the {otherSpace(space)} is a 2D image, so they cannot be compared as they are. Pick
        the slice of the volume to use, or open another image.
      </p>
      <div className="row">
        <Segmented label="Plane" value={plane} choices={PLANE_CHOICES} onChange={setPlane} />
        <span className="grow" />
        <Button variant="primary" onClick={() => attempt(takeSlice)}>
          Use this slice
        </Button>
      </div>
      <Slider
        hideLabel
        label="Slice"
        {...{ min: 0, max: slice.count - 1, value: slice.index }}
        valueText={`${slice.index + 1} / ${slice.count}`}
        onChange={(index) => setThrough(moveToSlice(slice, through, index))}
      />
      <FittedPicture view={preview.value} />
    </div>
  );
}

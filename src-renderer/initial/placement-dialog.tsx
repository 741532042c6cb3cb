import { FlipHorizontal2, Maximize2, Minimize2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { ImageInfo } from '../../src-shared/protocol/images.js';
import { broughtTogether, enlarged, flipped, placementFigures } from '../../src-shared/view/placement.js';
import { PLANES } from '../../src-shared/view/slice.js';
import { lengthUnit } from '../../src-shared/view/study.js';
import { worldToIndex } from '../../src-solver/image/grid.js';
import { type Affine, applyAffine, translationAffine } from '../../src-solver/image/matrix.js';
import { Button, IconButton } from '../controls/button.js';
import { Dialog } from '../controls/dialog.js';
import { subjectCentre } from '../state/panes/framing.js';
import { isVolume } from '../state/inputs-store.js';
import { PlacementPane } from './placement-pane.js';
import './initial.css';

/** One click on a size button, as a factor. */
const SIZE_STEP = 1.05;

interface Props {
  template: ImageInfo;
  reference: ImageInfo;
  earlier?: Affine;
  answer(placement?: Affine): void;
}

/** As the files place the images, unless the template would then be out of sight. */
function firstPlacement(template: ImageInfo, reference: ImageInfo): Affine {
  const centre = subjectCentre(reference);
  const unmoved = translationAffine(centre.map(() => 0));
  const index = applyAffine(worldToIndex(template.grid), centre);
  const isInSight = index.every((value, axis) => value >= 0 && value < template.grid.size[axis]);
  return isInSight ? unmoved : broughtTogether(unmoved, centre, subjectCentre(template));
}

export function PlacementDialog({ template, reference, earlier, answer }: Props): ReactElement {
  const centre = subjectCentre(reference);
  const [placement, setPlacement] = useState(() => earlier ?? firstPlacement(template, reference));
  const [through, setThrough] = useState(centre);
  const planes = isVolume(reference) ? PLANES : PLANES.slice(0, 1);
  const { degrees, size, distance, isFlipped } = placementFigures(placement, centre);
  const resize = (factor: number) => (): void => setPlacement(enlarged(placement, centre, factor));
  return (
    <Dialog
      title="Place the template over the reference"
      onClose={() => answer()}
      actions={
        <>
          <Button onClick={() => setPlacement(broughtTogether(placement, centre, subjectCentre(template)))}>
            Centre
          </Button>
          <Button onClick={() => setPlacement(translationAffine(centre.map(() => 0)))}>Reset</Button>
          <IconButton icon={Minimize2} label="Make the template smaller" onClick={resize(1 / SIZE_STEP)} />
          <IconButton icon={Maximize2} label="Make the template larger" onClick={resize(SIZE_STEP)} />
          {!isVolume(reference) && (
            <IconButton
              icon={FlipHorizontal2}
              label="Turn the template over"
              pressed={isFlipped}
              onClick={() => setPlacement(flipped(placement, centre))}
            />
          )}
          <output className="hint numeric grow placement-figures" aria-label="Placement" aria-live="off">
            Moved {distance.toFixed(1)} {lengthUnit(reference.grid)} · turned {degrees.toFixed(1)}° · size{' '}
            {Math.round(100 * size)}%
          </output>
          <Button variant="primary" onClick={() => answer(placement)}>
            Start from here
          </Button>
        </>
      }
    >
      <p className="hint">
        Drag the template, in magenta, onto the reference, in green. Drag the ring to turn it. Close is good enough: the
        run refines it. The arrow keys move it too, and with Alt they turn it.
      </p>
      <div className="placement" data-panes={planes.length}>
        {planes.map((plane) => (
          <PlacementPane
            key={plane}
            {...{ template, reference, plane, through, placement, setThrough, setPlacement }}
          />
        ))}
      </div>
    </Dialog>
  );
}

import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import type { ImageInfo } from '../../src-shared/protocol/images.js';
import { type Space, lengthUnit } from '../../src-shared/view/study.js';
import { Button, IconButton } from '../controls/button.js';
import { Section } from '../controls/section.js';
import { Segmented } from '../controls/segmented.js';
import { choicesOf } from '../controls/select.js';
import { Slider } from '../controls/slider.js';
import { Switch } from '../controls/switch.js';
import { ROLE_LABELS, SPACES, isVolume, useInputs } from '../state/inputs-store.js';
import { brushDiameter, useMaskEditor } from '../state/mask-store.js';
import { attempt } from '../state/notice-store.js';
import { chooseMask, chooseTool } from '../state/panes/tool-store.js';
import { editMask, saveMask } from './edit.js';
import { Threshold } from './threshold.js';
import './masks.css';

const IMAGES = SPACES.map((value) => ({ value, label: ROLE_LABELS[value] }));
const BRUSHES = choicesOf({ paint: 'Paint', erase: 'Erase' });
/** The brush's slider runs over powers of two, from 1/512 of the image to half of it. */
const SIZE_POWERS = { min: -9, max: -1, step: 0.25 };

function Brush({ image }: { image: ImageInfo }): ReactElement {
  const { erase, size, ball } = useMaskEditor();
  return (
    <Section title="Brush">
      <Segmented
        label="Brush"
        value={erase ? 'erase' : 'paint'}
        choices={BRUSHES}
        onChange={(brush) => useMaskEditor.setState({ erase: brush === 'erase', picking: false })}
      />
      <Slider
        label="Diameter"
        {...SIZE_POWERS}
        value={Math.log2(size)}
        valueText={`${brushDiameter(size, image)} ${lengthUnit(image.grid)}`}
        onChange={(power) => useMaskEditor.setState({ size: 2 ** power })}
      />
      {isVolume(image) && (
        <Switch
          label="A ball, through the slices"
          checked={ball}
          onChange={(checked) => useMaskEditor.setState({ ball: checked })}
        />
      )}
    </Section>
  );
}

function WholeMask({ space, exists }: { space: Space; exists: boolean }): ReactElement {
  const picking = useMaskEditor((editor) => editor.picking);
  const action = (kind: 'fill-holes' | 'invert' | 'clear') => (): void => attempt(() => editMask(space, { kind }));
  return (
    <Section title="Whole mask">
      <div className="mask-buttons" data-columns="2">
        <Button disabled={!exists} aria-pressed={picking} onClick={() => useMaskEditor.setState({ picking: !picking })}>
          Keep one piece
        </Button>
        <Button disabled={!exists} onClick={action('fill-holes')}>
          Fill holes
        </Button>
        <Button onClick={action('invert')}>Invert</Button>
        <Button disabled={!exists} onClick={action('clear')}>
          Clear
        </Button>
      </div>
      <p className="hint">
        {picking ? 'Click the piece to keep.' : 'To leave something out of the run, paint it and press Invert.'}
      </p>
    </Section>
  );
}

export function MaskPanel(): ReactElement | null {
  const space = useMaskEditor((editor) => editor.space);
  const waiting = useMaskEditor((editor) => editor.waiting > 0);
  const { [space]: image, [`${space}Mask` as const]: mask } = useInputs((state) => state.images);
  if (!image) return null;
  const actions = (
    <IconButton icon={Download} label="Save the mask" disabled={!mask} onClick={() => attempt(() => saveMask(space))} />
  );
  return (
    <div aria-busy={waiting}>
      <Section title="Mask" actions={actions}>
        <Segmented label="Image to mask" value={space} choices={IMAGES} onChange={chooseMask} />
        <p className="hint">
          {mask
            ? `In the next run, only what is inside this mask counts in the ${space}.`
            : `The ${space} has no mask, so all of it counts. Paint what should count, or pick it by value.`}
        </p>
      </Section>
      <Brush image={image} />
      <Section title="Threshold">
        <Threshold {...{ space, image }} />
      </Section>
      <WholeMask space={space} exists={mask !== undefined} />
      <div className="mask-done">
        <Button onClick={() => chooseTool('navigate')}>Done</Button>
      </div>
    </div>
  );
}

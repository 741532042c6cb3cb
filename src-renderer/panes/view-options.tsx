import type { ReactElement } from 'react';
import { formatNumber } from '../../src-shared/view/numbers.js';
import type { Space } from '../../src-shared/view/study.js';
import { COLOUR_MAP_LABELS, type RenderedView, VIEWS, type ViewSettings } from '../../src-shared/view/view.js';
import { ThresholdSlider } from '../changes/threshold-slider.js';
import { Button } from '../controls/button.js';
import { NumberField } from '../controls/number-field.js';
import { Select, choicesOf } from '../controls/select.js';
import { Slider } from '../controls/slider.js';
import { Switch } from '../controls/switch.js';
import { ROLE_LABELS } from '../state/inputs-store.js';
import { usePreferences } from '../state/preferences-store.js';
import { type Pane, type PaneKind, changePane } from '../state/panes/layout-store.js';
import { SCALE_FAMILIES, isViewKind } from '../state/panes/pane-content.js';
import { setLimit, setWindow, useLook } from '../state/panes/view-store.js';

/** The ends of the colour scales that the pane has drawn with. */
export interface Scales {
  windows?: RenderedView['windows'];
  limit?: number;
}

interface Props {
  index: number;
  pane: Pane;
  kind: PaneKind;
  scales: Scales;
}

const COMPARED: Record<ViewSettings['compare'], string> = {
  auto: 'Automatic',
  result: 'The result',
  warped: 'The warped template',
  template: 'The template as it lies',
};
const ARROW_PART_LABELS: Record<ViewSettings['arrowParts'], string> = {
  auto: 'Automatic',
  whole: 'The whole motion',
  'non-rigid': 'The non-rigid part',
  split: 'The global and non-rigid parts',
};
const GAINS = [0, 1, 2, 5, 10, 20].map((value) => ({
  value,
  label: value === 0 ? 'Automatic' : value === 1 ? 'True length' : `${value} × true length`,
}));
const SMALLEST_SPAN = 1e-12;

const COUNTS = {
  tiles: { label: 'Tiles', min: 2, max: 32 },
  meshCells: { label: 'Mesh density', min: 8, max: 128, step: 4 },
  arrowCount: { label: 'Arrow density', min: 6, max: 64 },
  adaptiveCells: { label: 'Cells', min: 8, max: 128, step: 4 },
};

const shortened = (value: number): number => Number(value.toPrecision(5));

function Count({ name }: { name: keyof typeof COUNTS }): ReactElement {
  const value = useLook((look) => look[name]);
  const onChange = (count: number): void => useLook.setState({ [name]: count });
  return <Slider {...COUNTS[name]} {...{ value, onChange }} valueText={`${formatNumber(value)} across`} />;
}

function Automatic({ what, isSet, reset }: { what: string; isSet: boolean; reset(): void }): ReactElement {
  return (
    <Button disabled={!isSet} aria-label={`Auto ${what}`} onClick={reset}>
      Auto
    </Button>
  );
}

function WindowFields({ space, scales }: Pick<Props, 'scales'> & { space: Space }): ReactElement | null {
  const chosen = useLook((look) => look[`${space}Window`]);
  const window = chosen ?? scales.windows?.[space];
  if (!window) return null;
  const [level, width] = [(window.low + window.high) / 2, window.high - window.low];
  const set = (middle: number, span: number): void =>
    setWindow(space, { low: middle - span / 2, high: middle + span / 2 });
  return (
    <fieldset>
      <legend className="hint">{ROLE_LABELS[space]}</legend>
      <div className="field-row">
        <NumberField
          label="Window"
          min={SMALLEST_SPAN}
          value={shortened(width)}
          onChange={(span) => set(level, span)}
        />
        <NumberField label="Level" value={shortened(level)} onChange={(middle) => set(middle, width)} />
        <Automatic what={`${space} window`} isSet={chosen !== undefined} reset={() => setWindow(space, undefined)} />
      </div>
    </fieldset>
  );
}

function LimitField({ kind, scales }: Pick<Props, 'kind' | 'scales'>): ReactElement | null {
  const family = SCALE_FAMILIES[kind];
  const chosen = useLook((look) => family && look.limits[family]);
  const limit = chosen ?? scales.limit;
  if (!family || limit === undefined) return null;
  return (
    <div className="field-row">
      <NumberField
        label="End of the colour scale"
        min={SMALLEST_SPAN}
        value={shortened(limit)}
        onChange={(value) => setLimit(family, value)}
      />
      <Automatic what="colour scale" isSet={chosen !== undefined} reset={() => setLimit(family, undefined)} />
    </div>
  );
}

/** A control for each setting that the view reads. */
export function ViewOptions({ index, pane, kind, scales }: Props): ReactElement {
  const { compare, arrowParts, arrowGain } = useLook();
  const colourBlindSafe = usePreferences((state) => state.colourBlindSafe);
  if (!isViewKind(kind)) return <Count name="adaptiveCells" />;
  const reads = (name: keyof ViewSettings): boolean => VIEWS[kind].settings.includes(name);
  return (
    <>
      {reads('compare') && (
        <Select
          label="Set against the reference"
          value={compare}
          choices={choicesOf(COMPARED)}
          onChange={(value) => useLook.setState({ compare: value })}
        />
      )}
      {reads('arrowParts') && (
        <Select
          label="Arrows show"
          value={arrowParts}
          choices={choicesOf(ARROW_PART_LABELS)}
          onChange={(value) => useLook.setState({ arrowParts: value })}
        />
      )}
      {(['tiles', 'meshCells', 'arrowCount'] as const).filter(reads).map((name) => (
        <Count key={name} name={name} />
      ))}
      {reads('arrowGain') && (
        <Select
          label="Arrow length"
          value={arrowGain ?? 0}
          choices={GAINS}
          onChange={(gain) => useLook.setState({ arrowGain: gain || undefined })}
        />
      )}
      {reads('colourBlindSafe') && (
        <Switch
          label="Colour-blind-safe colours"
          checked={colourBlindSafe}
          onChange={(checked) => usePreferences.setState({ colourBlindSafe: checked })}
        />
      )}
      {reads('threshold') && <ThresholdSlider />}
      {reads('colourMap') && (
        <Select
          label="Colour map"
          value={pane.colourMap}
          choices={choicesOf(COLOUR_MAP_LABELS)}
          onChange={(colourMap) => changePane(index, { colourMap })}
        />
      )}
      {reads('templateWindow') && <WindowFields space="template" scales={scales} />}
      {reads('referenceWindow') && <WindowFields space="reference" scales={scales} />}
      {reads('limit') && <LimitField {...{ kind, scales }} />}
    </>
  );
}

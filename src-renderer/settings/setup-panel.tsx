import { ArrowUpDown, Brush, Terminal } from 'lucide-react';
import { Fragment, type ReactElement } from 'react';
import { traitsOf } from '../../src-solver/methods/catalogue.js';
import { OPTION_NAMES, OPTION_SCHEMA, changedOptions, optionApplies } from '../../src-solver/methods/schema.js';
import type { OptionName } from '../../src-solver/contract/options.js';
import { Button, IconButton } from '../controls/button.js';
import { FoldedSection, Section } from '../controls/section.js';
import { Switch } from '../controls/switch.js';
import { StartSection } from '../initial/start-section.js';
import { DropZone } from '../inputs/drop-zone.js';
import { ExtraInput } from '../inputs/extra-input.js';
import { follow } from '../run/register.js';
import { SPACES, useInputs } from '../state/inputs-store.js';
import { swapInputs } from '../inputs/open-inputs.js';
import { PartChoice } from '../inputs/part-choice.js';
import { isComplete, useMeasurements } from '../state/measurements-store.js';
import { attempt } from '../state/notice-store.js';
import { chooseTool } from '../state/panes/tool-store.js';
import { copyCommand } from './copy-command.js';
import { MethodChoice } from './method-choice.js';
import { OptionField } from './option-field.js';
import { Suggestion } from './suggestion.js';
import { DEFAULT_SETTINGS, useSettings } from '../state/settings-store.js';

const EXTRAS = ['templateMask', 'referenceMask', 'templateLabels', 'referenceLabels'] as const;

function fieldFor(name: OptionName): ReactElement {
  return <OptionField key={name} name={name} onSlide={follow} />;
}

function Settings(): ReactElement {
  const { options, guideByLandmarks } = useSettings();
  const guidable = useMeasurements(({ landmarks }) => landmarks.some(isComplete)) && traitsOf(options).guidable;
  const names = OPTION_NAMES.filter((name) => name !== 'method' && optionApplies(name, options));
  const isAdvanced = (name: OptionName): boolean => OPTION_SCHEMA[name].advanced;
  const changed = changedOptions(options).filter((name) => name !== 'method');
  const hidden = changed.filter(isAdvanced).length;
  const copy = <IconButton icon={Terminal} label="Copy as command" onClick={() => attempt(copyCommand)} />;
  return (
    <>
      <Section title={OPTION_SCHEMA.method.label} actions={copy}>
        <Suggestion />
        <MethodChoice />
        {names.filter((name) => !isAdvanced(name)).map(fieldFor)}
        {guidable && (
          <Switch
            label="Let the landmarks guide it"
            checked={guideByLandmarks}
            onChange={(checked) => useSettings.setState({ guideByLandmarks: checked })}
          />
        )}
      </Section>
      <FoldedSection title={hidden > 0 ? `Advanced · ${hidden} changed` : 'Advanced'}>
        {names.filter(isAdvanced).map(fieldFor)}
        <Button
          disabled={changed.length === 0}
          onClick={() => useSettings.setState({ options: { ...DEFAULT_SETTINGS.options, method: options.method } })}
        >
          Restore the defaults
        </Button>
      </FoldedSection>
    </>
  );
}

export function SetupPanel({ hidden }: { hidden: boolean }): ReactElement {
  const extras = useInputs(({ images }) => EXTRAS.filter((role) => images[role]).length);
  return (
    <aside className="panel panel-setup" aria-label="Images and settings" hidden={hidden}>
      <Section title="Images" actions={<IconButton icon={ArrowUpDown} label="Swap the images" onClick={swapInputs} />}>
        <div className="stack">
          {SPACES.map((space) => (
            <Fragment key={space}>
              <DropZone space={space} />
              <PartChoice space={space} />
            </Fragment>
          ))}
        </div>
      </Section>
      <Settings />
      <FoldedSection title={extras > 0 ? `Masks and labels · ${extras}` : 'Masks and labels'}>
        <p className="hint">A mask restricts what counts. A label image names structures, to measure each.</p>
        <div className="stack">
          {EXTRAS.map((role) => (
            <ExtraInput key={role} role={role} />
          ))}
        </div>
        <Button icon={Brush} onClick={() => chooseTool('mask')}>
          Make a mask
        </Button>
      </FoldedSection>
      <StartSection />
    </aside>
  );
}

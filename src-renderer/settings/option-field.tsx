import type { ReactElement } from 'react';
import { describeOption } from '../../src-solver/methods/schema.js';
import type { OptionName, OptionValue } from '../../src-solver/contract/options.js';
import { LogSlider } from '../controls/log-slider.js';
import { NumberField } from '../controls/number-field.js';
import { Select } from '../controls/select.js';
import { Switch } from '../controls/switch.js';
import { useOptions } from '../state/options-context.js';

interface Props {
  name: OptionName;
  /** Follows each move of a slider. Without it, a number is always typed. */
  onSlide?(): void;
}

/** The control for any option of the schema. */
export function OptionField({ name, onSlide }: Props): ReactElement {
  const { options, change } = useOptions();
  const value = options[name];
  const option = describeOption(name);
  const onChange = (changed: OptionValue): void => change({ [name]: changed });
  if (option.kind === 'switch') {
    return (
      <div title={option.help}>
        <Switch label={option.label} checked={Boolean(value)} onChange={onChange} />
      </div>
    );
  }
  if (option.kind === 'number') {
    const { label, help, min, max, integer, slider, unset } = option;
    const number = value === undefined ? undefined : Number(value);
    if (slider && onSlide && number !== undefined) {
      const slide = (changed: number): void => {
        onChange(changed);
        onSlide();
      };
      return <LogSlider {...{ label, help }} range={slider} value={number} onChange={slide} />;
    }
    const empty = unset === undefined ? undefined : { text: unset, onClear: () => onChange(undefined) };
    return <NumberField {...{ label, help, min, max, integer, empty, onChange }} value={number} />;
  }
  const choices = Object.entries(option.choices).map(([choice, { label }]) => ({ value: choice, label }));
  // The default needs no words, which keeps the panel short.
  const help = value === option.default ? undefined : option.choices[String(value)].help;
  return (
    <div title={option.help}>
      <Select<string> label={option.label} value={String(value)} {...{ choices, help, onChange }} />
    </div>
  );
}

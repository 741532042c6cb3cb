import { ChevronDown } from 'lucide-react';
import type { ReactElement } from 'react';
import { Field, type FieldProps } from './field.js';

export interface Choice<Value> {
  value: Value;
  label: string;
  disabled?: boolean;
}

interface Props<Value> extends FieldProps {
  value: Value;
  choices: readonly Choice<Value>[];
  onChange(value: NoInfer<Value>): void;
}

export function Select<Value extends string | number>({
  value,
  choices,
  onChange,
  ...field
}: Props<Value>): ReactElement {
  return (
    <Field {...field}>
      {(attributes) => (
        <span className="select">
          <select
            {...attributes}
            className="input"
            value={value}
            onChange={(event) => onChange(choices[event.target.selectedIndex].value)}
          >
            {choices.map((choice) => (
              <option key={choice.value} value={choice.value} disabled={choice.disabled}>
                {choice.label}
              </option>
            ))}
          </select>
          <ChevronDown aria-hidden />
        </span>
      )}
    </Field>
  );
}

export function choicesOf<Value extends string>(labels: Record<Value, string>): Choice<Value>[] {
  return (Object.keys(labels) as Value[]).map((value) => ({ value, label: labels[value] }));
}

import type { CSSProperties, ReactElement } from 'react';
import { Field, type FieldProps } from './field.js';

interface Props extends FieldProps {
  value: number;
  min: number;
  max: number;
  step?: number;
  /** The value as the user reads it, with its unit. */
  valueText?: string;
  onChange(value: number): void;
}

export function Slider({ value, min, max, step = 1, valueText, onChange, ...field }: Props): ReactElement {
  const filled = { '--filled': `${(100 * (value - min)) / (max - min || 1)}%` } as CSSProperties;
  return (
    <Field {...field} aside={valueText}>
      {(attributes) => (
        <input
          {...attributes}
          {...{ value, min, max, step }}
          type="range"
          className="slider"
          style={filled}
          aria-valuetext={valueText}
          onChange={(event) => onChange(event.target.valueAsNumber)}
        />
      )}
    </Field>
  );
}

import { type ReactElement, useState } from 'react';
import { Field, type FieldProps } from './field.js';

interface Props extends FieldProps {
  value: number;
  min?: number;
  max?: number;
  integer?: boolean;
  onChange(value: number): void;
}

/** Passes on only valid numbers, and goes back to the last of them when the focus leaves. */
export function NumberField(props: Props): ReactElement {
  const { value, min = -Infinity, max = Infinity, integer, onChange, ...field } = props;
  const [draft, setDraft] = useState<string>();

  function parse(text: string): number | undefined {
    const number = text.trim() === '' ? NaN : Number(text.replace(',', '.'));
    const wellFormed = integer ? Number.isInteger(number) : Number.isFinite(number);
    return wellFormed && number >= min && number <= max ? number : undefined;
  }

  function edit(text: string): void {
    setDraft(text);
    const number = parse(text);
    if (number !== undefined) onChange(number);
  }

  const invalid = draft !== undefined && parse(draft) === undefined;
  const range = Number.isFinite(max - min) ? ` from ${min} to ${max}` : '';
  return (
    <Field {...field} help={invalid ? `Enter a ${integer ? 'whole ' : ''}number${range}.` : field.help}>
      {(attributes) => (
        <input
          {...attributes}
          className="input numeric"
          inputMode="decimal"
          value={draft ?? value}
          aria-invalid={invalid}
          onChange={(event) => edit(event.target.value)}
          onBlur={() => setDraft(undefined)}
        />
      )}
    </Field>
  );
}

import type { LucideIcon } from 'lucide-react';
import { type ReactElement, useId } from 'react';
import type { Choice } from './select.js';
import './segmented.css';

interface Props<Value> {
  label: string;
  value: Value;
  /** A choice with an icon shows the icon alone, and its label as a tooltip. */
  choices: readonly (Choice<Value> & { icon?: LucideIcon })[];
  onChange(value: NoInfer<Value>): void;
}

/** Radio buttons drawn as one strip. */
export function Segmented<Value extends string | number>({
  label,
  value,
  choices,
  onChange,
}: Props<Value>): ReactElement {
  const name = useId();
  return (
    <div className="segmented" role="radiogroup" aria-label={label}>
      {choices.map(({ icon: Icon, ...choice }) => (
        <label key={choice.value} title={Icon && choice.label}>
          <input
            type="radio"
            name={name}
            aria-label={Icon && choice.label}
            checked={choice.value === value}
            disabled={choice.disabled}
            onChange={() => onChange(choice.value)}
          />
          {Icon ? <Icon aria-hidden /> : choice.label}
        </label>
      ))}
    </div>
  );
}

import { type ReactElement, type ReactNode, useId } from 'react';
import './field.css';

export interface FieldProps {
  label: string;
  /** For toolbars: only screen readers get the label. */
  hideLabel?: boolean;
  /** A sentence under the control. */
  help?: string;
  disabled?: boolean;
}

interface ControlAttributes {
  id: string;
  disabled?: boolean;
  'aria-describedby'?: string;
}

interface Props extends FieldProps {
  /** Stands opposite the label. */
  aside?: ReactNode;
  children(attributes: ControlAttributes): ReactNode;
}

/** Ties a label and a line of help to one control. */
export function Field({ label, hideLabel, help, disabled, aside, children }: Props): ReactElement {
  const id = useId();
  const helpId = help ? `${id}-help` : undefined;
  return (
    <div className={hideLabel ? 'field field-inline' : 'field'}>
      <label htmlFor={id} className={hideLabel ? 'visually-hidden' : 'field-label'}>
        {label}
      </label>
      {children({ id, disabled, 'aria-describedby': helpId })}
      {aside !== undefined && <span className="field-aside numeric">{aside}</span>}
      {help && (
        <p id={helpId} className="hint">
          {help}
        </p>
      )}
    </div>
  );
}

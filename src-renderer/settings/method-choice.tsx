import type { ReactElement } from 'react';
import { OPTION_SCHEMA } from '../../src-solver/methods/schema.js';
import type { MethodName } from '../../src-solver/contract/options.js';
import { useOptions } from '../state/options-context.js';
import './settings.css';

const { label, choices: ALL } = OPTION_SCHEMA.method;

type Choices = Record<string, { label: string; help?: string }>;

export function MethodChoice({ choices = ALL }: { choices?: Choices }): ReactElement {
  const { options, change } = useOptions();
  const chosen = options.method;
  return (
    <div className="methods" role="radiogroup" aria-label={label}>
      {(Object.keys(choices) as MethodName[]).map((method) => (
        <div key={method} className="method" title={method === chosen ? undefined : choices[method].help}>
          <label>
            <input
              type="radio"
              name="method"
              checked={method === chosen}
              aria-describedby={`method-${method}`}
              onChange={() => change({ method })}
            />
            {choices[method].label}
          </label>
          <p id={`method-${method}`} className="hint" hidden={method !== chosen}>
            {choices[method].help}
          </p>
        </div>
      ))}
    </div>
  );
}

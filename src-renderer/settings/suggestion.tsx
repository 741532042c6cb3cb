import type { ReactElement } from 'react';
import { presentationOf } from '../../src-solver/methods/catalogue.js';
import { DEFAULT_OPTIONS } from '../../src-solver/methods/schema.js';
import { Button } from '../controls/button.js';
import { useEngine } from '../engine/use-engine.js';
import { register } from '../run/register.js';
import { isReady, useInputs } from '../state/inputs-store.js';
import { useRuns } from '../state/runs-store.js';
import { changeOptions, useSettings } from '../state/settings-store.js';

/** Another question, where the images speak against the default one and the user has not yet tried any other. */
export function Suggestion(): ReactElement | null {
  const [{ template, reference, templateMask, referenceMask }, ready] = [
    useInputs((state) => state.images),
    useInputs(isReady),
  ];
  const isDefault = useSettings(({ options }) => options.method === DEFAULT_OPTIONS.method);
  const hasChosen = useRuns(({ runs }) => runs.some(({ options }) => options.method !== DEFAULT_OPTIONS.method));
  const inputs =
    template && reference && ready && isDefault && !hasChosen
      ? {
          template: template.id,
          reference: reference.id,
          templateMask: templateMask?.id,
          referenceMask: referenceMask?.id,
        }
      : undefined;
  const { value: suggestion, pending } = useEngine('suggestQuestion', inputs);
  if (!suggestion || pending) return null;
  const { method, reason } = suggestion;
  const accept = (): void => {
    changeOptions({ method });
    void register();
  };
  return (
    <div className="callout callout-note" role="note" aria-label="Suggested question">
      {reason}
      <Button className="remedy" onClick={accept}>
        Ask “{presentationOf(method).question}”
      </Button>
    </div>
  );
}

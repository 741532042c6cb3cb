// The question to ask of the table.
import { Sigma } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { Field } from '../controls/field.js';
import { NumberField } from '../controls/number-field.js';
import { FoldedSection, Section } from '../controls/section.js';
import { type Choice, Select } from '../controls/select.js';
import { Switch } from '../controls/switch.js';
import { type Statistics, testing } from '../state/statistics.js';
import { changeDraft, runStatistics, useFinding } from './finding-store.js';

/** A column with more different numbers than this does not name groups. */
const MOST_CODED_GROUPS = 20;
const CONTRASTS = [
  { value: '', label: 'As the variable suggests' },
  { value: 'within', label: 'Each subject with themselves' },
  { value: 'between', label: 'Subjects with each other' },
] as const;

function choicesAmong(names: readonly string[]): Choice<string>[] {
  return names.map((name) => ({ value: name, label: name }));
}

function toggled(list: readonly string[] = [], name: string, isIn: boolean): string[] {
  return isIn ? [...list, name] : list.filter((each) => each !== name);
}

function TestedVariable({ table, draft }: Statistics): ReactElement {
  const choices = choicesAmong(table.variables.find(({ name }) => name === draft.test)?.values ?? []);
  const [first, second] = draft.groups ?? [];
  return (
    <>
      <Select
        label="Variable to test"
        value={draft.test}
        choices={choicesAmong(table.variables.map(({ name }) => name))}
        onChange={(test) => changeDraft(testing(draft, test, table))}
      />
      {draft.groups ? (
        <div className="field-row">
          <Select
            label="Compare"
            value={second}
            choices={choices}
            onChange={(group) => changeDraft({ groups: [group === first ? second : first, group] })}
          />
          <Select
            label="Against"
            value={first}
            choices={choices}
            onChange={(group) => changeDraft({ groups: [group, group === second ? first : second] })}
          />
        </div>
      ) : (
        <Field label="Its unit">
          {(attributes) => (
            <input
              {...attributes}
              className="input"
              placeholder="such as year"
              value={draft.unit ?? ''}
              onChange={({ target }) => changeDraft({ unit: target.value || undefined }, 'unit')}
            />
          )}
        </Field>
      )}
    </>
  );
}

function Covariates({ table, draft }: Statistics): ReactElement | null {
  const others = table.variables.filter(({ name }) => name !== draft.test && name !== draft.subject);
  if (others.length === 0) return null;
  return (
    <fieldset>
      <legend className="field-label">Adjust for</legend>
      <div className="covariates">
        {others.map(({ name }) => (
          <Switch
            key={name}
            label={name}
            checked={!!draft.adjust?.includes(name)}
            onChange={(isIn) => changeDraft({ adjust: toggled(draft.adjust, name, isIn) })}
          />
        ))}
      </div>
    </fieldset>
  );
}

function Repeats({ table, draft }: Statistics): ReactElement {
  const repeating = table.variables.filter(
    ({ name, count }) => name !== draft.test && count > 2 && count < table.rows.length,
  );
  return (
    <>
      <Select
        label="Repeated scans share"
        value={draft.subject ?? ''}
        choices={[
          { value: '', label: 'Nothing: one scan a subject' },
          ...choicesAmong(repeating.map(({ name }) => name)),
        ]}
        onChange={(name) =>
          changeDraft({ subject: name || undefined, contrast: undefined, adjust: toggled(draft.adjust, name, false) })
        }
      />
      {draft.subject && (
        <Select
          label="Contrast"
          value={draft.contrast ?? ''}
          choices={CONTRASTS}
          onChange={(value) => changeDraft({ contrast: value || undefined })}
        />
      )}
    </>
  );
}

function Advanced({ table, draft }: Statistics): ReactElement {
  const coded = table.variables.filter(
    ({ name, isNumeric, count }) => isNumeric && count <= MOST_CODED_GROUPS && draft.adjust?.includes(name),
  );
  return (
    <FoldedSection title="Advanced">
      <Switch label="Control the false discovery rate" checked={draft.fdr} onChange={(fdr) => changeDraft({ fdr })} />
      <NumberField
        label="Smoothing of μ (mm)"
        help="The full width at half maximum of a Gaussian."
        value={draft.smoothingMm}
        min={0}
        max={1000}
        onChange={(smoothingMm) => changeDraft({ smoothingMm })}
      />
      {coded.map(({ name }) => (
        <Switch
          key={name}
          label={`The numbers of ${name} name groups`}
          checked={!!draft.categorical?.includes(name)}
          onChange={(isIn) => changeDraft({ categorical: toggled(draft.categorical, name, isIn) })}
        />
      ))}
    </FoldedSection>
  );
}

export function ModelForm(statistics: Statistics): ReactElement {
  const isRunning = useFinding(({ running }) => running !== undefined);
  return (
    <>
      <Section title="Model">
        <TestedVariable {...statistics} />
        <Covariates {...statistics} />
        <Repeats {...statistics} />
        <Switch
          label="Also predict it from the maps"
          checked={statistics.draft.predict}
          onChange={(predict) => changeDraft({ predict })}
        />
        <Button variant="primary" icon={Sigma} disabled={isRunning} onClick={runStatistics}>
          Run statistics
        </Button>
      </Section>
      <Advanced {...statistics} />
    </>
  );
}

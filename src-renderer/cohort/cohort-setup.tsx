import { FolderOpen, ImagePlus, Images, type LucideIcon, Table2, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { counted } from '../../src-shared/cohort/wording.js';
import type { Source } from '../../src-shared/protocol/files.js';
import { OPTION_NAMES, OPTION_SCHEMA, optionApplies } from '../../src-solver/methods/schema.js';
import { IconButton } from '../controls/button.js';
import { NumberField } from '../controls/number-field.js';
import { FoldedSection, Section } from '../controls/section.js';
import { FileInput } from '../files/file-input.js';
import { useFileDrop } from '../files/use-file-drop.js';
import { pickFiles, receive } from '../inputs/receive.js';
import { attempt } from '../state/notice-store.js';
import { OptionsContext } from '../state/options-context.js';
import { MethodChoice } from '../settings/method-choice.js';
import { OptionField } from '../settings/option-field.js';
import { useSettings } from '../state/settings-store.js';
import { clearCohort, useCohort } from '../state/cohort-store.js';
import { ModelForm } from '../statistics/model-form.js';

interface ZoneProps {
  title: string;
  label: string;
  icon: LucideIcon;
  /** What it holds. */
  content?: string;
  hint: string;
  take(arrival: Promise<Source[]>): Promise<void>;
}

function Zone({ title, label, icon: Icon, content, hint, take }: ZoneProps): ReactElement {
  return (
    <div className="zone cohort-zone" data-filled={content !== undefined} title={content} {...useFileDrop(take)}>
      <span className="zone-icon">
        <Icon aria-hidden />
      </span>
      <div className="zone-text">
        <h3>{title}</h3>
        {content && <p className="truncate">{content}</p>}
        <p className="hint">{hint}</p>
      </div>
      <FileInput {...{ label, take }} />
    </div>
  );
}

function TableZone(): ReactElement {
  const table = useCohort((state) => state.statistics?.table);
  const hint = table
    ? `${counted(table.rows.length, 'row')}, ${counted(table.variables.length, 'variable')}`
    : 'Optional: age, group and the like, by id';
  return (
    <Zone title="Table" label="Table of variables" icon={Table2} content={table?.name} hint={hint} take={receive} />
  );
}

/** The statistics need the panel for their own settings. */
function StatisticsSetup(): ReactElement {
  const statistics = useCohort((state) => state.statistics);
  return (
    <aside className="panel panel-setup" aria-label="Table and model">
      <Section title="Variables">
        <TableZone />
      </Section>
      {statistics && <ModelForm {...statistics} />}
    </aside>
  );
}

function Inputs(): ReactElement {
  const { subjects, reference, manifest, warnings } = useCohort();
  const named = [...new Set(subjects.map((subject) => subject.reference || reference?.name).filter(Boolean))];
  const count = subjects.length > 0 ? counted(subjects.length, 'subject') : undefined;
  const actions = (
    <>
      <IconButton icon={FolderOpen} label="Open a study folder" onClick={() => attempt(() => pickFiles('folder'))} />
      <IconButton icon={Trash2} label="Clear the cohort" disabled={!count && !reference} onClick={clearCohort} />
    </>
  );
  return (
    <Section title="Cohort" actions={actions}>
      <div className="stack">
        <Zone
          title="Subjects"
          label="Cohort templates or manifest"
          icon={Images}
          content={manifest ?? count}
          hint={
            manifest && count
              ? count
              : count
                ? 'Drop more to add them'
                : 'Drop templates, or a manifest with its images'
          }
          take={receive}
        />
        <Zone
          title="Reference"
          label="Cohort reference"
          icon={ImagePlus}
          content={named.length > 1 ? counted(named.length, 'image') : (named[0] ?? reference?.name)}
          hint={
            manifest && !reference && named.length > 0
              ? 'From the manifest'
              : named.length > 0 || reference
                ? 'All subjects are compared with it'
                : 'Optional: without one, an atlas is built'
          }
          take={(arrival) => receive(arrival, 'cohortReference')}
        />
        <TableZone />
        {warnings.map((warning) => (
          <p key={warning} className="callout">
            {warning}
          </p>
        ))}
      </div>
    </Section>
  );
}

export function CohortSetup(): ReactElement {
  const ofPair = useSettings((state) => state.options);
  const options = useCohort((state) => state.options) ?? ofPair;
  const change = (changes: Partial<typeof options>): void =>
    useCohort.setState({ options: { ...options, ...changes } });
  const smoothingMm = useCohort((state) => state.smoothingMm);
  const isRunning = useCohort((state) => state.running !== undefined);
  const showsStatistics = useCohort(({ tab, results }) => tab === 'statistics' && !!results?.group);
  if (showsStatistics) return <StatisticsSetup />;
  const fields = (advanced: boolean): ReactElement[] =>
    OPTION_NAMES.filter(
      (name) => name !== 'method' && OPTION_SCHEMA[name].advanced === advanced && optionApplies(name, options),
    ).map((name) => <OptionField key={name} name={name} />);
  return (
    <aside className="panel panel-setup" aria-label="Cohort and settings">
      <fieldset disabled={isRunning}>
        <Inputs />
        <OptionsContext value={{ options, change }}>
          <Section title={OPTION_SCHEMA.method.label}>
            <MethodChoice />
            {fields(false)}
          </Section>
          <FoldedSection title="Advanced">
            <NumberField
              label="Smoothing of μ (mm)"
              help="The full width at half maximum of a Gaussian, applied before the groups are compared."
              value={smoothingMm}
              min={0}
              max={1000}
              onChange={(value) => useCohort.setState({ smoothingMm: value })}
            />
            {fields(true)}
          </FoldedSection>
        </OptionsContext>
      </fieldset>
    </aside>
  );
}

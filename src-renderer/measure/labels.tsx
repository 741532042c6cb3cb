import { type ReactElement, useState } from 'react';
import { formatDice, formatMu, formatSize } from '../../src-shared/measure/formats.js';
import type { LabelRow, LabelTable, Overlap } from '../../src-shared/measure/measurements.js';
import type { Space } from '../../src-shared/view/study.js';
import { labelTitle } from '../../src-solver/image/labels.js';
import { type Column, DataTable } from '../controls/data-table.js';
import type { Cell } from '../controls/save-table.js';
import { Section } from '../controls/section.js';
import { Segmented } from '../controls/segmented.js';
import { useSubject } from '../state/subject.js';
import { type Answer, useEngine } from '../engine/use-engine.js';
import { SPACES, useInputs } from '../state/inputs-store.js';
import { doubtColumns } from './doubt-column.js';
import { figureColumn } from './figure-column.js';
import { labelColumn } from './label-column.js';
import { SizeCaveat } from './size-caveat.js';

type DiceRow = Overlap['rows'][number];

const SIZE_COLUMNS: Column<LabelRow>[] = [
  figureColumn('Before', (row) => row.sizeBefore, formatSize),
  figureColumn('After', (row) => row.sizeAfter, formatSize),
  figureColumn('Mean μ', (row) => row.meanMu, formatMu),
];
const DICE_COLUMNS: Column<DiceRow>[] = [
  labelColumn('reference', 'template'),
  figureColumn('Dice before', (row) => row.before, formatDice),
  figureColumn('Dice after', (row) => row.after, formatDice),
];
const SOURCES = SPACES.map((value) => ({ value, label: `Of the ${value}` }));

export function useDice(): Answer<Overlap> {
  const subject = useSubject();
  const { templateLabels, referenceLabels } = useInputs((state) => state.images);
  const both = templateLabels &&
    referenceLabels && { templateLabels: templateLabels.id, referenceLabels: referenceLabels.id };
  return useEngine('diceOverlap', both && subject.run ? { subject, ...both } : undefined);
}

export function labelCells({ rows, unit }: LabelTable, dice?: Overlap): Cell[][] {
  const columns = [
    'label',
    ...(rows.some(({ name }) => name) ? (['name'] as const) : []),
    'sizeBefore',
    'sizeAfter',
    'change',
    'meanMu',
    'doubtfulShare',
  ] as const;
  const cells = rows.map((row) => {
    // Dice pairs labels by a name that only one label has, and otherwise by id.
    const named = dice?.rows.filter(({ name }) => name && name.toLowerCase() === row.name?.toLowerCase());
    const overlap = named?.length === 1 ? named[0] : dice?.rows.find(({ label }) => label === row.label);
    return [...columns.map((column) => row[column]), unit, ...(dice ? [overlap?.before, overlap?.after] : [])];
  });
  const header = [...columns, 'unit', ...(dice ? ['diceBefore', 'diceAfter'] : [])];
  return [header, ...cells];
}

/** The sizes of the preferred image's labels, or else of the other's. `given` are the images that have labels. */
export function useLabelTable(preferred: Space): Answer<LabelTable> & { space: Space; given: Space[] } {
  const subject = useSubject();
  const images = useInputs((state) => state.images);
  const given = SPACES.filter((side) => images[`${side}Labels`]);
  const space = given.includes(preferred) ? preferred : given[0];
  const labels = space && images[`${space}Labels`]?.id;
  return { ...useEngine('labelTable', labels && subject.run ? { subject, labels, space } : undefined), space, given };
}

export function Labels(): ReactElement {
  const [preferred, setPreferred] = useState<Space>('template');
  const { space, given, value: table, error, pending } = useLabelTable(preferred);
  const dice = useDice();

  const advice =
    given.length > 0
      ? 'They are measured once there is a result.'
      : 'Add a label image under “Masks and labels” to measure each structure.';
  return (
    <Section title="Labels">
      {given.length === 2 && <Segmented label="Which labels" value={space} choices={SOURCES} onChange={setPreferred} />}
      {!table && (
        <p className="hint" aria-busy={pending}>
          {error ?? (pending ? 'Measuring…' : advice)}
        </p>
      )}
      {table && (
        <div className="stack measure-table" aria-busy={pending}>
          <DataTable
            label="Size of each label"
            columns={[labelColumn(space), ...SIZE_COLUMNS, ...doubtColumns(table.rows, (row) => row.doubtfulShare)]}
            rows={table.rows}
            rowKey={labelTitle}
            file={{ what: 'the label table', name: 'labels', cells: () => labelCells(table, dice.value) }}
            outdated={pending || dice.pending}
          />
          <p className="hint">In {table.unit}: before in the template, and after in the reference.</p>
          <SizeCaveat />
        </div>
      )}
      {dice.error && <p className="hint">{dice.error}</p>}
      {dice.value && (
        <div className="measure-table" aria-busy={dice.pending}>
          <DataTable
            label="Overlap of each label"
            columns={DICE_COLUMNS}
            rows={dice.value.rows}
            rowKey={labelTitle}
            file={{ what: 'the Dice table', name: 'dice' }}
            outdated={dice.pending}
          />
        </div>
      )}
    </Section>
  );
}

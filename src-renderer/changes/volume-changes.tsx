import type { ReactElement } from 'react';
import { formatSize, formatSizeChange } from '../../src-shared/measure/formats.js';
import type { LabelRow } from '../../src-shared/measure/measurements.js';
import { labelTitle } from '../../src-solver/image/labels.js';
import { type Column, DataTable } from '../controls/data-table.js';
import { Section } from '../controls/section.js';
import { doubtColumns } from '../measure/doubt-column.js';
import { figureColumn } from '../measure/figure-column.js';
import { labelColumn } from '../measure/label-column.js';
import { labelCells, useLabelTable } from '../measure/labels.js';
import type { Run } from '../state/runs-store.js';

const COLUMNS: Column<LabelRow>[] = [
  figureColumn('Before', (row) => row.sizeBefore, formatSize),
  figureColumn('Change', (row) => row.change, formatSizeChange),
];

function LabelChanges({ title }: { title: string }): ReactElement {
  const { space, value: table, error, pending } = useLabelTable('template');
  const advice = 'Add a label image of either visit under “Masks and labels”, and each label is measured here.';
  return (
    <Section title={title}>
      {table ? (
        <div className="stack measure-table" aria-busy={pending}>
          <DataTable
            label={`${title} of each label`}
            columns={[labelColumn(space), ...COLUMNS, ...doubtColumns(table.rows, (row) => row.doubtfulShare)]}
            rows={table.rows}
            rowKey={labelTitle}
            file={{ what: 'the changes of size', name: 'label-changes', cells: () => labelCells(table) }}
            outdated={pending}
          />
          <p className="hint">Before is the size in the template, in {table.unit}.</p>
        </div>
      ) : (
        <p className="hint" aria-busy={pending}>
          {error ?? (pending ? 'Measuring…' : advice)}
        </p>
      )}
    </Section>
  );
}

/** For a symmetric run that can change sizes. */
export function VolumeChanges({ run: { report } }: { run: Run }): ReactElement | null {
  if (report.oneWayGap === undefined || report.method === 'rigid') return null;
  return <LabelChanges title={report.translation.length === 3 ? 'Change of volume' : 'Change of area'} />;
}

import { type ReactElement, useState } from 'react';
import type { SubjectVolumes, VolumeRow } from '../../src-shared/protocol/atlas.js';
import type { SummaryRow } from '../../src-shared/protocol/cohort.js';
import { formatDice } from '../../src-shared/measure/formats.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import { labelTitle } from '../../src-solver/image/labels.js';
import { type Column, DataTable } from '../controls/data-table.js';
import type { Cell } from '../controls/save-table.js';
import { Segmented } from '../controls/segmented.js';
import { useEngine } from '../engine/use-engine.js';
import { useCohort } from '../state/cohort-store.js';

/** The page grows slow beyond this. The saved table has them all. */
const MOST_CELLS = 20_000;

type Figure = 'volume' | 'dice';

interface Row {
  id: string;
  byLabel: Map<number, VolumeRow>;
}

function columnsOf(subjects: readonly SubjectVolumes[], figure: Figure): Column<Row>[] {
  const labels = new Map(subjects.flatMap(({ rows }) => rows.map((row) => [row.label, row] as const)));
  return [...labels.values()]
    .sort((a, b) => a.label - b.label)
    .map((title) => {
      const value = ({ byLabel }: Row): number | undefined => byLabel.get(title.label)?.[figure];
      const render = (row: Row): string => {
        const own = value(row);
        return own === undefined ? '–' : figure === 'dice' ? formatDice(own) : formatNumber(own, 4);
      };
      return { title: labelTitle(title), value, render, numeric: true };
    });
}

export function VolumesTab({ rows: summary }: { rows: readonly SummaryRow[] }): ReactElement {
  const folder = useCohort((state) => state.folder!);
  const [figure, setFigure] = useState<Figure>('volume');
  const ids = summary.filter(({ outcome }) => outcome.figures).map(({ id }) => id);
  const { value: subjects, error } = useEngine('cohortVolumes', { folder, ids });
  if (error)
    return (
      <p className="callout callout-error" role="alert">
        {error}
      </p>
    );
  if (!subjects?.length) return <p className="cohort-strip hint">{subjects ? 'No subject has labels.' : 'Reading…'}</p>;

  const rows = subjects.map(({ id, rows: own }) => ({ id, byLabel: new Map(own.map((row) => [row.label, row])) }));
  const columns: Column<Row>[] = [{ title: 'id', value: ({ id }) => id }, ...columnsOf(subjects, figure)];
  const shown = columns.slice(0, 1 + Math.ceil(MOST_CELLS / rows.length));
  const cells = (): Cell[][] => [
    columns.map(({ title }) => title),
    ...rows.map((row) => columns.map(({ value }) => value(row))),
  ];
  const { unit } = subjects[0].rows[0];
  const choices = [
    { value: 'volume', label: `${unit === 'mL' ? 'Volume' : 'Area'} (${unit})` },
    { value: 'dice', label: 'Dice', disabled: !summary.some(({ outcome }) => outcome.figures?.dice !== undefined) },
  ] as const;
  return (
    <>
      <div className="cohort-strip">
        <Segmented label="Figure" value={figure} choices={choices} onChange={setFigure} />
        <span className="hint truncate">
          {figure === 'dice' ? 'Overlap with the reference’s label, once registered.' : 'Each column is a label.'}
          {shown.length < columns.length && ` These are the first ${shown.length - 1}. Save the table for all.`}
        </span>
      </div>
      <div className="cohort-volumes">
        <DataTable
          label={figure === 'dice' ? 'Dice' : 'Volumes'}
          columns={shown}
          rows={rows}
          rowKey={({ id }) => id}
          file={{ cells }}
        />
      </div>
    </>
  );
}

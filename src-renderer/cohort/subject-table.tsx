import { CircleCheck, CircleX, Clock, Flag, LoaderCircle, TriangleAlert, X } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import type { OutlierFigure, PairLabel, PairOutcome } from '../../src-shared/protocol/cohort.js';
import { IconButton } from '../controls/button.js';
import { type Column, DataTable } from '../controls/data-table.js';
import { attempt } from '../state/notice-store.js';
import { openPair } from './actions.js';
import { removeSubject, setGroup, useCohort } from '../state/cohort-store.js';
import { type FigureColumn, figureColumns } from './figure-columns.js';
import { remarksOn } from './remarks.js';
import { Thumbnails } from './thumbnails.js';

interface Row extends PairLabel {
  status: keyof typeof STATUSES;
  outcome?: PairOutcome;
  outlierIn: OutlierFigure[];
}

const STATUSES = {
  waiting: { label: 'Waiting', icon: Clock },
  running: { label: 'Running', icon: LoaderCircle },
  done: { label: 'Done', icon: CircleCheck },
  unconverged: { label: 'Did not converge', icon: TriangleAlert },
  failed: { label: 'Failed', icon: CircleX },
} as const;

function Subject({ row: { id, template, outcome } }: { row: Row }): ReactElement {
  const ready = outcome?.figures !== undefined;
  return (
    <button
      type="button"
      className="cohort-subject"
      aria-label={`Open ${id}`}
      title={ready ? `Open ${template} in the workspace` : template}
      disabled={!ready}
      onClick={() => attempt(() => openPair(id))}
    >
      <Thumbnails {...{ id, ready }} />
      <span className="truncate">{id}</span>
    </button>
  );
}

function GroupInput({ row: { id } }: { row: Row }): ReactElement {
  const isRunning = useCohort((state) => state.running !== undefined);
  const group = useCohort(({ subjects }) => subjects.find((subject) => subject.id === id)?.group);
  return (
    <input
      className="input cohort-group"
      aria-label={`Group of ${id}`}
      placeholder="None"
      value={group ?? ''}
      disabled={isRunning}
      onChange={({ target }) => setGroup(id, target.value)}
      onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
    />
  );
}

function Status({ row: { status } }: { row: Row }): ReactElement {
  const { label, icon: Icon } = STATUSES[status];
  return (
    <span className="cohort-status" data-status={status}>
      <Icon aria-hidden className={status === 'running' ? 'spinning' : undefined} />
      {label}
    </span>
  );
}

function Remarks({ row: { id, outcome, outlierIn } }: { row: Row }): ReactElement {
  const isRunning = useCohort((state) => state.running !== undefined);
  const { short, whole } = remarksOn(outcome, outlierIn);
  return (
    <span className="cohort-remarks">
      {outlierIn.length > 0 && <Flag aria-hidden />}
      <span className="truncate" title={whole}>
        {short}
      </span>
      <IconButton icon={X} label={`Remove ${id}`} disabled={isRunning} onClick={() => removeSubject(id)} />
    </span>
  );
}

function columnOf({ title, of, format, outlier }: FigureColumn): Column<Row> {
  const value = ({ outcome }: Row): number | undefined => outcome?.figures && of(outcome.figures);
  const render = (row: Row): ReactElement => {
    const text = value(row) === undefined ? '' : format(value(row)!);
    return outlier && row.outlierIn.includes(outlier) ? <mark>{text}</mark> : <span>{text}</span>;
  };
  return { title, value, render, numeric: true };
}

function columnsFor(figures: readonly FigureColumn[]): Column<Row>[] {
  return [
    { title: 'Subject', value: ({ id }) => id, render: (row) => <Subject row={row} /> },
    { title: 'Group', value: ({ group }) => group || undefined, render: (row) => <GroupInput row={row} /> },
    { title: 'Status', value: ({ status }) => STATUSES[status].label, render: (row) => <Status row={row} /> },
    ...figures.map(columnOf),
    {
      title: 'Remarks',
      value: ({ outcome, outlierIn }) => remarksOn(outcome, outlierIn).whole || undefined,
      render: (row) => <Remarks row={row} />,
    },
  ];
}

export function SubjectTable(): ReactElement {
  const present = useCohort((state) => state.subjects);
  const states = useCohort((state) => state.states);
  const results = useCohort((state) => state.results);
  const options = useCohort((state) => state.results?.options ?? state.options);
  // The rows keep their places while a group is typed, even in a table that is sorted by group.
  const [beforeTyping, setBeforeTyping] = useState<typeof present>();
  const subjects = beforeTyping ?? present;
  const table = useMemo(() => {
    const ended = new Map(results?.rows.map((row) => [row.id, row]));
    const rows = subjects.map((subject): Row => {
      const { outcome, outlierIn = [], template } = ended.get(subject.id) ?? {};
      const state = states.get(subject.id) ?? (template === subject.template ? outcome : undefined) ?? 'waiting';
      const progress: Pick<Row, 'status' | 'outcome'> =
        typeof state === 'string' ? { status: state } : { status: state.status, outcome: state };
      return { ...subject, ...progress, outlierIn };
    });
    const figures = options
      ? figureColumns(
          options,
          rows.flatMap(({ outcome }) => outcome?.figures ?? []),
        )
      : [];
    return <DataTable label="Subjects" columns={columnsFor(figures)} rows={rows} rowKey={({ id }) => id} />;
  }, [subjects, states, results, options]);
  return (
    <div className="cohort-table" onInput={() => setBeforeTyping(subjects)} onBlur={() => setBeforeTyping(undefined)}>
      {table}
    </div>
  );
}

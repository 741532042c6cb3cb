import { Ellipsis, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { formatLength } from '../../src-shared/measure/formats.js';
import type { LandmarkErrors } from '../../src-shared/measure/measurements.js';
import type { Space } from '../../src-shared/view/study.js';
import { IconButton } from '../controls/button.js';
import { type Column, DataTable } from '../controls/data-table.js';
import { type Fact, Facts } from '../controls/facts.js';
import { Menu, type MenuItem } from '../controls/menu.js';
import type { Cell } from '../controls/save-table.js';
import { Section } from '../controls/section.js';
import { useSubject } from '../state/subject.js';
import { type Answer, useEngine } from '../engine/use-engine.js';
import { saveTable } from '../export/save-file.js';
import { menuItem } from '../export/view-exports.js';
import { host } from '../host/host.js';
import { SPACES, useInputs } from '../state/inputs-store.js';
import { warnOf } from '../state/notice-store.js';
import { useSelectedRun } from '../state/runs-store.js';
import { setCrosshair } from '../state/panes/cursor-store.js';
import { doubtColumns } from './doubt-column.js';
import { figureColumn } from './figure-column.js';
import {
  type Landmark,
  completePairs,
  isComplete,
  removeLandmark,
  setLandmarks,
  useMeasurements,
} from '../state/measurements-store.js';
import { ToolButton } from './tool-button.js';

interface Row extends Landmark {
  index: number;
  before?: number;
  after?: number;
  doubtful?: boolean;
}

function goTo({ template, reference }: Landmark): void {
  if (reference) setCrosshair('reference', reference);
  else if (template) setCrosshair('template', template);
}

const COLUMNS: Column<Row>[] = [
  {
    title: 'Pair',
    value: (row) => row.index,
    render: (row) => (
      <span className="row">
        <IconButton icon={X} label={`Remove landmark ${row.index + 1}`} onClick={() => removeLandmark(row.index)} />
        <button type="button" className="link" title="Go to it" onClick={() => goTo(row)}>
          {row.index + 1}
        </button>
      </span>
    ),
  },
  figureColumn('Before', (row) => row.before, formatLength),
  figureColumn('After', (row) => row.after, formatLength),
];

export function useLandmarkErrors(): Answer<LandmarkErrors> {
  const subject = useSubject();
  const pairs = completePairs(useMeasurements((state) => state.landmarks));
  return useEngine('landmarkErrors', pairs.length > 0 ? { subject, pairs } : undefined);
}

async function importPoints(space: Space): Promise<void> {
  const grid = useInputs.getState().images[space]?.grid;
  const [source] = await host.pick({ title: `Open the ${space}’s points`, kind: 'file' });
  if (!source || !grid) return;
  const { points, warnings } = await host.call('readPoints', { source, grid });
  setLandmarks(
    space,
    points.map((point) => point ?? undefined),
  );
  warnOf(warnings);
}

const AXES = ['x', 'y', 'z'];

function pointsItem(space: Space, pairs: readonly Landmark[]): MenuItem {
  const points = pairs.map((pair) => [...pair[space]!]);
  const cells = (): Cell[][] => [AXES.slice(0, points[0].length), ...points];
  const file = { what: `the ${space}’s points`, name: `${space}-points`, cells };
  return { label: `Save ${file.what}`, detail: 'CSV', onSelect: () => saveTable(file) };
}

function errorCells(rows: readonly Row[], unit: string | undefined): Cell[][] {
  const axes = AXES.slice(0, (rows[0].reference ?? rows[0].template)?.length);
  const places = SPACES.flatMap((space) => axes.map((axis) => space + axis.toUpperCase()));
  return [
    ['pair', ...places, 'errorBefore', 'errorAfter', 'unit', 'doubtful'],
    ...rows.map((row) => [
      row.index + 1,
      ...SPACES.flatMap((space) => axes.map((_, axis) => row[space]?.[axis])),
      row.before,
      row.after,
      unit,
      row.doubtful === undefined ? undefined : Number(row.doubtful),
    ]),
  ];
}

function summaryOf({ before, after, unit }: LandmarkErrors): Fact[] {
  const labels = { mean: 'Mean error', median: 'Median', largest: 'Largest' };
  return (['mean', 'median', 'largest'] as const).map((name) => {
    const figures = [before, after].flatMap((summary) => (summary ? [formatLength(summary[name])] : []));
    return { label: labels[name], value: `${figures.join(' to ')} ${unit}` };
  });
}

function adviceFor(landmarks: readonly Landmark[], guided: boolean): string | undefined {
  const open = landmarks.findIndex((landmark) => !isComplete(landmark));
  if (landmarks.length === 0) return 'Place or import matching points to see their error before and after.';
  if (open >= 0)
    return `Pair ${open + 1} still lacks its point in the ${landmarks[open].template ? 'reference' : 'template'}.`;
  return guided ? 'Landmarks guided this run, so their error flatters it.' : undefined;
}

export function Landmarks(): ReactElement {
  const landmarks = useMeasurements((state) => state.landmarks);
  const { value: errors, error, pending } = useLandmarkErrors();
  const guided = Boolean(useSelectedRun()?.inputs.landmarks?.length);
  const advice = error ?? adviceFor(landmarks, guided);
  const pairs: Landmark[] = completePairs(landmarks);
  const rows = landmarks.map((landmark, index): Row => {
    const measured = errors?.rows.length === pairs.length ? errors.rows[pairs.indexOf(landmark)] : undefined;
    return { ...landmark, index, before: measured?.before, after: measured?.after, doubtful: measured?.doubtful };
  });
  const groups = [
    SPACES.map((space) => menuItem(`Import the ${space}’s points…`, '', () => importPoints(space))),
    pairs.length > 0 ? SPACES.map((space) => pointsItem(space, pairs)) : [],
    rows.length > 0 ? [{ label: 'Remove all', onSelect: () => useMeasurements.setState({ landmarks: [] }) }] : [],
  ];
  const actions = (
    <>
      <ToolButton tool="landmark" label="Place landmarks" />
      <Menu align="end" trigger={<IconButton icon={Ellipsis} label="Import or save landmarks" />} groups={groups} />
    </>
  );
  return (
    <Section title="Landmarks" actions={actions}>
      {advice && <p className="hint">{advice}</p>}
      {rows.length > 0 && (
        <div className="stack measure-table" aria-busy={pending}>
          {errors && <Facts facts={summaryOf(errors)} />}
          <DataTable
            label="Error of each landmark"
            columns={[...COLUMNS, ...doubtColumns(rows, (row) => Number(row.doubtful ?? false))]}
            rows={rows}
            rowKey={(row) => row.index}
            file={{ what: 'the landmark errors', name: 'landmark-errors', cells: () => errorCells(rows, errors?.unit) }}
            outdated={pending}
          />
        </div>
      )}
    </Section>
  );
}

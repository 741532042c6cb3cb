import type { ReactElement } from 'react';
import { formatP } from '../../src-shared/cohort/wording.js';
import type { Finding, FoundRegion } from '../../src-shared/protocol/stats.js';
import { describeRegions, signedPercent } from '../../src-shared/cohort/finding-wording.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import { type Column, DataTable } from '../controls/data-table.js';

const MOST_REGIONS = 50;

const placeOf = ({ peak }: FoundRegion): string => peak.map((along) => formatNumber(along)).join(', ');

export function Regions({ finding, onShow }: { finding: Finding; onShow(point: WorldPoint): void }): ReactElement {
  const { regions, unit, notes } = finding;
  const link = (region: FoundRegion): ReactElement => (
    <button type="button" className="cohort-link" title="Plot its peak" onClick={() => onShow(region.peak)}>
      {placeOf(region)}
    </button>
  );
  const columns: Column<FoundRegion>[] = [
    { title: 'Peak', value: placeOf, render: link },
    {
      title: `${unit}${regions[0]?.peak.length === 3 ? '³' : '²'}`,
      value: ({ size }) => size,
      render: ({ size }) => formatNumber(size),
      numeric: true,
    },
    {
      title: 'Effect',
      value: ({ percent }) => percent,
      render: ({ percent }) => signedPercent(percent),
      numeric: true,
    },
    { title: 'p', value: ({ p }) => p, render: ({ p }) => formatP(p), numeric: true },
  ];
  return (
    <section className="cohort-findings" aria-label="Significant regions" tabIndex={0}>
      <p>{describeRegions(finding)}</p>
      {notes.length > 0 && <p className="hint">{notes.join(' ')}</p>}
      {regions.length > 0 && (
        <DataTable label="Regions" columns={columns} rows={regions.slice(0, MOST_REGIONS)} rowKey={placeOf} />
      )}
      {regions.length > MOST_REGIONS && <p className="hint">These are the {MOST_REGIONS} largest.</p>}
    </section>
  );
}

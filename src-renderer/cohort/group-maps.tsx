import { type ReactElement, useState } from 'react';
import { describeComparison, formatP } from '../../src-shared/cohort/wording.js';
import type { ComparisonSummary, GroupMapKind, GroupSummary, SliceChoice } from '../../src-shared/protocol/cohort.js';
import { SIZE_NOTE } from '../../src-shared/view/summary.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import type { DifferingRegion } from '../../src-solver/workflows/statistics/regions.js';
import { traitsOf } from '../../src-solver/methods/catalogue.js';
import { type Column, DataTable } from '../controls/data-table.js';
import { useEngine } from '../engine/use-engine.js';
import { MapFigure, SliceControls } from '../pictures/map-figure.js';
import { useCohort } from '../state/cohort-store.js';

const MOST_REGIONS = 50;

function GroupMap({
  kind,
  caption,
  choice,
}: {
  kind: GroupMapKind;
  caption: string;
  choice: SliceChoice;
}): ReactElement {
  const folder = useCohort((state) => state.folder!);
  return <MapFigure caption={caption} answer={useEngine('renderGroupMap', { folder, kind, ...choice })} />;
}

interface FindingsProps {
  comparison: ComparisonSummary;
  unit: string;
  onShow(choice: SliceChoice): void;
}

function Findings({ comparison, unit, onShow }: FindingsProps): ReactElement {
  const { regions, labellings, exhaustive, testedVoxels } = comparison;
  const movesMass = useCohort(({ results }) => results?.options && traitsOf(results.options).conservesMass);
  const isVolume = regions[0]?.peak.length === 3;
  const place = ({ peak }: DifferingRegion): string => peak.map((value) => formatNumber(value)).join(', ');
  const link = (region: DifferingRegion): ReactElement => (
    <button
      type="button"
      className="cohort-link"
      title="Show its slice"
      onClick={() => onShow({ through: region.peak })}
    >
      {place(region)}
    </button>
  );
  const numeric = (title: string, value: (region: DifferingRegion) => number): Column<DifferingRegion> => ({
    title,
    value,
    render: (region) => formatNumber(value(region), 3),
    numeric: true,
  });
  const columns = [
    { title: `Peak (${unit})`, value: place, render: isVolume ? link : undefined },
    numeric(`Size (${unit}${isVolume ? '³' : '²'})`, ({ size }) => size),
    numeric('Δμ', ({ meanDifference }) => meanDifference),
    { ...numeric('p', ({ p }) => p), render: ({ p }: DifferingRegion) => formatP(p) },
  ];
  return (
    <section className="cohort-findings" aria-label="Comparison of the groups">
      <p>{describeComparison(comparison)}</p>
      <p className="hint">
        Welch’s t at {testedVoxels.toLocaleString('en')} voxels of tissue, corrected by its maximum over{' '}
        {exhaustive && 'all '}
        {labellings.toLocaleString('en')} relabellings.
        {regions.length > MOST_REGIONS && ` These are the ${MOST_REGIONS} largest regions.`}
      </p>
      {regions.length > 0 && (
        <DataTable
          label="Regions"
          columns={columns}
          rows={regions.slice(0, MOST_REGIONS)}
          rowKey={({ peak }) => peak.join()}
        />
      )}
      {movesMass && <p className="hint">{SIZE_NOTE}</p>}
    </section>
  );
}

export function GroupMaps({ group: { comparison, unit } }: { group: GroupSummary }): ReactElement {
  const folder = useCohort((state) => state.folder!);
  const [choice, setChoice] = useState<SliceChoice>({});
  const mean = useEngine('renderGroupMap', { folder, kind: 'mean-mu', ...choice });
  return (
    <>
      <div className="cohort-maps">
        <MapFigure caption="Mean μ" answer={mean} />
        <GroupMap kind="sd-mu" caption="Standard deviation of μ" choice={choice} />
        <GroupMap kind="mean-displacement" caption="Mean displacement" choice={choice} />
        {comparison && (
          <>
            <GroupMap
              kind="difference"
              caption={`${comparison.groups[1].name} − ${comparison.groups[0].name}`}
              choice={choice}
            />
            <GroupMap kind="significant" caption={`Where corrected p ≤ ${comparison.alpha}`} choice={choice} />
            <Findings {...{ comparison, unit }} onShow={(shown) => setChoice({ ...choice, ...shown })} />
          </>
        )}
      </div>
      <SliceControls slice={mean.value?.slice} choice={choice} onChange={setChoice} />
    </>
  );
}

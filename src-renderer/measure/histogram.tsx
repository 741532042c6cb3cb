import { type ReactElement, Suspense, lazy, useState } from 'react';
import { formatMu } from '../../src-shared/measure/formats.js';
import type { Histogram, Weighting } from '../../src-shared/measure/measurements.js';
import { Facts } from '../controls/facts.js';
import { type Cell, SaveTableButton } from '../controls/save-table.js';
import { Section } from '../controls/section.js';
import { Segmented } from '../controls/segmented.js';
import { choicesOf } from '../controls/select.js';
import { useSubject } from '../state/subject.js';
import { useEngine } from '../engine/use-engine.js';

const HistogramChart = lazy(() => import('./histogram-chart.js'));

const WEIGHTINGS: Record<Weighting, string> = { mass: 'By mass', size: 'By size' };

function histogramCells({ bins }: Histogram, weighting: Weighting): Cell[][] {
  return [['muFrom', 'muTo', 'share', 'weighting'], ...bins.map(({ from, to, share }) => [from, to, share, weighting])];
}

export function HistogramSection(): ReactElement {
  const subject = useSubject();
  const [weighting, setWeighting] = useState<Weighting>('mass');
  const { value, error, pending } = useEngine('muHistogram', subject.run ? { subject, weighting } : undefined);
  const save = value && (
    <SaveTableButton
      what="the histogram"
      name="histogram"
      cells={() => histogramCells(value, weighting)}
      disabled={pending}
    />
  );
  return (
    <Section title="Histogram" actions={save}>
      {!value && (
        <p className="hint" aria-busy={pending}>
          {error ?? (pending ? 'Measuring…' : 'The spread of μ appears once there is a result.')}
        </p>
      )}
      {value && (
        <div className="stack" aria-busy={pending}>
          <Segmented label="Weighting" value={weighting} choices={choicesOf(WEIGHTINGS)} onChange={setWeighting} />
          <div className="chart-room">
            <Suspense>
              <HistogramChart histogram={value} />
            </Suspense>
          </div>
          <Facts facts={[{ label: 'Mean ± SD', value: `${formatMu(value.mean)} ± ${formatMu(value.deviation)}` }]} />
        </div>
      )}
    </Section>
  );
}

import { Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { doubtText } from '../../src-shared/measure/doubt.js';
import { formatMu, formatSize, formatSizeChange } from '../../src-shared/measure/formats.js';
import type { RegionMeasurement } from '../../src-shared/measure/measurements.js';
import { formatPercent } from '../../src-shared/view/numbers.js';
import { IconButton } from '../controls/button.js';
import { type Fact, Facts } from '../controls/facts.js';
import { NumberField } from '../controls/number-field.js';
import { type Cell, SaveTableButton } from '../controls/save-table.js';
import { Section } from '../controls/section.js';
import { subjectOf } from '../state/subject.js';
import { host } from '../host/host.js';
import { useRuns } from '../state/runs-store.js';
import { type NumberedRegion, changeRegion, removeRegion, useMeasurements } from '../state/measurements-store.js';
import { SizeCaveat } from './size-caveat.js';
import { ToolButton } from './tool-button.js';
import { useRegionMeasurement } from './use-region-measurement.js';

const MOST_SLICES = 4096;

function factsOf(measured: RegionMeasurement): Fact[] {
  const { sizeBefore, sizeAfter, massBefore, massAfter, meanMu, foldedShare, unit } = measured;
  const size = unit === 'mL' ? 'Volume' : 'Area';
  const mass = (amount: number, share: number): string => `${formatSize(amount)} (${formatPercent(share)})`;
  const massHelp = `Intensity × ${unit}, and its share of the image’s whole mass.`;
  const facts = [
    { label: `${size} before`, value: `${formatSize(sizeBefore)} ${unit}`, help: 'In the template.' },
    { label: `${size} after`, value: `${formatSize(sizeAfter)} ${unit}`, help: 'In the reference.' },
    { label: 'Change', value: formatSizeChange(sizeAfter / sizeBefore - 1) },
    { label: 'Mass before', value: mass(massBefore, measured.massShareBefore), help: massHelp },
    { label: 'Mass after', value: mass(massAfter, measured.massShareAfter), help: massHelp },
    { label: 'Mean μ', value: formatMu(meanMu), help: 'The mean of log10 det Dφ over the region.' },
  ];
  const doubt = doubtText(measured.doubtfulShare);
  return [
    ...facts,
    ...(foldedShare > 0 ? [{ label: 'Folded', value: formatPercent(foldedShare) }] : []),
    ...(doubt
      ? [
          {
            label: 'In doubt',
            value: doubt,
            help: 'How much of the region lies where the map may be wrong.',
            alarming: true,
          },
        ]
      : []),
  ];
}

async function regionCells(): Promise<Cell[][]> {
  const subject = subjectOf(useRuns.getState().selected);
  const columns = [
    'sizeBefore',
    'sizeAfter',
    'unit',
    'massBefore',
    'massAfter',
    'meanMu',
    'foldedShare',
    'doubtfulShare',
  ] as const;
  const rows = useMeasurements.getState().regions.map(async (region) => {
    const measured = await host.call('measureRegion', { subject, region });
    return [region.number, region.shape, region.space, ...columns.map((column) => measured[column])];
  });
  return [['region', 'shape', 'drawnOn', ...columns], ...(await Promise.all(rows))];
}

function RegionCard({ region }: { region: NumberedRegion }): ReactElement {
  const { value, error, pending } = useRegionMeasurement(region);
  const name = `R${region.number}`;
  return (
    <li className="region" aria-label={`Region ${name}`} aria-busy={pending}>
      <div className="row">
        <h3>{name}</h3>
        <span className="hint grow truncate">
          {region.shape} on the {region.space}
        </span>
        <IconButton icon={Trash2} label={`Remove ${name}`} onClick={() => removeRegion(region.number)} />
      </div>
      {value && <Facts facts={factsOf(value)} />}
      {!value && !pending && <p className="hint">{error ?? 'It is measured once there is a result.'}</p>}
      {region.points[0].length === 3 && (
        <NumberField
          integer
          label="Thickness in slices"
          {...{ min: 1, max: MOST_SLICES, value: region.slices ?? 1 }}
          onChange={(slices) => changeRegion(region.number, { slices })}
        />
      )}
    </li>
  );
}

export function Regions(): ReactElement {
  const regions = useMeasurements((state) => state.regions);
  const measurable = useRuns((state) => state.selected !== undefined) && regions.length > 0;
  const actions = (
    <>
      <ToolButton tool="rectangle" label="Draw a rectangle" />
      <ToolButton tool="ellipse" label="Draw an ellipse" />
      <ToolButton tool="polygon" label="Draw a polygon" />
      {measurable && <SaveTableButton what="the regions" name="regions" cells={regionCells} />}
    </>
  );
  return (
    <Section title="Regions" actions={actions}>
      {regions.length === 0 ? (
        <p className="hint">Draw one on any pane for its size before and after, its mass and its mean μ.</p>
      ) : (
        <ul className="stack">
          {regions.toReversed().map((region) => (
            <RegionCard key={region.number} region={region} />
          ))}
        </ul>
      )}
      {regions.length > 0 && <SizeCaveat />}
    </Section>
  );
}

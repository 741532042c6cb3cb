import { Trash2 } from 'lucide-react';
import { type ReactElement, Suspense, lazy, useState } from 'react';
import type { Profile } from '../../src-shared/measure/measurements.js';
import { IconButton } from '../controls/button.js';
import { type Cell, SaveTableButton } from '../controls/save-table.js';
import { Section } from '../controls/section.js';
import { Segmented } from '../controls/segmented.js';
import { choicesOf } from '../controls/select.js';
import { useSubject } from '../state/subject.js';
import { useEngine } from '../engine/use-engine.js';
import { useMeasurements } from '../state/measurements-store.js';
import type { Curve } from './profile-chart.js';
import { ToolButton } from './tool-button.js';

const ProfileChart = lazy(() => import('./profile-chart.js'));

const QUANTITIES = { intensity: 'Intensity', displacement: 'Displacement', mu: 'μ' };
type Quantity = keyof typeof QUANTITIES;

function curvesOf(quantity: Quantity, { samples, unit }: Profile): Curve[] {
  if (quantity === 'displacement') return [{ key: quantity, name: `Displacement, ${unit}` }];
  if (quantity === 'mu') return [{ key: quantity, name: 'μ = log10 det Dφ' }];
  const result = (['transported', 'warped'] as const).find((key) =>
    samples.some((sample) => sample[key] !== undefined),
  );
  const inputs: Curve[] = [
    { key: 'template', name: 'Template' },
    { key: 'reference', name: 'Reference' },
  ];
  return result ? [...inputs, { key: result, name: 'Result' }] : inputs;
}

function profileCells({ samples, unit }: Profile): Cell[][] {
  const columns = ['distance', 'template', 'reference', 'warped', 'transported', 'displacement', 'mu'] as const;
  const rows = samples.map((sample) => [...columns.map((column) => sample[column]), unit]);
  return [[...columns, 'unit'], ...rows];
}

export function ProfileSection(): ReactElement {
  const subject = useSubject();
  const line = useMeasurements((state) => state.line);
  const [quantity, setQuantity] = useState<Quantity>('intensity');
  const { value: profile, error, pending } = useEngine('measureProfile', line && { subject, line });
  const actions = (
    <>
      <ToolButton tool="line" label="Draw a line" />
      {profile && (
        <SaveTableButton what="the profile" name="profile" cells={() => profileCells(profile)} disabled={pending} />
      )}
      {line && (
        <IconButton
          icon={Trash2}
          label="Remove the line"
          onClick={() => useMeasurements.setState({ line: undefined })}
        />
      )}
    </>
  );
  return (
    <Section title="Profile" actions={actions}>
      {!profile && <p className="hint">{error ?? 'Draw a line to chart the values along it.'}</p>}
      {profile && subject.run && (
        <Segmented label="Quantity" value={quantity} choices={choicesOf(QUANTITIES)} onChange={setQuantity} />
      )}
      {profile && (
        <div className="chart-room" aria-busy={pending}>
          <Suspense>
            <ProfileChart profile={profile} curves={curvesOf(subject.run ? quantity : 'intensity', profile)} />
          </Suspense>
        </div>
      )}
    </Section>
  );
}

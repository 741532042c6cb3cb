import { type ReactElement, useState } from 'react';
import type { FieldMapChoice } from '../../src-shared/protocol/calls.js';
import { NumberField } from '../controls/number-field.js';
import { Select, choicesOf } from '../controls/select.js';
import { host } from '../host/host.js';
import { useRuns } from '../state/runs-store.js';
import { type ExportDialogProps, SaveDialog } from './save-dialog.js';
import { saveFile } from './save-file.js';

const FIELD_UNITS: Record<FieldMapChoice['unit'], string> = {
  Hz: 'Hz: for eddy, fMRIPrep and SPM',
  'rad/s': 'rad/s: for FUGUE and FEAT',
};
const TIME_UNITS = [
  { value: 1, label: 'seconds' },
  { value: 1000, label: 'milliseconds' },
];
const SIGNS = [
  { value: 1, label: 'The reference' },
  { value: -1, label: 'The template' },
] as const;
/** In seconds. A time outside this range was typed in the other unit. */
const READOUT_RANGE = [0.001, 1];

/** Asks only for what neither a sidecar nor the run's settings have said. */
export function FieldMapDialog({ run, close }: ExportDialogProps): ReactElement {
  const known = useRuns(({ runs }) => runs.find(({ id }) => id === run)?.report.distortion?.encoding);
  const [unit, setUnit] = useState<FieldMapChoice['unit']>('Hz');
  const [time, setTime] = useState<number>();
  const [perSecond, setPerSecond] = useState(1);
  const [referenceSign, setReferenceSign] = useState(known?.referenceSign ?? 1);
  const [shortest, longest] = READOUT_RANGE.map((seconds) => seconds * perSecond);
  const isPlausible = time !== undefined && time >= shortest && time < longest;
  const readout = known?.readout ?? (isPlausible ? time / perSecond : undefined);
  const save = (seconds: number) => (): Promise<void> =>
    saveFile('Save the field map', `fieldmap-${unit === 'Hz' ? 'hz' : 'rads'}.nii.gz`, (target) =>
      host.call('exportFieldMap', { run, unit, readout: seconds, referenceSign, target }),
    );
  const axis = 'ijk'[known?.axis ?? 1];
  return (
    <SaveDialog title="Export the field map" close={close} save={readout ? save(readout) : undefined}>
      <Select label="Unit of the field" value={unit} choices={choicesOf(FIELD_UNITS)} onChange={setUnit} />
      {!known?.readout && (
        <div className="field-row">
          <NumberField
            label="Total readout time"
            value={time}
            empty={{ text: '', onClear: () => setTime(undefined) }}
            onChange={setTime}
          />
          <Select label="Unit of the time" value={perSecond} choices={TIME_UNITS} onChange={setPerSecond} />
        </div>
      )}
      <p className="hint">
        {known?.readout
          ? `For the run’s total readout time of ${known.readout} s.`
          : time === undefined || isPlausible
            ? 'No sidecar gave it. BIDS calls it TotalReadoutTime.'
            : 'A readout time lies between 1 ms and 1 s. Check its unit.'}
      </p>
      {!known?.referenceSign && (
        <Select<1 | -1>
          label={`Which scan is encoded along ${axis}, not ${axis}-`}
          help="No sidecar says. It sets the sign of the field."
          value={referenceSign}
          choices={SIGNS}
          onChange={setReferenceSign}
        />
      )}
    </SaveDialog>
  );
}

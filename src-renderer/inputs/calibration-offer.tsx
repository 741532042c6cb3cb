import { TriangleAlert } from 'lucide-react';
import type { ReactElement } from 'react';
import { calibrationClash } from '../../src-solver/contract/pair-scale.js';
import { Button } from '../controls/button.js';
import { useInputs } from '../state/inputs-store.js';
import { attempt } from '../state/notice-store.js';
import { useRuns } from '../state/runs-store.js';
import { ignoreCalibration } from './open-inputs.js';

/** Shown as soon as two images are open whose sizes make no sense together, or once a solve is refused for them. */
export function CalibrationOffer(): ReactElement | null {
  const { template, reference } = useInputs((state) => state.images);
  const hasRun = useRuns(({ runs }) => runs.length > 0);
  const enclosesBoth = useRuns(({ setback }) => setback === 'Failed');
  const clash = template && reference && !hasRun && calibrationClash(template, reference, { enclosesBoth });
  if (!clash) return null;
  return (
    <div className="notice notice-warning">
      <TriangleAlert aria-hidden />
      <p className="grow">{clash}</p>
      <Button onClick={() => attempt(ignoreCalibration)}>Ignore the calibration</Button>
    </div>
  );
}

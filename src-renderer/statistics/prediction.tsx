// The slider along the variable, and how well the maps predict it.
import type { ReactElement } from 'react';
import { formatP } from '../../src-shared/cohort/wording.js';
import type { Finding } from '../../src-shared/protocol/stats.js';
import {
  endsOf,
  formatScore,
  measureName,
  placeAlong,
  predictionVerdict,
} from '../../src-shared/cohort/finding-wording.js';
import { Slider } from '../controls/slider.js';

const MOST_DEVIATIONS = 2;
const FEATURES = { maps: 'Maps', pixels: 'Plain pixels' };

interface Props {
  finding: Finding;
  deviations: number;
  onChange(deviations: number): void;
}

export function Prediction({ finding, deviations, onChange }: Props): ReactElement {
  const [scores, ends] = [finding.prediction!, endsOf(finding.test)];
  return (
    <section className="cohort-findings" aria-label="Prediction">
      <Slider
        label={`Along ${finding.test.name}`}
        min={-MOST_DEVIATIONS}
        max={MOST_DEVIATIONS}
        step={0.1}
        value={deviations}
        valueText={placeAlong(finding.test, deviations)}
        onChange={onChange}
      />
      <p className="hint slider-ends">
        <span>{ends[0]}</span>
        <span>{ends[1]}</span>
      </p>
      <table className="table" aria-label="Cross-validated scores">
        <thead>
          <tr>
            <th>From</th>
            {[measureName(scores), '95% interval', 'p'].map((title) => (
              <th key={title} className="numeric">
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {(['maps', 'pixels'] as const).map((features) => (
            <tr key={features}>
              <td>{FEATURES[features]}</td>
              <td className="numeric">{formatScore(scores[features].value)}</td>
              <td className="numeric">{scores[features].interval.map(formatScore).join(' to ')}</td>
              <td className="numeric">{formatP(scores[features].p)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p>{predictionVerdict(scores, finding)}</p>
      <p className="hint">Each subject was predicted from the others, in {scores.folds} folds.</p>
    </section>
  );
}

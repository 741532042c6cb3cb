import type { ReactElement } from 'react';
import './table.css';

export interface Fact {
  label: string;
  value: string;
  /** A tooltip that says what the figure means. */
  help?: string;
}

/** Named figures, one to a line. */
export function Facts({ facts }: { facts: readonly Fact[] }): ReactElement {
  return (
    <dl className="facts">
      {facts.map(({ label, value, help }) => (
        <div key={label} title={help}>
          <dt>{label}</dt>
          <dd className="numeric">{value}</dd>
        </div>
      ))}
    </dl>
  );
}

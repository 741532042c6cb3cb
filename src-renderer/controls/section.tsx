import { ChevronRight } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import './section.css';

interface Props {
  title: string;
  children: ReactNode;
}

/** A titled part of a side panel. `actions` are icon buttons that stand opposite the title. */
export function Section({ title, actions, children }: Props & { actions?: ReactNode }): ReactElement {
  return (
    <section className="section">
      <div className="section-head">
        <h2 className="grow">{title}</h2>
        {actions}
      </div>
      <div className="section-body">{children}</div>
    </section>
  );
}

/** The same, folded away until it is asked for. */
export function FoldedSection({ title, children }: Props): ReactElement {
  return (
    <details className="section">
      <summary className="section-head">
        <span className="grow">{title}</span>
        <ChevronRight aria-hidden />
      </summary>
      <div className="section-body">{children}</div>
    </details>
  );
}

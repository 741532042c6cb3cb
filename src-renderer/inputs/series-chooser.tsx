import type { SeriesInfo } from '../../src-shared/protocol/images.js';
import { Dialog } from '../controls/dialog.js';
import { ask } from '../notices/question.js';
import './inputs.css';

/** Resolves to the id of the series that the user picks. */
export function chooseSeries(
  name: string,
  purpose: string,
  series: readonly SeriesInfo[],
): Promise<string | undefined> {
  return ask<string>((answer) => (
    <Dialog title={`Which series is the ${purpose.toLowerCase()}?`} onClose={() => answer()}>
      <p>
        {name} holds {series.length} series.
      </p>
      <ul className="series-list">
        {series.map(({ id, description }) => (
          <li key={id}>
            <button type="button" className="tile" onClick={() => answer(id)}>
              {description}
            </button>
          </li>
        ))}
      </ul>
    </Dialog>
  ));
}

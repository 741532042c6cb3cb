import { CircleCheck, Download, LoaderCircle, TriangleAlert } from 'lucide-react';
import type { ReactElement } from 'react';
import type { SeriesResult } from '../../src-shared/protocol/series.js';
import { outOfStep } from '../../src-shared/series/left-out.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import { changedOptions } from '../../src-solver/methods/schema.js';
import { nounOf } from '../../src-solver/workflows/series/aligned-series.js';
import { listFrames, warningsOf } from '../../src-solver/workflows/series/warnings.js';
import { Button } from '../controls/button.js';
import { attempt } from '../state/notice-store.js';
import { type Series, useSeries } from '../state/series-store.js';
import { align, canAlign, canExport, exportSeries } from './actions.js';
import type { Shown } from './use-shown.js';
import '../run/run.css';

/** Why Align would now give other maps than those on show. */
function whyOutdated({ options, to, alignedTo, leftOut, input }: Series, result: SeriesResult): string | undefined {
  const { series, channel } = result;
  const names = [...changedOptions(options), ...changedOptions(series.options)];
  if (to !== alignedTo || channel !== input?.channel || names.some((name) => options[name] !== series.options[name]))
    return 'Made with other settings than those shown';
  const frames = outOfStep(series, leftOut);
  return frames.length > 0 ? `Align again, to apply the change to ${listFrames(nounOf(series), frames)}` : undefined;
}

function Status({ shown }: { shown?: Shown }): ReactElement {
  const state = useSeries();
  const { running, setback, input } = state;
  const { result, series } = (!running && !setback && shown) || {};
  const converged = series?.frames.every(({ unconverged }) => !unconverged);
  const isSound = series && warningsOf(series).every(({ code }) => code === 'input');
  const outcome = series && (!converged ? 'Did not converge' : isSound ? 'Converged' : 'Converged, with warnings');
  const outdated = result && whyOutdated(state, result);
  const waiting = !input ? 'Add a series or a stack to begin' : shown ? 'Ready' : '';
  return (
    <div className="run-status" data-sound={isSound}>
      {running && <LoaderCircle aria-hidden className="spinning" />}
      {series && (isSound ? <CircleCheck aria-hidden /> : <TriangleAlert aria-hidden />)}
      <span role="status">{running?.title ?? setback ?? outcome ?? waiting}</span>
      {running && <progress aria-label="Progress" value={running.fraction} />}
      <span className="hint truncate numeric" data-stale={!!outdated}>
        {running?.stage ?? outdated ?? (result && `Took ${formatNumber(result.seconds, 2)} s`)}
      </span>
    </div>
  );
}

export function SeriesBar({ shown }: { shown?: Shown }): ReactElement {
  const state = useSeries();
  return (
    <footer className="run-bar">
      <div className="run-buttons">
        <Button variant="primary" className="grow" disabled={!canAlign(state)} onClick={() => attempt(align)}>
          Align
        </Button>
        <Button disabled={!state.running} onClick={state.running?.cancel}>
          Cancel
        </Button>
      </div>
      <Status shown={shown} />
      <Button icon={Download} disabled={!canExport(state)} onClick={() => attempt(exportSeries)}>
        Save result
      </Button>
    </footer>
  );
}

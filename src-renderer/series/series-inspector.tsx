import { Columns2 } from 'lucide-react';
import { type ReactElement, useMemo } from 'react';
import { formatNumber } from '../../src-shared/view/numbers.js';
import { lengthUnit } from '../../src-shared/view/study.js';
import { type AlignedSeries, nounOf } from '../../src-solver/workflows/series/aligned-series.js';
import { motionOf } from '../../src-solver/workflows/series/motion.js';
import { median } from '../../src-solver/numerics/median.js';
import { warningsOf } from '../../src-solver/workflows/series/warnings.js';
import { Button } from '../controls/button.js';
import { Facts } from '../controls/facts.js';
import { Section } from '../controls/section.js';
import { Switch } from '../controls/switch.js';
import { attempt } from '../state/notice-store.js';
import { moveFile, setLeftOut, showFrame, usePlayer, useSeries } from '../state/series-store.js';
import { openAsPair } from './frame-as-pair.js';
import type { Shown } from './use-shown.js';
import { capitalised, faultOf, remarkOn } from './wording.js';

const MATCH_HELP = 'From 0 to 1: how much of the reference’s detail shows after alignment, in any contrast.';

function ThisFrame({ shown: { series, view } }: { shown: Shown }): ReactElement {
  const frame = usePlayer((state) => state.frame);
  const isLeftOut = useSeries((state) => state.leftOut.includes(frame));
  const isRunning = useSeries((state) => state.running !== undefined);
  const [noun, map] = [nounOf(view.input), series?.frames[frame]];
  const { sources, areSlices } = view.input;
  const file = sources.length > 1 && !areSlices ? sources[frame] : undefined;
  const mover = (step: -1 | 1): ReactElement => (
    <Button
      className="grow"
      title="Changes the order of the files, which then have to be aligned again"
      disabled={isRunning || !(frame + step in sources)}
      onClick={() => moveFile(frame, frame + step)}
    >
      Move {step < 0 ? 'earlier' : 'later'}
    </Button>
  );
  const leaveOut = (checked: boolean): void => {
    showFrame(frame);
    setLeftOut(frame, checked, noun);
  };
  return (
    <Section title={`${capitalised(noun)} ${frame}`}>
      {file && (
        <p className="truncate" title={file.name}>
          {file.name}
        </p>
      )}
      {map && (
        <Facts
          facts={[
            { label: 'State', value: remarkOn(map) ?? 'Aligned', alarming: faultOf(map) ? true : undefined },
            { label: 'Match', value: map.match.toFixed(2), help: MATCH_HELP },
          ]}
        />
      )}
      <div title={`It keeps its place, is marked as an outlier, and has no say in any other ${noun}’s map.`}>
        <Switch label="Leave out" checked={isLeftOut} disabled={isRunning} onChange={leaveOut} />
      </div>
      <Button icon={Columns2} disabled={!series || isRunning} onClick={() => attempt(() => openAsPair(series!, frame))}>
        Correct it as a pair
      </Button>
      {file && (
        <div className="row">
          {mover(-1)}
          {mover(1)}
        </div>
      )}
    </Section>
  );
}

function Summary({ series, headline }: { series: AlignedSeries; headline: string }): ReactElement {
  const steps = useMemo(() => motionOf(series).map((motion) => motion.framewiseDisplacement), [series]);
  const length = (value: number): string => `${formatNumber(value)} ${lengthUnit(series.grid)}`;
  const [noun, largest] = [nounOf(series), steps.reduce((most, step) => Math.max(most, step))];
  const help = `Framewise displacement: the sum of the shifts and turns since the ${noun} before.`;
  const facts = [
    { label: 'Mean displacement', value: length(steps.reduce((sum, step) => sum + step) / (steps.length - 1)), help },
    { label: `Largest, at ${noun} ${steps.indexOf(largest)}`, value: length(largest), help },
    { label: 'Median match', value: median(series.frames.map(({ match }) => match)).toFixed(2), help: MATCH_HELP },
    { label: 'Outliers', value: String(series.frames.filter(({ flag }) => flag).length) },
  ];
  return (
    <Section title="Result">
      <p className="hint">{headline}.</p>
      <Facts facts={facts} />
      {series.frames.some(({ field }) => field) && (
        <p className="hint">Displacement, translation and rotation leave out the deformation.</p>
      )}
      {warningsOf(series).map(({ message }) => (
        <p key={message} className="callout">
          {message}
        </p>
      ))}
    </Section>
  );
}

/** Before there are maps, only the user has flagged any. */
function Faults({ shown: { series, view } }: { shown: Shown }): ReactElement | null {
  const leftOut = useSeries((state) => state.leftOut);
  const current = usePlayer((state) => state.frame);
  const listed = series
    ? series.frames.flatMap((map, frame) => (faultOf(map) ? [{ frame, state: faultOf(map) }] : []))
    : leftOut.map((frame) => ({ frame, state: 'Left out' }));
  if (listed.length === 0) return null;
  const noun = nounOf(view.input);
  return (
    <Section title={`To look at · ${listed.length}`}>
      <ul className="run-list">
        {listed.map(({ frame, state }) => (
          <li key={frame}>
            <button
              type="button"
              className="run-entry row grow"
              aria-current={frame === current}
              onClick={() => showFrame(frame)}
            >
              <span className="run-entry-name grow">{`${capitalised(noun)} ${frame}`}</span>
              <span className="hint">{state}</span>
            </button>
          </li>
        ))}
      </ul>
    </Section>
  );
}

export function SeriesInspector({ shown }: { shown: Shown }): ReactElement {
  const { series, result } = shown;
  return (
    <aside className="panel panel-inspector series-inspector" aria-label="Result of the series">
      <ThisFrame shown={shown} />
      <Faults shown={shown} />
      {series && result && <Summary series={series} headline={result.headline} />}
    </aside>
  );
}

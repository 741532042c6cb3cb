import { Check, X } from 'lucide-react';
import type { KeyboardEvent, ReactElement } from 'react';
import { CHANGE_COLOURS, kindOf } from '../../src-shared/view/drawing/change-view.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import type { Change } from '../../src-solver/contract/method-reports.js';
import { changeRows, changeWords, shownSize, sizeUnit } from '../../src-solver/methods/change/changes.js';
import { IconButton } from '../controls/button.js';
import { SaveTableButton } from '../controls/save-table.js';
import { Section } from '../controls/section.js';
import { toggleDecision, useCurrentChange } from '../state/changes-store.js';
import { useLengthUnit } from '../state/inputs-store.js';
import type { Run } from '../state/runs-store.js';
import { goToChange } from './go-to-change.js';
import { ThresholdSlider } from './threshold-slider.js';
import './changes.css';

/** The arrow keys go down and up the list from any button of a row, so that it can be read through without the mouse. */
function stepThrough(event: KeyboardEvent<HTMLElement>): void {
  const row = event.currentTarget;
  const next = { ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling }[event.key];
  const entry = next?.querySelector('button');
  if (!entry) return;
  event.preventDefault();
  entry.focus();
  entry.click();
}

function Size({ change: { size, spot }, run }: { change: Change; run: Run }): ReactElement {
  const unit = sizeUnit(run.report, useLengthUnit());
  const shown = (value: number): string => `${formatNumber(shownSize(value, run.report), 2)} ${unit}`;
  if (!spot?.sizeBefore || !spot.sizeAfter) return <span className="hint">{shown(size)}</span>;
  return (
    <span className="hint" title={`From ${shown(spot.sizeBefore)} to ${shown(spot.sizeAfter)}`}>
      by {shown(size)}
    </span>
  );
}

function Row({ run, change, index }: { run: Run; change: Change; index: number }): ReactElement {
  const isCurrent = useCurrentChange((current) => current.run === run.id && current.index === index);
  const [words, number] = [changeWords(change), index + 1];
  return (
    <li data-decision={change.decision} onKeyDown={stepThrough}>
      <button
        type="button"
        className="change-entry change-columns numeric"
        aria-current={isCurrent}
        onClick={() => goToChange(run, index)}
      >
        <span className="hint">{number}</span>{' '}
        <span className="change-kind">
          <i style={{ background: CHANGE_COLOURS[kindOf(change)] }} />
          {words[0].toUpperCase() + words.slice(1)} <Size {...{ change, run }} />
        </span>{' '}
        <span>{change.sureness.toFixed(1)}</span>
      </button>
      <IconButton
        icon={Check}
        label={`Keep change ${number}`}
        pressed={change.decision === 'kept'}
        onClick={() => toggleDecision(run, index, 'kept')}
      />
      <IconButton
        icon={X}
        label={`Dismiss change ${number}`}
        pressed={change.decision === 'dismissed'}
        onClick={() => toggleDecision(run, index, 'dismissed')}
      />
    </li>
  );
}

/** For a run that lists changes. */
export function ChangeList({ run }: { run: Run }): ReactElement | null {
  const { changes } = run.report;
  if (!changes?.length) return null;
  return (
    <Section
      title="Changes, the surest first"
      actions={<SaveTableButton what="the changes" name="changes" cells={() => changeRows(run.report)} />}
    >
      <div>
        <div className="change-columns change-titles hint" aria-hidden>
          <span title="Its height over what noise, edges and doubt could explain. It ranks, and is not a probability.">
            Sureness
          </span>
        </div>
        <ol className="change-list" aria-label="Changes">
          {changes.map((change, index) => (
            <Row key={index} {...{ run, change, index }} />
          ))}
        </ol>
      </div>
      <ThresholdSlider />
    </Section>
  );
}

import type { ReactElement } from 'react';
import { scaleBar } from '../../src-shared/view/numbers.js';
import type { LengthUnit } from '../../src-shared/view/study.js';
import type { ColourScale, RenderedView } from '../../src-shared/view/view.js';
import type { Placement } from '../state/panes/camera.js';
import './legend.css';

const LONGEST_BAR_PX = 64;

export function ColourBar({ scale: { title, colours, ticks, ends } }: { scale: ColourScale }): ReactElement {
  return (
    <div className="colour-scale">
      <div className="colour-scale-title">
        <span>{ends?.[0]}</span>
        <span className="truncate" title={title}>
          {title}
        </span>
        <span>{ends?.[1]}</span>
      </div>
      <div className="colour-scale-bar" style={{ background: `linear-gradient(to right, ${colours.join()})` }} />
      <div className="colour-scale-ticks numeric">
        {ticks.map(({ at, label }) => (
          <span key={at} style={{ left: `${100 * at}%`, translate: `${-100 * at}%` }}>
            {label}
          </span>
        ))}
      </div>
    </div>
  );
}

export function Keys({ keys, note }: RenderedView['legend']): ReactElement {
  return (
    <ul className="legend-keys">
      {keys.map(({ colour, label }) => (
        <li key={label}>
          <span style={{ background: colour }} />
          {label}
        </li>
      ))}
      {note && <li>{note}</li>}
    </ul>
  );
}

/** `scale` is in screen pixels to the unit. */
export function ScaleBar({ unit, scale }: { unit: LengthUnit; scale: number }): ReactElement {
  const bar = scaleBar(LONGEST_BAR_PX / scale, unit);
  return (
    <div className="scale-bar numeric" style={{ width: LONGEST_BAR_PX }}>
      {bar.label}
      <span style={{ width: bar.lengthMm * scale }} />
    </div>
  );
}

/** The scale bar, and what the colours mean. */
export function Legend({ view, placement }: { view: RenderedView; placement: Placement }): ReactElement {
  const { scale, keys, note } = view.legend;
  return (
    <>
      <ScaleBar unit={view.slice.unit} scale={placement.scale} />
      {scale ? <ColourBar scale={scale} /> : <Keys {...{ keys, note }} />}
    </>
  );
}

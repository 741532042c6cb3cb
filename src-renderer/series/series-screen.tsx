import { Film, LoaderCircle } from 'lucide-react';
import type { ReactElement } from 'react';
import { nounOf } from '../../src-solver/workflows/series/aligned-series.js';
import { Button } from '../controls/button.js';
import { openSampleSeries } from '../inputs/open-series.js';
import { attempt } from '../state/notice-store.js';
import { useSeries } from '../state/series-store.js';
import { MotionPlot } from './motion-plot.js';
import { PlayBar } from './play-bar.js';
import { SeriesBar } from './series-bar.js';
import { SeriesInspector } from './series-inspector.js';
import { SeriesPanes } from './series-panes.js';
import { SeriesSetup } from './series-setup.js';
import { useShown } from './use-shown.js';
import './series.css';

function Invitation(): ReactElement {
  return (
    <div className="series-invitation">
      <Film aria-hidden />
      <h2>Align a time series or a stack of sections</h2>
      <p>
        Drop a 4D file, a DICOM folder, a TIFF, or a file for each frame. Files are taken in the order of their names.
      </p>
      <div className="row">
        <Button onClick={() => attempt(() => openSampleSeries('head-series'))}>Try a series</Button>
        <Button onClick={() => attempt(() => openSampleSeries('head-stack'))}>Try a stack</Button>
      </div>
    </div>
  );
}

export function SeriesScreen(): ReactElement {
  const hasInput = useSeries((state) => state.input !== undefined);
  const { shown, error } = useShown();
  return (
    <div className="series">
      <SeriesSetup info={shown?.info} />
      <div className="series-main">
        {error && (
          <p className="callout callout-error" role="alert">
            {error}
          </p>
        )}
        {!hasInput && <Invitation />}
        {hasInput && !shown && !error && (
          <div className="series-invitation" aria-busy>
            <LoaderCircle aria-hidden className="spinning" />
          </div>
        )}
        {shown && (
          <>
            <SeriesPanes shown={shown} />
            <PlayBar count={shown.info.count} noun={nounOf(shown.view.input)} />
            {shown.series && <MotionPlot series={shown.series} />}
          </>
        )}
      </div>
      {shown && <SeriesInspector shown={shown} />}
      <SeriesBar shown={shown} />
    </div>
  );
}

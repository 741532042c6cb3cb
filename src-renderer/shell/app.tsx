import { type ReactElement, Suspense, lazy } from 'react';
import { hasPair, oddVolume, useInputs } from '../state/inputs-store.js';
import { receive } from '../inputs/receive.js';
import { SlicePicker } from '../inputs/slice-picker.js';
import { useDefaultFrames } from '../inputs/use-default-frames.js';
import { useFileDrop } from '../files/use-file-drop.js';
import { Notices } from '../notices/notices.js';
import { Question } from '../notices/question.js';
import { Stage } from '../panes/stage.js';
import { useProject } from '../state/project-store.js';
import { RestoreOffer } from '../project/restore-offer.js';
import { CalibrationOffer } from '../inputs/calibration-offer.js';
import { Inspector } from '../result/inspector.js';
import { RunBar } from '../run/run-bar.js';
import { FrameBanner } from '../series/frame-as-pair.js';
import { FilesOffer } from '../inputs/series-offers.js';
import { SetupPanel } from '../settings/setup-panel.js';
import { StartScreen } from '../start/start-screen.js';
import { Boundary } from './boundary.js';
import { useShell } from '../state/shell-store.js';
import { TopBar } from './top-bar.js';
import './shell.css';

const CohortScreen = lazy(async () => ({ default: (await import('../cohort/cohort-screen.js')).CohortScreen }));
const SeriesScreen = lazy(async () => ({ default: (await import('../series/series-screen.js')).SeriesScreen }));

function Workspace(): ReactElement {
  const { setupOpen, inspectorOpen } = useShell();
  const epoch = useProject((state) => state.epoch);
  const odd = useInputs(oddVolume);
  const volume = useInputs(({ images }) => odd && images[odd]);
  return (
    <>
      <SetupPanel hidden={!setupOpen && !volume} />
      {odd && volume ? <SlicePicker key={epoch} space={odd} volume={volume} /> : <Stage key={epoch} />}
      {inspectorOpen && !volume && <Inspector />}
    </>
  );
}

export function App(): ReactElement {
  const screen = useShell((state) => state.screen);
  const paired = useInputs(hasPair);
  const drop = useFileDrop(receive);
  useDefaultFrames();
  const screens = {
    pair: paired ? <Workspace /> : <StartScreen />,
    series: <SeriesScreen />,
    cohort: <CohortScreen />,
  };
  return (
    <div className="app" {...drop}>
      <TopBar />
      <RestoreOffer />
      {screen === 'pair' && <FrameBanner />}
      <main className="screen">
        <Boundary key={screen}>
          <Suspense>{screens[screen]}</Suspense>
        </Boundary>
      </main>
      {screen === 'pair' && <RunBar />}
      <Notices>
        {screen === 'pair' && <CalibrationOffer />}
        {screen === 'cohort' && <FilesOffer />}
      </Notices>
      <Question />
    </div>
  );
}

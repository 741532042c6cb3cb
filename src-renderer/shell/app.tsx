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
import { SetupPanel } from '../settings/setup-panel.js';
import { StartScreen } from '../start/start-screen.js';
import { Boundary } from './boundary.js';
import { useShell } from '../state/shell-store.js';
import { TopBar } from './top-bar.js';
import './shell.css';

const CohortScreen = lazy(async () => ({ default: (await import('../cohort/cohort-screen.js')).CohortScreen }));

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
  const pairScreen = paired ? <Workspace /> : <StartScreen />;
  return (
    <div className="app" {...drop}>
      <TopBar />
      <RestoreOffer />
      <main className="screen">
        <Boundary key={screen}>
          <Suspense>{screen === 'pair' ? pairScreen : <CohortScreen />}</Suspense>
        </Boundary>
      </main>
      {screen === 'pair' && <RunBar />}
      <Notices>{screen === 'pair' && <CalibrationOffer />}</Notices>
      <Question />
    </div>
  );
}

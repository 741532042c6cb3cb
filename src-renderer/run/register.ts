import type { ImageInfo, Roles } from '../../src-shared/protocol/images.js';
import type { RegisterEvent, RegisterRequest, RunInfo } from '../../src-shared/protocol/runs.js';
import type { Iteration } from '../../src-solver/contract/registration.js';
import { voxelCount } from '../../src-solver/image/grid.js';
import { traitsOf } from '../../src-solver/methods/catalogue.js';
import { latestOnly } from '../engine/latest-only.js';
import { host } from '../host/host.js';
import { SPACES, isReady, useInputs } from '../state/inputs-store.js';
import { masksSettled, useMaskEditor } from '../state/mask-store.js';
import { chooseTool, useTool } from '../state/panes/tool-store.js';
import { completePairs, useMeasurements } from '../state/measurements-store.js';
import { dismissFailures, isCancellation, messageOf, notify } from '../state/notice-store.js';
import { edit } from '../state/document/history.js';
import { currentStart } from '../state/run-start.js';
import { useSettings } from '../state/settings-store.js';
import { type Run, type Solving, runOf, selectedRun, setRuns, useRuns } from '../state/runs-store.js';

const MOST_VOXELS_TO_FOLLOW = 512 ** 2;
/** Drawing the chart takes far longer than a step on a coarse level, and would hold up the previews. */
const CHART_EVERY_MS = 300;

let current: AbortController | undefined;

/** What Register would ask for now. */
export function currentRequest(): RegisterRequest | undefined {
  const { template, reference, templateMask, referenceMask } = useInputs.getState().images;
  const { options, guideByLandmarks } = useSettings.getState();
  if (!template || !reference) return undefined;
  const guides =
    guideByLandmarks && traitsOf(options).guidable ? completePairs(useMeasurements.getState().landmarks) : [];
  const inputs = {
    template: template.id,
    reference: reference.id,
    templateMask: templateMask?.id,
    referenceMask: referenceMask?.id,
    landmarks: guides.length > 0 ? guides : undefined,
    start: currentStart(),
  };
  return { inputs, options, previous: useRuns.getState().selected };
}

function updateSolving(change: (solving: Solving) => Partial<Solving>): void {
  useRuns.setState(({ solving }) => ({ solving: solving && { ...solving, ...change(solving) } }));
}

/** What shows the events of one solve, for as long as it is the current one. */
function watcher(attempt: AbortController): (event: RegisterEvent) => void {
  const steps: Iteration[] = [];
  let timer: number | undefined;
  function chartSteps(): void {
    timer = undefined;
    if (current === attempt) updateSolving(() => ({ iterations: [...steps] }));
  }
  return (event) => {
    if (current !== attempt) return;
    if (event.kind === 'level') return updateSolving(({ following }) => (following ? {} : { preview: event.preview }));
    const { stage, fraction, iteration } = event.progress;
    updateSolving(() => ({ stage, fraction }));
    if (!iteration) return;
    steps.push(iteration);
    timer ??= window.setTimeout(chartSteps, CHART_EVERY_MS);
  };
}

/** Adds a run to the list, and shows it. `images` are those that were open when it was asked for. */
export function keepRun(info: RunInfo, provisional: boolean, images: Roles<ImageInfo> = {}): Run {
  const { runs } = useRuns.getState();
  const kept = provisional && runs.at(-1)?.provisional ? runs.slice(0, -1) : runs;
  const run = { ...runOf(info, (kept.at(-1)?.number ?? 0) + 1, Object.values(images)), provisional };
  // A run that follows a slider is undone together with the slider's move.
  edit(`Add run ${run.number}`, () => setRuns([...kept, run], run.id), { joinsLast: provisional });
  return run;
}

/** Registers with the present settings, in place of any solve under way. Resolves to nothing unless it gave a run. */
export async function register({ following = false } = {}): Promise<Run | undefined> {
  if (useMaskEditor.getState().waiting > 0) await masksSettled();
  const request = currentRequest();
  if (!request || !isReady(useInputs.getState())) return undefined;
  if (useTool.getState().tool === 'mask' && !following) chooseTool('navigate');
  current?.abort();
  const attempt = (current = new AbortController());
  const { method } = useSettings.getState().options;
  useRuns.setState({ solving: { method, following, stage: 'Starting', fraction: 0, iterations: [] } });
  const onEvent = watcher(attempt);
  const { images } = useInputs.getState();
  dismissFailures();
  try {
    return keepRun(await host.call('register', request, { signal: attempt.signal, onEvent }), following, images);
  } catch (error) {
    if (current === attempt) useRuns.setState({ setback: isCancellation(error) ? 'Cancelled' : 'Failed' });
    if (!isCancellation(error)) notify('error', messageOf(error));
    return undefined;
  } finally {
    if (current === attempt) {
      current = undefined;
      useRuns.setState({ solving: undefined });
    }
  }
}

const enqueueFollowing = latestOnly();
let wantsFollowing = false;

export function cancel(): void {
  wantsFollowing = false;
  current?.abort();
}

/** The same, without a word, when the images change under a solve. */
export function abandon(): void {
  cancel();
  current = undefined;
  useRuns.setState({ solving: undefined });
}

export function canFollow(): boolean {
  const { images } = useInputs.getState();
  const small = SPACES.every((space) => images[space] && voxelCount(images[space].grid) <= MOST_VOXELS_TO_FOLLOW);
  return small && selectedRun(useRuns.getState())?.options.method === useSettings.getState().options.method;
}

/** Brings the result up to a slider that has just moved, if the pair is small enough to keep up. */
export function follow(): void {
  if (!canFollow()) return;
  wantsFollowing = true;
  enqueueFollowing(async () => {
    if (wantsFollowing) await register({ following: true });
  });
}

import type { RunCalls } from '../../../src-shared/protocol/calls.js';
import type { RegisterEvent, RegisterRequest, RunId, RunInfo, RunInputs } from '../../../src-shared/protocol/runs.js';
import { CancelledError } from '../../../src-solver/support/errors.js';
import { traitsOf } from '../../../src-solver/methods/catalogue.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import type { RegistrationOptions } from '../../../src-solver/contract/options.js';
import { solveRegistration } from '../../../src-solver/workflows/pair/register.js';
import type { Monitor, Registration } from '../../../src-solver/contract/registration.js';
import { mapPoints } from '../../exports/mapping.js';
import { checkRun } from '../check-run.js';
import { commandLine } from '../command-line.js';
import type { Context, Handlers } from '../context.js';
import { decide } from '../decisions.js';
import { inTurn } from '../../runtime/in-turn.js';
import { checkpointFor } from '../../runtime/monitor.js';
import { type HeldStart, startIn } from '../run-start.js';
import { type Store, imageIdsOf, newId } from '../store.js';

/** The page may ask for a preview just before it hears that the solve has ended. */
const PREVIEW_GRACE_MS = 5000;

interface Task {
  inputs: RunInputs;
  options: RegistrationOptions;
  previous?: Registration;
  start?: HeldStart;
}

/** Landmarks cannot guide every method, and a run must not claim that they did. */
function taskOf({ inputs, options: given, previous }: RegisterRequest, store: Store): Task {
  const options = resolveOptions(given);
  return {
    inputs: { ...inputs, landmarks: traitsOf(options).guidable ? inputs.landmarks : undefined },
    options,
    previous: previous ? store.findRun(previous)?.registration : undefined,
    start: inputs.start && startIn(store, inputs.start),
  };
}

async function solve(
  { inputs, options, previous, start }: Task,
  { store, signal, emit }: Context<RegisterEvent>,
): Promise<RunInfo> {
  if (signal.aborted) throw new CancelledError();
  const startedAt = performance.now();
  const pair = store.pair(inputs);
  const previews: RunId[] = [];
  const monitor: Monitor = {
    checkpoint: checkpointFor(signal),
    onProgress: (progress) => emit({ kind: 'progress', progress }),
    onLevel(field) {
      const preview = newId();
      previews.push(preview);
      store.previews.set(preview, { ...pair, preview: field });
      emit({ kind: 'level', preview });
    },
  };
  try {
    const registration = await solveRegistration({ ...pair, initial: start?.initial }, options, monitor, { previous });
    const { report } = registration;
    report.warnings.push(
      ...imageIdsOf({ inputs }).flatMap((image) => store.image(image).warnings),
      ...(start?.warnings ?? []),
    );
    const seconds = (performance.now() - startedAt) / 1000;
    return store.addRun({
      info: { id: newId(), inputs, options, report, seconds, transforms: start?.records },
      registration,
    });
  } finally {
    setTimeout(() => previews.forEach((preview) => store.previews.delete(preview)), PREVIEW_GRACE_MS).unref();
  }
}

/** Waits its turn, and holds the images meanwhile. */
export async function runTask(task: Task, context: Context<RegisterEvent>): Promise<RunInfo> {
  const images = imageIdsOf(task);
  context.store.holdImages(images);
  try {
    return await inTurn(() => solve(task, context));
  } finally {
    await context.store.releaseImages(images);
  }
}

export const handlers: Handlers<RunCalls> = {
  register: (request, context) => runTask(taskOf(request, context.store), context),

  checkRun: ({ run }, { store, signal }) => checkRun(store, run, signal),

  decideChanges: ({ run, decisions }, { store }) => decide(store.run(run), decisions),

  listRuns: (_input, { store }) => store.listRuns(),

  commandLine(request, { store }) {
    const { inputs, options } = taskOf(request, store);
    return commandLine(inputs, options, store);
  },

  mapPoints({ run, from, points }, { store }) {
    return mapPoints(store.run(run).registration.transform, points, from);
  },
};

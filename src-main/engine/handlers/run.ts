import type { RunCalls } from '../../../src-shared/protocol/calls.js';
import type { ImageId } from '../../../src-shared/protocol/images.js';
import type { RegisterEvent, RegisterRequest, RunId, RunInfo } from '../../../src-shared/protocol/runs.js';
import { CancelledError } from '../../../src-solver/support/errors.js';
import type { Monitor } from '../../../src-solver/contract/registration.js';
import { mapPoints } from '../../exports/mapping.js';
import type { Job, Opener } from '../../jobs/job.js';
import { checkJob, runJob } from '../../jobs/runner.js';
import type { OpenedTransform } from '../../results/read-chain.js';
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

interface Task extends RegisterRequest {
  start?: HeldStart;
}

function openerOf(store: Store): Opener<ImageId, OpenedTransform> {
  return {
    image: (id) => store.image(id),
    overlay: (id, _as, { image }) => ({ ...store.image(id), image: store.overlay(id, image) }),
    transforms: (opened) => opened,
  };
}

function jobOf({ inputs, options, start }: Task): Job<ImageId, OpenedTransform> {
  return { ...inputs, guide: !!inputs.landmarks?.length, initial: start?.opened, options };
}

async function solve(task: Task, { store, signal, emit }: Context<RegisterEvent>): Promise<RunInfo> {
  if (signal.aborted) throw new CancelledError();
  const { inputs, previous, start } = task;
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
    const job = jobOf(task);
    const warmStart = { previous: previous ? store.findRun(previous)?.registration : undefined };
    const result = await runJob(job, openerOf(store), { monitor, warmStart, defersCheck: true });
    const { registration, seconds } = result;
    const transforms = start?.records ?? result.inputs.transforms;
    return store.addRun({
      info: {
        id: newId(),
        inputs,
        options: checkJob(job),
        report: registration.report,
        seconds: seconds.solve,
        transforms,
      },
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
  register(request, context) {
    const { start } = request.inputs;
    return runTask({ ...request, start: start && startIn(context.store, start) }, context);
  },

  checkRun: ({ run }, { store, signal }) => checkRun(store, run, signal),

  decideChanges: ({ run, decisions }, { store }) => decide(store.run(run), decisions),

  listRuns: (_input, { store }) => store.listRuns(),

  commandLine: (request, { store }) => commandLine(request.inputs, checkJob(jobOf(request)), store),

  mapPoints({ run, from, points }, { store }) {
    return mapPoints(store.run(run).registration.transform, points, from);
  },
};

import type { RunCalls } from '../../src-shared/protocol/calls.js';
import type { RegisterEvent, RegisterRequest, RunInfo } from '../../src-shared/protocol/runs.js';
import { CancelledError } from '../../src-solver/errors.js';
import { resolveOptions } from '../../src-solver/options.js';
import { register } from '../../src-solver/register.js';
import type { Monitor, Registration } from '../../src-solver/registration.js';
import { mapPoints } from '../exports/mapping.js';
import { commandLine } from './command-line.js';
import type { Context, Handlers } from './context.js';
import { checkpointFor } from './monitor.js';
import { type Store, imageIdsOf, newId } from './store.js';

/** The page may ask for a preview just before it hears that the solve has ended. */
const PREVIEW_GRACE_MS = 5000;

let lastInQueue: Promise<unknown> = Promise.resolve();

/** Two solves at once would each take twice as long, in twice the memory. */
function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  const result = lastInQueue.then(work);
  lastInQueue = result.catch(() => undefined);
  return result;
}

function warmStart(store: Store, { inputs, previous }: RegisterRequest): Registration | undefined {
  const run = previous ? store.findRun(previous) : undefined;
  const hadSameImages = run?.info.inputs.template === inputs.template && run.info.inputs.reference === inputs.reference;
  return hadSameImages ? run.registration : undefined;
}

async function solve(request: RegisterRequest, { store, signal, emit }: Context<RegisterEvent>): Promise<RunInfo> {
  if (signal.aborted) throw new CancelledError();
  const startedAt = performance.now();
  const options = resolveOptions(request.options);
  const pair = store.pair(request.inputs);
  const id = newId();
  const previews: string[] = [];
  const monitor: Monitor = {
    checkpoint: checkpointFor(signal),
    onProgress: (progress) => emit({ kind: 'progress', progress }),
    onLevel(field) {
      const preview = `${id}/${previews.length}`;
      previews.push(preview);
      store.previews.set(preview, { ...pair, preview: field });
      emit({ kind: 'level', preview });
    },
  };
  try {
    const solved = await register(pair, options, monitor, warmStart(store, request));
    const warnings = [
      ...imageIdsOf(request).flatMap((image) => store.image(image).warnings),
      ...solved.report.warnings,
    ];
    // The solver's own object, since a later warm start may need what the solver keeps for it.
    const registration = Object.assign(solved, { report: { ...solved.report, warnings } });
    const seconds = (performance.now() - startedAt) / 1000;
    const info = { id, inputs: request.inputs, options, report: registration.report, seconds };
    return store.addRun({ info, registration });
  } finally {
    setTimeout(() => previews.forEach((preview) => store.previews.delete(preview)), PREVIEW_GRACE_MS).unref();
  }
}

export const handlers: Handlers<RunCalls> = {
  async register(request, context) {
    const { store } = context;
    const images = imageIdsOf(request);
    store.holdImages(images);
    try {
      return await inTurn(() => solve(request, context));
    } finally {
      await store.releaseImages(images);
    }
  },

  listRuns: (_input, { store }) => store.listRuns(),

  commandLine: ({ inputs, options }, { store }) => commandLine(inputs, resolveOptions(options), store),

  mapPoints({ run, from, points }, { store }) {
    return mapPoints(store.run(run).registration.transform, points, from);
  },
};

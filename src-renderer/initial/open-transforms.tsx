import type { Source } from '../../src-shared/protocol/files.js';
import type { RunInfo, RunInputs, RunStart } from '../../src-shared/protocol/runs.js';
import type { PickedTransform } from '../../src-shared/protocol/transforms.js';
import { InputError } from '../../src-solver/support/errors.js';
import { host } from '../host/host.js';
import { ask } from '../notices/question.js';
import { keepRun } from '../run/register.js';
import { isReady, useInputs } from '../state/inputs-store.js';
import { whileBusy } from '../state/notice-store.js';
import type { Run } from '../state/runs-store.js';
import { OrderDialog } from './order-dialog.js';

type Pair = Pick<RunInputs, 'template' | 'reference'>;

function openPair(): Pair | undefined {
  const inputs = useInputs.getState();
  return isReady(inputs) ? { template: inputs.images.template!.id, reference: inputs.images.reference!.id } : undefined;
}

/** Adds the run to the list, unless the images have changed meanwhile. */
async function keepIfCurrent(label: string, composing: Promise<RunInfo>): Promise<Run | undefined> {
  const info = await whileBusy(label, composing);
  const pair = openPair();
  if (pair?.template === info.inputs.template && pair.reference === info.inputs.reference) return keepRun(info, false);
  await host.call('release', { runs: [info.id] });
  return undefined;
}

async function pickChain(pair: Pair, sources: Source[]): Promise<PickedTransform[] | undefined> {
  const listed = await whileBusy('Reading the transforms…', host.call('listTransforms', { ...pair, sources }));
  if (listed.length === 1 && !listed[0].readings) return listed;
  return ask<PickedTransform[]>((answer) => <OrderDialog {...{ listed, answer }} />);
}

/** Shows what other programs' transforms, or result folders, do to the open images. */
export async function openTransforms(sources: Source[]): Promise<Run | undefined> {
  if (sources.length === 0) return undefined;
  const pair = openPair();
  if (!pair)
    throw new InputError(
      `${sources[0].name} looks like a transform, not an image. Open its template and its reference first.`,
    );
  const transforms = await pickChain(pair, sources);
  if (!transforms) return undefined;
  const composing = host.call('composeFiles', { ...pair, transforms, among: sources });
  return keepIfCurrent(`Opening ${transforms[0].source.name}…`, composing);
}

export async function openStartAsRun(start: RunStart): Promise<void> {
  const pair = openPair();
  if (pair) await keepIfCurrent('Applying the placement…', host.call('composeStart', { ...pair, start }));
}

// What a run in the app starts from: an earlier run, or a placement by hand.
import type { RunStart, TransformRecord } from '../../src-shared/protocol/runs.js';
import { wasSolved } from '../../src-solver/methods/catalogue.js';
import type { GivenTransform, Warning } from '../../src-solver/contract/registration.js';
import { fromMatrix, fromRegistration } from '../results/held-transforms.js';
import type { OpenedTransform } from '../results/read-chain.js';
import type { Store } from './store.js';

export interface HeldStart {
  initial: GivenTransform[];
  records: TransformRecord[];
  warnings: Warning[];
}

export function heldStart(opened: readonly OpenedTransform[]): HeldStart {
  return {
    initial: opened.map(({ transform }) => transform),
    records: opened.map(({ record }) => record),
    warnings: opened.flatMap(({ warnings }) => warnings),
  };
}

/** A run that only shows transforms stands for those transforms. */
export function startIn(store: Store, start: RunStart): HeldStart {
  if ('placement' in start) return heldStart([fromMatrix(start.placement, 'a placement by hand')]);
  const { info, registration } = store.run(start.run);
  const { report } = registration;
  if (wasSolved(report)) return heldStart([fromRegistration(registration, `run ${start.number}`)]);
  const own = heldStart([fromRegistration(registration, report.chain!.names.join(', then '))]);
  return { ...own, records: info.transforms ?? own.records };
}

/** What stands after each `--initial`. A run or a placement has to be exported under that name first. */
export function startWords(store: Store, start: RunStart): string[] {
  if ('placement' in start) return ['placement.tfm'];
  const { info } = store.run(start.run);
  const files =
    !wasSolved(info.report) && info.transforms?.every(({ affine }) => !affine) ? info.transforms : undefined;
  return files?.map(({ name, inverse }) => (inverse ? `[${name},1]` : name)) ?? [`run-${start.number}`];
}

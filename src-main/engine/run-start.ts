// What a run in the app starts from: an earlier run, or a placement by hand.
import type { RunStart, TransformRecord } from '../../src-shared/protocol/runs.js';
import { programCalled, transformWord } from '../../src-shared/transform-programs.js';
import { wasSolved } from '../../src-solver/methods/catalogue.js';
import { fromMatrix, fromRegistration } from '../results/held-transforms.js';
import { type OpenedTransform, imagesOf } from '../results/read-chain.js';
import type { Store } from './store.js';

export interface HeldStart {
  opened: readonly OpenedTransform[];
  /** What the result is to record, if not the opened transforms themselves. */
  records?: TransformRecord[];
}

/** A run that only shows transforms stands for those transforms. */
export function startIn(store: Store, start: RunStart): HeldStart {
  if ('placement' in start) return { opened: [fromMatrix(start.placement, 'a placement by hand')] };
  const { info, registration } = store.run(start.run);
  const { report } = registration;
  const [template, reference] = [info.inputs.template, info.inputs.reference]
    .map((id) => store.image(id))
    .map(({ record, image }) => ({ ...record, grid: image.grid }));
  const name = wasSolved(report) ? `run ${start.number}` : report.chain!.names.join(', then ');
  return {
    opened: [{ ...fromRegistration(registration, name), images: imagesOf({ template, reference }, false) }],
    records: wasSolved(report) ? undefined : info.transforms,
  };
}

/** What stands after each `--initial`. A run or a placement has to be exported under that name first. */
export function startWords(store: Store, start: RunStart): string[] {
  if ('placement' in start) return ['placement.tfm'];
  const { info } = store.run(start.run);
  const files =
    !wasSolved(info.report) && info.transforms?.every(({ affine }) => !affine) ? info.transforms : undefined;
  return (
    files?.map(({ name, inverse, format }) => transformWord(name, { inverse, program: programCalled(format) })) ?? [
      `run-${start.number}`,
    ]
  );
}

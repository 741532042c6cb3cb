// Edits that change the pair's images, and what they mean for the work that was done on them.
import type { ImageInfo, Role, Roles } from '../../src-shared/protocol/images.js';
import type { OpenedProject } from '../../src-shared/protocol/runs.js';
import type { Space } from '../../src-shared/view/study.js';
import { wasSolved } from '../../src-solver/methods/catalogue.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import { edit } from './document/history.js';
import { ROLE_LABELS, SPACES, useInputs } from './inputs-store.js';
import { type Measurements, NO_MEASUREMENTS, swapped, useMeasurements, without } from './measurements-store.js';
import { notify } from './notice-store.js';
import { runsOf, setRuns, useRuns } from './runs-store.js';
import { useSettings } from './settings-store.js';
import { useShell } from './shell-store.js';

/** A run or a placement holds only for the images that it came from, so they go too. Undo brings all of it back. */
export function changePair(label: string, images: Roles<ImageInfo>, measurements: Measurements): void {
  const hadRuns = useRuns.getState().runs.length > 0;
  edit(label, () => {
    // A first image, or a pair beside a cohort, replaces nothing that the project's file holds.
    const { study, images: before } = useInputs.getState();
    const replaces = SPACES.some((space) => before[space] && before[space] !== images[space]);
    useInputs.setState({ images, study: replaces ? crypto.randomUUID() : study });
    useMeasurements.setState(measurements);
    useSettings.setState({ startFrom: undefined, placement: undefined });
    setRuns([]);
  });
  useShell.setState({ screen: 'pair' });
  if (hadRuns) queueMicrotask(() => notify('done', 'The earlier images’ runs were put away. Undo brings them back.'));
}

/** `sameScene` keeps the masks, labels and marks, as for another channel of the same file. */
export function replaceImage(space: Space, image: ImageInfo | undefined, sameScene: boolean = false): void {
  const [{ images }, measurements] = [useInputs.getState(), useMeasurements.getState()];
  const extras = sameScene || !images[space] ? {} : { [`${space}Mask`]: undefined, [`${space}Labels`]: undefined };
  const marks = sameScene ? measurements : without(space, measurements);
  changePair(`Open the ${space}`, { ...images, ...extras, [space]: image }, marks);
}

/** Puts a result folder's images and run in the pair's place. */
export function showResult(result: OpenedProject): void {
  changePair('Open a result', result.images, NO_MEASUREMENTS);
  setRuns(runsOf(result));
  const { options } = result.runs[0];
  if (wasSolved(options)) useSettings.setState({ options: resolveOptions(options) });
}

export function setExtra(role: Exclude<Role, Space>, image: ImageInfo | undefined): void {
  const label = `${image ? 'Open' : 'Remove'} the ${ROLE_LABELS[role].toLowerCase()}`;
  edit(label, () => useInputs.setState(({ images }) => ({ images: { ...images, [role]: image } })));
}

export function swapInputs(): void {
  const { images } = useInputs.getState();
  const exchanged = {
    template: images.reference,
    reference: images.template,
    templateMask: images.referenceMask,
    referenceMask: images.templateMask,
    templateLabels: images.referenceLabels,
    referenceLabels: images.templateLabels,
  };
  changePair('Swap the images', exchanged, swapped(useMeasurements.getState()));
}

// Edits to the two masks. Each gives a new image, which takes the mask's slot and so goes into the next run.
import type { MaskEdit, Stroke } from '../../src-shared/masks/mask-edit.js';
import type { ImageInfo } from '../../src-shared/protocol/images.js';
import type { Space } from '../../src-shared/view/study.js';
import { stemOf } from '../export/file-names.js';
import { saveAs } from '../export/save-file.js';
import { host } from '../host/host.js';
import { edit as recordEdit } from '../state/document/history.js';
import { useInputs } from '../state/inputs-store.js';
import { type MaskStep, masksSettled, queueMaskEdit, useMaskEditor } from '../state/mask-store.js';
import { attempt } from '../state/notice-store.js';

/** How long a stroke stays drawn after the engine has it, while the panes fetch their pictures. */
const DRYING_MS = 200;

const maskOf = (space: Space): ImageInfo | undefined => useInputs.getState().images[`${space}Mask`];
const fileNameFor = (image: ImageInfo): string => `${stemOf(image.name)}-mask.nii.gz`;

const EDIT_LABELS: Record<MaskEdit['kind'], string> = {
  stroke: 'Paint the mask',
  threshold: 'Threshold the mask',
  'keep-piece': 'Keep one piece of the mask',
  'fill-holes': 'Fill the mask’s holes',
  invert: 'Invert the mask',
  clear: 'Clear the mask',
};

/** It gives up if the image or the mask is replaced meanwhile. */
export function editMask(space: Space, change: MaskEdit): Promise<void> {
  return queueMaskEdit(async () => {
    const [image, before] = [useInputs.getState().images[space], maskOf(space)];
    if (!image) return;
    const request = { image: image.id, mask: before?.id, edits: [change], name: fileNameFor(image) };
    const { mask } = await host.call('editMask', request);
    const { images } = useInputs.getState();
    if (images[space] !== image || maskOf(space) !== before) await host.call('release', { images: mask && [mask.id] });
    else
      recordEdit(EDIT_LABELS[change.kind], () => useInputs.setState({ images: { ...images, [`${space}Mask`]: mask } }));
  });
}

export interface StrokeInHand {
  extend(point: Stroke['points'][number]): void;
  finish(): void;
  cancel(): void;
}

/** The panes draw a stroke by themselves while it is made. It goes to the engine whole, as one step to undo. */
export function startStroke(space: Space, edit: Stroke): StrokeInHand {
  let step = { space, edit };
  const replace = (...next: MaskStep<Stroke>[]): void =>
    useMaskEditor.setState(({ wet }) => ({ wet: [...wet.filter((other) => other !== step), ...next] }));
  replace(step);
  return {
    extend(point) {
      const longer = { space, edit: { ...edit, points: [...step.edit.points, point] } };
      replace(longer);
      step = longer;
    },
    finish: () => attempt(() => editMask(space, step.edit).finally(() => setTimeout(() => replace(), DRYING_MS))),
    cancel: () => replace(),
  };
}

export async function saveMask(space: Space): Promise<void> {
  await masksSettled();
  const [image, mask] = [useInputs.getState().images[space], maskOf(space)];
  if (!image || !mask) return;
  const filters = [{ name: 'NIfTI', extensions: ['nii.gz', 'nii'] }];
  await saveAs(
    { title: 'Save the mask', kind: 'file', name: mask.drawn ? mask.name : fileNameFor(image), filters },
    (target) => host.call('exportMask', { mask: mask.id, target }),
  );
}

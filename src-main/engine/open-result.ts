import { mapRoles } from '../../src-shared/protocol/images.js';
import type { OpenedProject } from '../../src-shared/protocol/runs.js';
import { InputError } from '../../src-solver/support/errors.js';
import { readResult } from '../results/read-result.js';
import { RESULT_FILES } from '../results/result-files.js';
import type { Context } from './context.js';
import { heldImage, heldSlice, readHeldImage } from './held-image.js';
import { type HeldImage, newId } from './store.js';

/** Opens a result folder as a run. Its two images come from the folder if it holds them, and else from the paths. */
export async function openResultFolder(
  { store }: Pick<Context, 'store'>,
  folder: string,
  templatePath?: string,
  referencePath?: string,
): Promise<OpenedProject> {
  const result = await readResult(folder);
  const { summary } = result;
  async function input(role: 'template' | 'reference', path?: string): Promise<HeldImage> {
    const { name, sha256, channel, frame, meanOf, slice, itk } = summary.inputs[role];
    const record = { name, sha256, channel, frame, meanOf, slice, itk };
    if (!path || summary.files.includes(RESULT_FILES.inputs[0])) return heldImage((await result.pair())[role], record);
    const held = await readHeldImage(path, { channel, frame });
    if (held.record.sha256 !== sha256)
      throw new InputError(`${name} has changed since it was registered. Register it again.`);
    return slice ? heldSlice(held, slice) : held;
  }
  const [registration, ...held] = await Promise.all([
    result.registration(),
    input('template', templatePath),
    input('reference', referencePath),
  ]);
  const [template, reference] = await Promise.all(held.map((image) => store.addImage(image)));
  const pair = summary.files.includes(RESULT_FILES.inputs[0]) ? await result.pair() : undefined;
  const [templateMask, referenceMask] = await Promise.all(
    [pair?.templateMask, pair?.referenceMask].map((mask) => mask && store.addImage(heldImage(mask))),
  );
  const images = mapRoles({ template, reference, templateMask, referenceMask }, (image) => image);
  const inputs = { ...mapRoles(images, ({ id }) => id), template: template.id, reference: reference.id };
  const info = {
    id: newId(),
    inputs,
    options: summary.options,
    report: registration.report,
    seconds: summary.seconds.solve,
    transforms: summary.inputs.transforms,
  };
  return { images, runs: [store.addRun({ info, registration })], workspace: undefined };
}

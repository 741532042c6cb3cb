import { editMask } from '../../../src-shared/masks/edit-mask.js';
import type { MaskCalls } from '../../../src-shared/protocol/masks.js';
import { writeImage } from '../../io/write-image.js';
import type { Handlers } from '../context.js';
import { heldImage } from '../held-image.js';

export const handlers: Handlers<MaskCalls> = {
  async editMask({ image: id, mask, edits, name }, { store }) {
    const { image } = store.image(id);
    const edited = editMask(image, mask ? store.overlay(mask, image) : undefined, edits);
    if (!edited) return {};
    const held = heldImage({ ...edited, name });
    return { mask: await store.addImage({ ...held, info: { ...held.info, type: 'uint8', drawn: true } }) };
  },

  async exportMask({ mask, target }, { store, destinationOf }) {
    return { warnings: await writeImage(destinationOf(target), store.image(mask).image, { type: 'uint8' }) };
  },
};

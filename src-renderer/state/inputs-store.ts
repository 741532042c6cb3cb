import { create } from 'zustand';
import { type ImageInfo, type Role, type Roles, mapRoles } from '../../src-shared/protocol/images.js';
import type { LengthUnit, Space } from '../../src-shared/view/study.js';
import { lengthUnit } from '../../src-shared/view/study.js';
import { documentPart } from './document/part.js';

interface Inputs {
  images: Roles<ImageInfo>;
  /** Changes when the user turns to other images, and so to other work. */
  study: string;
  /** The name of what is being read into each slot. */
  reading: Roles<string>;
  /** Why the last file offered to each slot was refused. */
  refusals: Roles<string>;
}

export const ROLE_LABELS: Record<Role, string> = {
  template: 'Template',
  reference: 'Reference',
  templateMask: 'Template mask',
  referenceMask: 'Reference mask',
  templateLabels: 'Template labels',
  referenceLabels: 'Reference labels',
};

export const SPACES = ['template', 'reference'] as const satisfies readonly Space[];

export const useInputs = create<Inputs>(() => ({ images: {}, study: '', reading: {}, refusals: {} }));

export const IMAGES_PART = documentPart({
  name: 'images',
  label: 'Change the images',
  screen: 'pair',
  store: useInputs,
  keys: ['images', 'study'],
  isWork: ({ images }) => Object.entries(images).some(([role, image]) => image && !SPACES.includes(role as Space)),
  holds: ({ images }) => ({ images: Object.values(mapRoles(images, ({ id }) => id)) }),
  essence: ({ images }) => mapRoles(images, ({ id }) => id),
});

export function otherSpace(space: Space): Space {
  return space === 'template' ? 'reference' : 'template';
}

export function isVolume(image: ImageInfo | undefined): boolean {
  return image?.grid.size.length === 3;
}

export function hasPair({ images }: Inputs): boolean {
  return images.template !== undefined && images.reference !== undefined;
}

/** The volume, if one image is a volume and the other is flat. */
export function oddVolume({ images }: Inputs): Space | undefined {
  if (!images.template || !images.reference || isVolume(images.template) === isVolume(images.reference))
    return undefined;
  return isVolume(images.template) ? 'template' : 'reference';
}

export function isReading({ reading }: Inputs): boolean {
  return Object.values(reading).some((name) => name !== undefined);
}

export function isReady(inputs: Inputs): boolean {
  return hasPair(inputs) && !oddVolume(inputs) && !isReading(inputs);
}

export function useLengthUnit(): LengthUnit {
  return useInputs(({ images }) => (images.reference ? lengthUnit(images.reference.grid) : 'px'));
}

import { copyFile, link } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { InputCalls } from '../../src-shared/protocol/calls.js';
import type { Source } from '../../src-shared/protocol/files.js';
import { mapRoles } from '../../src-shared/protocol/images.js';
import { SAMPLES } from '../../src-shared/samples/catalogue.js';
import { InputError } from '../../src-solver/errors.js';
import { SeriesChoiceError } from '../io/series-choice.js';
import { readPointTable } from '../tables/points.js';
import type { Context, Handlers } from './context.js';
import { heldImage, heldSlice, readHeldImage } from './held-image.js';

const DETACHED_HEADER = /\.(hdr(\.gz)?|mhd|nhdr)$/i;

/** The one path that stands for several files: a header for its data, or a new folder for the slices of a series. */
async function placeOf(sources: Source[], { pathOf, scratchFolder }: Context): Promise<{ path: string; name: string }> {
  if (sources.length === 0) throw new InputError('No file was given.');
  const headers = sources.filter(({ name }) => DETACHED_HEADER.test(name));
  const [first, ...others] = (headers.length === 1 ? headers : sources).map(pathOf);
  if (others.length === 0) return { path: first, name: basename(first) };
  const folder = await scratchFolder();
  for (const [index, path] of [first, ...others].entries()) {
    const gathered = join(folder, `${index}-${basename(path)}`);
    await link(path, gathered).catch(() => copyFile(path, gathered));
  }
  return { path: folder, name: `${basename(first)} and ${others.length} more` };
}

export const handlers: Handlers<InputCalls> = {
  async openImage({ sources, choice = {} }, context) {
    const { path, name } = await placeOf(sources, context);
    try {
      const held = await readHeldImage(path, choice, name);
      const isUsersPath = sources.some((source) => context.pathOf(source) === path && !context.isCopy(source));
      const info = { ...held.info, sources };
      return { image: await context.store.addImage({ ...held, info, path: isUsersPath ? path : undefined }) };
    } catch (error) {
      if (!(error instanceof SeriesChoiceError)) throw error;
      return { series: error.series.map(({ id, label }) => ({ id, description: label })) };
    }
  },

  async openSample({ name }, { store }) {
    const images = mapRoles(SAMPLES[name].generate(), (image) => heldImage(image));
    await Promise.all(Object.values(images).map((held) => store.addImage(held)));
    return mapRoles(images, ({ info }) => info);
  },

  takeSlice: ({ image, axis, index }, { store }) => store.addImage(heldSlice(store.image(image), { axis, index })),

  async readPoints({ source, grid }, { pathOf }) {
    const { points, warnings } = await readPointTable(pathOf(source), grid);
    return { points, warnings };
  },

  async release({ images = [], runs = [] }, { store }) {
    await Promise.all([store.releaseImages(images), ...runs.map((run) => store.releaseRun(run))]);
  },
};

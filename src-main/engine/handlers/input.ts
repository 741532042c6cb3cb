import { basename } from 'node:path';
import type { InputCalls } from '../../../src-shared/protocol/calls.js';
import { mapRoles } from '../../../src-shared/protocol/images.js';
import type { SurveyCalls } from '../../../src-shared/protocol/survey.js';
import { SAMPLES } from '../../../src-shared/samples/catalogue.js';
import { CancelledError, InputError } from '../../../src-solver/support/errors.js';
import { suggestQuestion } from '../../../src-solver/workflows/pair/suggest.js';
import { SeriesChoiceError } from '../../io/series-choice.js';
import { checkpointFor } from '../../runtime/monitor.js';
import { pointsByRow } from '../../tables/point-table.js';
import { readPointTable } from '../../tables/points.js';
import type { Handlers } from '../context.js';
import { heldImage, heldSlice, heldWithoutCalibration, readHeldImage } from '../held-image.js';
import { survey } from '../survey/survey.js';

const DETACHED_HEADER = /\.(hdr(\.gz)?|mhd|nhdr)$/i;

/** A command can name only a whole folder, and the user's may hold more slices than were picked. */
const FOLDER_OF_LOOSE_SLICES = 'FOLDER-OF-THESE-SLICES';

export const handlers: Handlers<InputCalls & SurveyCalls> = {
  surveyFiles: ({ sources, byHeader = false }, context) => survey(sources, byHeader, context),

  async openImage({ sources, choice, over }, { store, signal, pathOf, isCopy }) {
    const headers = sources.filter(({ name }) => DETACHED_HEADER.test(name));
    const paths = (headers.length === 1 ? headers : sources).map(pathOf);
    if (paths.length === 0) throw new InputError('No file was given.');
    try {
      const held = await readHeldImage(paths[0], choice, { members: paths.length > 1 ? paths : undefined, over });
      if (signal.aborted) throw new CancelledError();
      const known = isCopy(sources[0]) ? basename(paths[0]) : paths[0];
      const path = paths.length > 1 ? FOLDER_OF_LOOSE_SLICES : known;
      return { image: await store.addImage({ ...held, info: { ...held.info, sources }, path }) };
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

  ignoreCalibration: ({ image }, { store }) => store.addImage(heldWithoutCalibration(store.image(image))),

  suggestQuestion: async (inputs, { store, signal }) =>
    (await suggestQuestion(store.pair(inputs), { checkpoint: checkpointFor(signal) })) ?? null,

  async readPoints({ source, grid }, { pathOf }) {
    const table = await readPointTable(pathOf(source), grid);
    return { points: pointsByRow(table).map((point) => point ?? null), warnings: table.warnings };
  },

  async release({ images = [], runs = [] }, { store }) {
    await Promise.all([store.letGo(images), ...runs.map((run) => store.releaseRun(run))]);
  },
};

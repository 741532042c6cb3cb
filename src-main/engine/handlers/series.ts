import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Aligned, SeriesCalls, SeriesInput, SeriesView } from '../../../src-shared/protocol/series.js';
import { SERIES_SAMPLES } from '../../../src-shared/samples/series.js';
import { outOfStep, withLeftOut } from '../../../src-shared/series/left-out.js';
import type { Monitor, Progress } from '../../../src-solver/contract/registration.js';
import { nounOf } from '../../../src-solver/workflows/series/aligned-series.js';
import { alignSeries } from '../../../src-solver/workflows/series/series.js';
import { listFrames } from '../../../src-solver/workflows/series/warnings.js';
import { alignStack } from '../../../src-solver/workflows/stack/stack.js';
import { SeriesChoiceError } from '../../io/series-choice.js';
import { fillResultFolder } from '../../results/folder/result-folder.js';
import { hashFiles } from '../../results/inputs.js';
import { inTurn } from '../../runtime/in-turn.js';
import { checkpointFor } from '../../runtime/monitor.js';
import { fieldsInFolder } from '../../series/series-folder.js';
import { headline } from '../../series/wording.js';
import { sampleFile, writeSeriesSample } from '../../series/write-sample.js';
import { writeSeriesFiles } from '../../series/write-series.js';
import type { Context, Handlers } from '../context.js';
import { heldImage } from '../held-image.js';
import { framePair, withEarlierByHand, withRunAsMap } from '../series/by-hand.js';
import { HeldSeries, checkSameFiles } from '../series/held-series.js';
import { type Maps, copyFields, newMapsFolder, readMaps, sealMaps } from '../series/maps-folder.js';
import { openInput, surveyFrames, withInput } from '../series/open-frames.js';
import { openSeriesResult } from '../series/open-result.js';
import { type Viewed, sampleCut, sampleFrame } from '../series/series-views.js';

let shown: { key: string; held: Promise<HeldSeries> } | undefined;

function letGo(): void {
  shown?.held.then(({ source }) => source.close()).catch(() => undefined);
  shown = undefined;
}

function hold(input: SeriesInput, context: Context): Promise<HeldSeries> {
  const key = JSON.stringify(input);
  if (shown?.key === key) return shown.held;
  letGo();
  const held = openInput(input, context).then((source) => new HeldSeries(source));
  held.catch(() => shown?.held === held && letGo());
  return (shown = { key, held }).held;
}

async function mapsOf({ input, maps }: Aligned, context: Context): Promise<Maps> {
  return (await hold(input, context)).maps(context.pathOf(maps));
}

async function viewed({ input, maps, plane, index }: SeriesView, context: Context): Promise<Viewed> {
  return { held: await hold(input, context), maps: maps && (await mapsOf({ input, maps }, context)), plane, index };
}

function monitorOf({ signal, emit }: Context<Progress>): Monitor {
  return { checkpoint: checkpointFor(signal), onProgress: emit };
}

export const handlers: Handlers<SeriesCalls> = {
  surveyFrames: (files, context) =>
    surveyFrames(files, context).catch((error: unknown) => {
      if (!(error instanceof SeriesChoiceError)) throw error;
      return { choices: error.series.map(({ id, label }) => ({ id, description: label })) };
    }),

  describeFrames: async (input, context) => (await hold(input, context)).describe(),

  async openSampleSeries({ name }, { scratchFolder, issue }) {
    const path = join(await scratchFolder(), sampleFile(name));
    await writeSeriesSample(name, path);
    return { sources: [issue({ path, access: 'read', isCopy: true })], along: SERIES_SAMPLES[name].along };
  },

  closeFrames: letGo,

  openSeriesResult: ({ source, input }, context) => openSeriesResult(source, input, context),

  alignFrames: ({ input, previous, ...settings }, context) =>
    inTurn(() =>
      withInput(input, context, async (source) => {
        const [folder, startedAt] = [await newMapsFolder(context), performance.now()];
        const inputs = { series: { name: source.name, sha256: await hashFiles(source.files), channel: input.channel } };
        const align = input.along === 'time' ? alignSeries : alignStack;
        const found = await align(source, { ...settings, fields: fieldsInFolder(folder) }, monitorOf(context)).catch(
          (error: unknown) => rm(folder, { recursive: true }).then(() => Promise.reject(error)),
        );
        const solveSeconds = (performance.now() - startedAt) / 1000;
        const earlier = previous && (await readMaps(context.pathOf(previous)).catch(() => undefined));
        const isSame = earlier?.inputs.series.sha256 === inputs.series.sha256;
        const { series, dropped } = isSame ? withEarlierByHand(found, earlier.series) : { series: found, dropped: [] };
        const byHand = series.frames.filter((map) => map.byHand).map((map) => ({ ...map, flow: undefined }));
        if (earlier) await copyFields({ ...series, frames: byHand }, earlier.folder, folder);
        // The views read the files afresh too, if these have changed.
        if (earlier && !isSame) letGo();
        return { maps: await sealMaps({ folder, series, inputs, solveSeconds }, context), droppedByHand: dropped };
      }),
    ),

  async seriesResult(aligned, context) {
    const { series, inputs, solveSeconds } = await mapsOf(aligned, context);
    return { series, headline: headline(series), channel: inputs.series.channel, seconds: solveSeconds };
  },

  sampleFrame: async ({ frame, ...view }, context) => sampleFrame(await viewed(view, context), frame),

  sampleCut: async ({ line, ...view }, context) =>
    sampleCut(await viewed(view, context), line, checkpointFor(context.signal)),

  async openFramePair({ frame, leftOut, ...aligned }, context) {
    const [{ series, fields }, { source }] = [await mapsOf(aligned, context), await hold(aligned.input, context)];
    const { template, reference } = await framePair(source, { series: withLeftOut(series, leftOut), fields }, frame);
    const { store } = context;
    return {
      template: await store.addImage(heldImage(template)),
      reference: await store.addImage(heldImage(reference)),
    };
  },

  async takeFrameMap({ frame, run, ...aligned }, context) {
    const [earlier, folder] = [await mapsOf(aligned, context), await newMapsFolder(context)];
    const series = await withRunAsMap(earlier.series, frame, context.store.registeredStudy(run), folder);
    const others = series.frames.with(frame, { ...series.frames[frame], field: undefined });
    await copyFields({ ...series, frames: others }, earlier.folder, folder);
    return sealMaps({ ...earlier, folder, series }, context);
  },

  exportSeries: ({ input, maps, leftOut, target }, context) =>
    withInput(input, context, async (source) => {
      const stored = await readMaps(context.pathOf(maps));
      checkSameFiles(stored, source.name, await hashFiles(source.files));
      const series = withLeftOut(stored.series, leftOut);
      const late = outOfStep(stored.series, leftOut).filter((frame) => leftOut.includes(frame));
      const notes =
        late.length > 0 ? [`The other maps were found with ${listFrames(nounOf(series), late)} still in.`] : [];
      const { warnings } = await fillResultFolder({ out: context.destinationOf(target) }, async (staged) => {
        await copyFields(series, stored.folder, staged);
        return writeSeriesFiles(staged, { ...stored, series, source, notes }, monitorOf(context));
      });
      return { warnings: warnings.filter(({ code }) => code === 'input').map(({ message }) => message) };
    }),
};

// Brings files onto the Series screen. Files that are refused leave it as it was.
import type { Source } from '../../src-shared/protocol/files.js';
import type { Along, FrameFiles, SeriesInput } from '../../src-shared/protocol/series.js';
import type { FoundFile } from '../../src-shared/protocol/survey.js';
import type { SeriesSampleName } from '../../src-shared/samples/series.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import { InputError } from '../../src-solver/support/errors.js';
import { Dialog } from '../controls/dialog.js';
import { host } from '../host/host.js';
import { ask } from '../notices/question.js';
import { edit } from '../state/document/history.js';
import { whileBusy } from '../state/notice-store.js';
import { replaceSeries, useSeries } from '../state/series-store.js';
import { useShell } from '../state/shell-store.js';
import { chooseSeries } from './series-chooser.js';
import './inputs.css';

const KINDS: Record<Along, { title: string; description: string }> = {
  time: { title: 'A time series', description: 'One subject, seen again and again' },
  sections: { title: 'A stack of sections', description: 'Slices that were cut one after another' },
};

function chooseAlong(count: number): Promise<Along | undefined> {
  return ask<Along>((answer) => (
    <Dialog title={`What are these ${count} images?`} onClose={() => answer()}>
      <ul className="series-list">
        {(Object.keys(KINDS) as Along[]).map((along) => (
          <li key={along}>
            <button type="button" className="tile" onClick={() => answer(along)}>
              <strong>{KINDS[along].title}</strong>
              <br />
              <span className="hint">{KINDS[along].description}</span>
            </button>
          </li>
        ))}
      </ul>
    </Dialog>
  ));
}

/** The same frames from another place, as when a project's files have moved, keep the work that was done on them. */
async function withWorkKept(found: SeriesInput): Promise<SeriesInput | undefined> {
  const { input, maps } = useSeries.getState();
  if (!maps || input?.along !== found.along || input.sources[0].name !== found.sources[0].name) return undefined;
  const moved = { ...found, channel: input.channel };
  return host.call('seriesResult', { input: moved, maps }).then(
    () => moved,
    () => undefined,
  );
}

/** `alsoDo` joins the same edit. */
export async function showSeries(input: SeriesInput, alsoDo?: () => void): Promise<void> {
  const { name } = await whileBusy('Reading…', host.call('describeFrames', input));
  const moved = await withWorkKept(input);
  edit(`Open ${name}`, () => {
    alsoDo?.();
    if (moved) useSeries.setState({ input: moved });
    else replaceSeries('', input);
  });
  useShell.setState({ screen: 'series' });
}

/** Asks only what the files do not say. */
export async function openSeries(files: FrameFiles, alsoDo?: () => void): Promise<void> {
  const found = await whileBusy('Reading…', host.call('surveyFrames', files));
  if ('choices' in found) {
    const dicomSeries = await chooseSeries(files.sources[0].name, 'one to align', found.choices);
    return dicomSeries === undefined ? undefined : openSeries({ ...files, dicomSeries }, alsoDo);
  }
  const along = found.alongs.length > 1 ? await chooseAlong(found.count) : found.alongs[0];
  if (along) await showSeries({ ...files, along }, alsoDo);
}

export async function openFrameFiles(files: readonly FoundFile[]): Promise<void> {
  const loose = files.find(({ sources }) => sources.length > 1);
  if (loose && files.length > 1)
    throw new InputError(
      `${loose.path} is one of several loose DICOM files. Open those alone, or put each frame in a folder.`,
    );
  if (files.length > 0)
    await openSeries({ sources: files.flatMap(({ sources }) => sources), areSlices: Boolean(loose) });
}

export async function openSampleSeries(name: SeriesSampleName): Promise<void> {
  await showSeries(await whileBusy('Making the sample…', host.call('openSampleSeries', { name })));
}

/** Resolves to whether the folder is a result of a series or a stack. */
export async function openSeriesResult(source: Source): Promise<boolean> {
  const { input, running } = useSeries.getState();
  const found = await host.call('openSeriesResult', { source, input });
  if (!found) return false;
  running?.cancel();
  const options = resolveOptions(found.options);
  edit(`Open ${source.name}`, () =>
    useSeries.setState({ ...found, options, to: found.to, alignedTo: found.to, opened: undefined }),
  );
  useShell.setState({ screen: 'series' });
  return true;
}

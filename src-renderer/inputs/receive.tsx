// The one way in, for whatever is dropped, picked or double-clicked.
import type { LooseSubject } from '../../src-shared/protocol/cohort.js';
import type { Source } from '../../src-shared/protocol/files.js';
import type { FoundFile } from '../../src-shared/protocol/survey.js';
import type { Space } from '../../src-shared/view/study.js';
import { InputError } from '../../src-solver/support/errors.js';
import { addSubjects, openCohortResults, openManifest, openVariables } from './open-cohort.js';
import { type Situation, guessUses, namesakeOf } from '../files/guess-uses.js';
import { type PlacedFile, type Use, objectionTo, usedAs } from '../files/uses.js';
import { host } from '../host/host.js';
import { openTransforms } from '../initial/open-transforms.js';
import { ask } from '../notices/question.js';
import { openProject } from '../project/project-actions.js';
import { edit } from '../state/document/history.js';
import { SPACES, useInputs } from '../state/inputs-store.js';
import { notify, whileBusy } from '../state/notice-store.js';
import { showResult } from '../state/pair-edits.js';
import { useShell } from '../state/shell-store.js';
import { FilesSheet } from './files-sheet.js';
import { openInput, whileArriving } from './open-inputs.js';
import { openPairFiles } from './open-pair-files.js';
import { openFrameFiles, openSeriesResult } from './open-series.js';

const MOST_NAMES_SHOWN = 3;

type Opener = (files: readonly PlacedFile[]) => Promise<unknown>;

function each(use: Use, open: (source: Source) => Promise<unknown>): Opener {
  return async (files) => {
    for (const { sources } of usedAs(files, use)) await open(sources[0]);
  };
}

async function openResult(source: Source): Promise<void> {
  if (await openSeriesResult(source)) return;
  const result = await whileBusy(`Opening ${source.name}…`, host.call('openResult', { source }));
  if (result) edit(`Open ${source.name}`, () => showResult(result));
  // A result without its images, as --save matrix writes it, is a transform for the open pair.
  else await openTransforms([source]);
}

function wholeImage({ sources, path }: FoundFile): Source {
  if (sources.length === 1) return sources[0];
  throw new InputError(
    `${path} is one of several loose DICOM files. For a cohort, put each series in a folder of its own.`,
  );
}

async function openSubjects(files: readonly PlacedFile[]): Promise<void> {
  const [templates, [reference]] = [usedAs(files, 'subject'), usedAs(files, 'cohortReference')];
  const added = templates.map((file): LooseSubject => ({ path: file.path, files: { template: wholeImage(file) } }));
  for (const [use, role] of [
    ['subjectMask', 'templateMask'],
    ['subjectLabels', 'templateLabels'],
  ] as const)
    for (const file of usedAs(files, use)) {
      const owner = added.length === 1 ? added[0] : namesakeOf(file, added);
      if (!owner)
        throw new InputError(`The name of ${file.path} does not say which subject it goes with. Use a manifest.`);
      owner.files[role] = wholeImage(file);
    }
  if (added.length > 0 || reference) await addSubjects(added, reference && wholeImage(reference));
}

/** In turn, since a later one may need what an earlier one has opened. */
const OPENERS: Opener[] = [
  each('project', openProject),
  each('result', openResult),
  openPairFiles,
  (files) => openTransforms(usedAs(files, 'transform').flatMap(({ sources }) => sources)),
  each('cohort', openCohortResults),
  each('manifest', openManifest),
  openSubjects,
  (files) => openFrameFiles(usedAs(files, 'frame')),
  each('variables', openVariables),
];

function situationAt(zone: Situation['zone']): Situation {
  const { images } = useInputs.getState();
  const [template, reference] = SPACES.map(
    (space) => images[space] && { path: images[space].name, size: images[space].grid.size },
  );
  const { screen } = useShell.getState();
  return {
    zone,
    isOnCohortScreen: screen === 'cohort',
    isOnSeriesScreen: screen === 'series',
    open: { template, reference },
  };
}

/** The uses that were guessed or, where the guess is unsure, those that the user settles on. */
async function settleUses(found: FoundFile[], situation: Situation): Promise<PlacedFile[] | undefined> {
  const { placed, isSure } = guessUses(found, situation);
  const open = { template: Boolean(situation.open.template), reference: Boolean(situation.open.reference) };
  const objection = objectionTo(placed, open);
  const usable = found.filter(({ kind }) => kind !== 'unknown' && kind !== 'sidecar');
  if (usable.length === 0)
    throw new InputError(found[0].problem ?? `${found[0].path} describes an image. Open it together with that image.`);
  if (objection && usable.every(({ kind }) => kind === 'transform' || kind === 'points'))
    throw new InputError(
      `${usable[0].path} holds ${usable[0].kind === 'points' ? 'points' : 'a transform'}, not an image. Open its template and its reference first.`,
    );
  if (isSure && !objection) return placed;
  return ask((answer) => (
    <FilesSheet guessed={placed} objectionTo={(files) => objectionTo(files, open)} answer={answer} />
  ));
}

function tellOfStrays(files: readonly PlacedFile[]): void {
  const names = files.filter(({ kind, use }) => kind === 'unknown' && !use).map(({ path }) => path);
  const more = names.splice(MOST_NAMES_SHOWN).length;
  if (names.length > 0)
    notify('warning', `Not recognised, and left out: ${names.join(', ')}${more ? ` and ${more} more` : ''}.`);
}

/** `zone` is the drop zone that the files came to, if any. */
export async function receive(arrival: Source[] | Promise<Source[]>, zone?: Situation['zone']): Promise<void> {
  const slot = SPACES.find((space) => space === zone);
  const surveying = Promise.resolve(arrival).then(async (sources) => ({
    sources,
    found: await host.call('surveyFiles', { sources, byHeader: zone !== undefined }),
  }));
  const { sources, found } = await (slot
    ? whileArriving(slot, surveying)
    : whileBusy('Looking at the files…', surveying));
  if (sources.length === 0) return;
  if (found.length === 0) throw new InputError(`${sources[0].name} is empty.`);
  // The reader chooses among the series of a study itself, and says best why a file is no image.
  const isStudy = found.some(({ kind, isDicom }) => isDicom && kind === 'image');
  if (slot && (isStudy || found.every(({ kind }) => kind === 'unknown'))) return openInput(slot, sources);
  const files = await settleUses(found, situationAt(zone));
  if (!files) return;
  for (const open of OPENERS) await open(files);
  tellOfStrays(files);
}

export async function pickFiles(kind: 'files' | 'folder', zone?: Space): Promise<void> {
  const title = zone ? `Open the ${zone}` : kind === 'files' ? 'Open files' : 'Open a folder';
  await receive(await host.pick({ title, kind }), zone);
}

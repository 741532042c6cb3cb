import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { followDocument } from '../../../src-renderer/project/follow-document.js';
import { informEngineOnChange } from '../../../src-renderer/project/inform-engine.js';
import { selectRun } from '../../../src-renderer/run/compare-runs.js';
import { keepRun } from '../../../src-renderer/run/register.js';
import { toggleDecision } from '../../../src-renderer/state/changes-store.js';
import { clearCohort, removeSubject, setGroup, useCohort } from '../../../src-renderer/state/cohort-store.js';
import * as history from '../../../src-renderer/state/document/history.js';
import { useInputs } from '../../../src-renderer/state/inputs-store.js';
import * as marks from '../../../src-renderer/state/measurements-store.js';
import { notify, useNotices } from '../../../src-renderer/state/notice-store.js';
import { replaceImage, setExtra, swapInputs } from '../../../src-renderer/state/pair-edits.js';
import * as project from '../../../src-renderer/state/project-store.js';
import { startFromPlacement } from '../../../src-renderer/state/run-start.js';
import { removeRun, useRuns } from '../../../src-renderer/state/runs-store.js';
import { loadProject } from '../../../src-renderer/state/saved-workspace.js';
import { changeOptions, useSettings } from '../../../src-renderer/state/settings-store.js';
import { createGrid } from '../../../src-solver/image/grid.js';

const engine = vi.hoisted(() => ({ released: new Set(), shelf: undefined }));
vi.mock('../../../src-renderer/host/host.js', () => ({
  host: {
    async call(name, input) {
      if (name === 'release') for (const id of [...input.images, ...input.runs]) engine.released.add(id);
      if (name === 'shelve') engine.shelf = input;
    },
  },
}));
followDocument();
informEngineOnChange();

const { undo, redo, settle, useHistory } = history;
let count = 0;
const image = () => ({ id: `image-${++count}`, name: 'a.png', grid: createGrid([8, 8]) });
const images = () => useInputs.getState().images;
const runs = () => useRuns.getState().runs;
const subjects = () => useCohort.getState().subjects;
const shift = (x) => ({
  matrix: [
    [1, 0],
    [0, 1],
  ],
  offset: [x, 0],
});

function addRun(provisional = false) {
  const { template, reference, referenceMask } = images();
  const inputs = { template: template.id, reference: reference.id, referenceMask: referenceMask?.id };
  const { options } = useSettings.getState();
  return keepRun({ id: `run-${++count}`, inputs, options, report: { changes: [{}, {}] } }, provisional, images());
}

function addSubject() {
  const id = `subject-${++count}`;
  const subject = { id, template: id, reference: '', files: { template: { ticket: id, name: id } } };
  useCohort.setState({ subjects: [...subjects(), subject] });
}

/** Read from the stores themselves, and not through the parts, so that a field which no part names would show. */
function contents() {
  const { subjects: listed, reference, smoothingMm } = useCohort.getState();
  const parts = [images(), runs(), marks.useMeasurements.getState(), useSettings.getState()];
  return JSON.parse(JSON.stringify([...parts, listed, reference ?? null, smoothingMm]));
}

function openPair() {
  loadProject({ images: { template: image(), reference: image() }, runs: [], workspace: undefined }, 'test');
  project.useProject.setState({ file: undefined, saved: project.presentRevision() });
}
beforeEach(openPair);

const among = (items, pick) => items[pick % items.length];
const side = (pick) => among(['template', 'reference'], pick);
const EDITS = {
  'replace an image': (pick) => replaceImage(side(pick), image()),
  'take another channel': (pick) => replaceImage(side(pick), image(), true),
  swap: swapInputs,
  'set a mask': (pick) => setExtra('referenceMask', pick % 3 ? image() : undefined),
  'set labels': (pick) => setExtra(`${side(pick)}Labels`, image()),
  register: () => addRun(),
  'remove a run': (pick) => runs().length > 0 && removeRun(among(runs(), pick)),
  'select a run': (pick) => runs().length > 0 && selectRun(among(runs(), pick)),
  decide: (pick) => runs().length > 0 && toggleDecision(among(runs(), pick), pick % 2, 'kept'),
  'draw a region': (pick) =>
    marks.addRegion({
      shape: 'ellipse',
      space: side(pick),
      plane: 'axial',
      points: [
        [0, 0],
        [pick, 1],
      ],
    }),
  'place a landmark': (pick) => marks.placeLandmark(side(pick), [pick, 2]),
  'import points': (pick) =>
    marks.setLandmarks(side(pick), [
      [pick, 0],
      [1, 1],
    ]),
  'remove all landmarks': () => marks.useMeasurements.setState({ landmarks: [] }),
  'change an option': (pick) => changeOptions({ floor: 0.01 * (1 + pick) }),
  'place by hand': (pick) => startFromPlacement(shift(pick)),
  'add a subject': addSubject,
  'remove a subject': (pick) => subjects().length > 0 && removeSubject(among(subjects(), pick).id),
  'clear the cohort': clearCohort,
};
const sequences = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(20)), {
  maxLength: 25,
  size: 'max',
});
const SEEDED = { seed: 25, numRuns: 100 };

describe('any sequence of edits', () => {
  test('is undone and redone state by state, and the engine keeps all that those states need', () => {
    const property = fc.property(sequences, (edits) => {
      openPair();
      const states = [contents()];
      for (const [name, pick] of edits) {
        EDITS[name](pick);
        settle();
        if (!isDeepStrictEqual(contents(), states.at(-1))) states.push(contents());
      }
      expect(useHistory.getState().past).toHaveLength(states.length - 1);
      for (const state of states.toReversed().slice(1)) expect((undo(), contents())).toEqual(state);
      expect(project.hasUnsavedWork()).toBe(false);
      for (const state of states.slice(1)) expect((redo(), contents())).toEqual(state);
      const needed = JSON.stringify(states).match(/(image|run)-\d+/g);
      expect(needed.filter((id) => engine.released.has(id))).toEqual([]);
    });
    fc.assert(property, SEEDED);
  });

  test('comes back from a project', () => {
    const property = fc.property(sequences, (edits) => {
      openPair();
      for (const [name, pick] of edits) EDITS[name](pick);
      const [before, request] = [contents(), project.projectRequest()];
      const others = runs().flatMap(({ masks }) => masks.referenceMask ?? []);
      expect(request.others).toEqual(expect.arrayContaining(others.map(({ id }) => id)));
      const saved = {
        images: images(),
        others,
        runs: runs(),
        workspace: JSON.parse(JSON.stringify(request.workspace)),
      };
      openPair();
      loadProject(saved, 'test');
      expect(contents()).toEqual(before);
    });
    fc.assert(property, SEEDED);
  });
});

test('a new pair leaves the work unsaved, and after the next run Undo still brings all of the old one back', () => {
  setExtra('referenceMask', image());
  addRun();
  EDITS['draw a region'](1);
  const before = contents();
  history.edit('Open', () => ['template', 'reference'].forEach((space) => replaceImage(space, image())));
  expect([runs(), images().referenceMask, project.hasUnsavedWork()]).toEqual([[], undefined, true]);
  expect(engine.shelf.runs).toEqual([before[1][0].id]);
  addRun();
  undo();
  undo();
  expect(contents()).toEqual(before);
});

test('other images are not saved over the project’s file, until Undo brings its own back', () => {
  project.useProject.setState({ file: { name: 'a.mongereg', study: useInputs.getState().study } });
  replaceImage('template', image());
  expect(project.projectFile()).toBeUndefined();
  undo();
  expect(project.projectFile().name).toBe('a.mongereg');
});

test('selecting a run brings its mask back, but takes away no mask that is yet to be used', () => {
  const [plain, first, second] = [addRun(), image(), image()];
  setExtra('referenceMask', first);
  const masked = addRun();
  const maskAfter = (run) => (selectRun(run), images().referenceMask);
  expect([maskAfter(plain), maskAfter(masked)]).toEqual([undefined, first]);
  setExtra('referenceMask', second);
  expect(maskAfter(plain)).toBe(second);
});

test('a drag with the runs that follow it is one step, and so is a typed word', () => {
  addSubject();
  history.beginGesture();
  const followers = [0.2, 0.3].map((floor) => (changeOptions({ floor }), addRun(true)));
  history.endGesture();
  for (const text of ['o', 'ol', 'old']) setGroup(subjects()[0].id, text);
  expect(useHistory.getState().past).toHaveLength(3);
  expect(followers.map(({ id }) => engine.released.has(id))).toEqual([true, false]);
});

test('a run’s check is no edit, and outlasts Undo', () => {
  toggleDecision(addRun(), 0, 'kept');
  useRuns.setState({ runs: runs().map((run) => ({ ...run, report: { ...run.report, doubtfulShare: 0.1 } })) });
  undo();
  expect(runs()[0].report).toEqual({ doubtfulShare: 0.1, changes: [{}, {}] });
});

test('a message goes at the next edit, unless its cause lies outside the document', () => {
  changeOptions({ floor: 0.2 });
  notify('error', 'The floor is too high.');
  notify('warning', 'The disk is full.', { lasting: true });
  const shown = () => (settle(), useNotices.getState().notices.map(({ message }) => message));
  expect(shown()).toContain('The floor is too high.');
  changeOptions({ floor: 0.1 });
  expect(shown()).toEqual(['The disk is full.']);
});

test('a damaged project changes nothing', () => {
  addRun();
  const [before, { workspace }] = [contents(), project.projectRequest()];
  const damaged = { images: {}, runs: [], workspace: { ...workspace, cohort: { ...workspace.cohort, subjects: [3] } } };
  expect(() => loadProject(damaged, 'a.mongereg')).toThrow('a.mongereg is damaged: its cohort.subjects.0');
  expect(contents()).toEqual(before);
});

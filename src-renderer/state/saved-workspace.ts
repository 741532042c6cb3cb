// The page's part of a project file. It comes back from disk, so all of it is checked.
import * as v from 'valibot';
import type { OpenedProject } from '../../src-shared/protocol/runs.js';
import { InputError } from '../../src-solver/support/errors.js';
import { wasSolved } from '../../src-solver/methods/catalogue.js';
import { allDecisions, setDecisions } from './changes-store.js';
import { replaceDocument } from './document/history.js';
import { valueIn } from './document/part.js';
import { finite } from './document/schemas.js';
import { useInputs } from './inputs-store.js';
import { firstArrangement, useLayout } from './panes/layout-store.js';
import { PARTS } from './parts.js';
import { runsOf, setRuns, useRuns } from './runs-store.js';
import { SAVED_VIEW } from './panes/saved-view.js';
import { useSettings } from './settings-store.js';
import { type Screen, useShell } from './shell-store.js';
import { DEFAULT_LOOK, useLook } from './panes/view-store.js';

const SAVED_PARTS = PARTS.filter(({ schema }) => schema);

/** What is saved beside the parts. The images and the runs themselves are the engine's to save. */
const schema = v.object({
  ...SAVED_VIEW,
  screen: v.optional(v.string()),
  runNumbers: v.record(v.string(), finite),
  decisions: v.optional(v.record(v.string(), v.array(v.nullable(v.picklist(['kept', 'dismissed']))))),
  selectedRun: v.optional(v.string()),
});

/** A project from before a part existed lacks it. */
const partsSchema = v.object(Object.fromEntries(SAVED_PARTS.map((part) => [part.name, v.optional(part.schema!)])));

export function captureWorkspace(): unknown {
  const { runs, selected } = useRuns.getState();
  return {
    ...Object.fromEntries(SAVED_PARTS.map((part) => [part.name, valueIn(part, part.store.getState())])),
    arrangement: useLayout.getState(),
    look: useLook.getState(),
    screen: useShell.getState().screen,
    runNumbers: Object.fromEntries(runs.map((run) => [run.id, run.number])),
    decisions: allDecisions(),
    selectedRun: selected,
  } satisfies Record<keyof typeof schema.entries, unknown>;
}

/** A sample or a result folder brings no workspace. */
function parse<Value>(wanted: v.GenericSchema<unknown, Value>, saved: unknown, fileName: string): Value | undefined {
  if (saved === undefined || saved === null) return undefined;
  const parsed = v.safeParse(wanted, saved);
  if (parsed.success) return parsed.output;
  throw new InputError(`${fileName} is damaged: its ${v.getDotPath(parsed.issues[0]) ?? 'workspace'} cannot be read.`);
}

/** Replaces the document and how it is shown, or nothing if the workspace is damaged. */
export function loadProject(project: OpenedProject, fileName: string): void {
  const { images, workspace } = project;
  const [saved, values] = [parse(schema, workspace, fileName), parse(partsSchema, workspace, fileName)];
  const lastRun = project.runs.findLast(({ options }) => wasSolved(options));
  replaceDocument(() => {
    useInputs.setState({ images, study: crypto.randomUUID() });
    setRuns(runsOf(project, saved?.runNumbers), saved?.selectedRun);
    setDecisions(saved?.decisions ?? {});
    if (lastRun) useSettings.setState({ options: lastRun.options });
    for (const part of SAVED_PARTS) if (values?.[part.name]) part.store.setState(valueIn(part, values[part.name]!));
  });
  useLayout.setState({ ...firstArrangement(images.reference?.grid), ...saved?.arrangement });
  useLook.setState(saved?.look ?? DEFAULT_LOOK, true);
  useShell.setState({ screen: (PARTS.find(({ screen }) => screen === saved?.screen)?.screen ?? 'pair') as Screen });
}

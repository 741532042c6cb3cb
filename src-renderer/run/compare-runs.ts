import { wasSolved } from '../../src-solver/methods/catalogue.js';
import { OPTION_SCHEMA, resolveOptions } from '../../src-solver/methods/schema.js';
import { host } from '../host/host.js';
import { useCrosshair } from '../state/panes/cursor-store.js';
import { edit } from '../state/document/history.js';
import { useInputs } from '../state/inputs-store.js';
import { activePane, newPane, showPanes, unpinRuns, useLayout } from '../state/panes/layout-store.js';
import { setStart } from '../state/run-start.js';
import { setLimit } from '../state/panes/view-store.js';
import { changeOptions, useSettings } from '../state/settings-store.js';
import { register } from './register.js';
import { type Run, useRuns } from '../state/runs-store.js';

/** A mask that no run has used stays, unless the run brings one of its own. */
function restoreMasks({ masks }: Run): void {
  const { runs } = useRuns.getState();
  for (const role of ['templateMask', 'referenceMask'] as const) {
    const { images } = useInputs.getState();
    const isUnused = images[role] && !runs.some(({ inputs }) => inputs[role] === images[role]?.id);
    if (masks[role] || !isUnused) useInputs.setState({ images: { ...images, [role]: masks[role] } });
  }
}

/** Selects a run, and puts back the settings, the start and the masks that it was made with. */
export function selectRun(run: Run): void {
  edit(`Go back to run ${run.number}`, () => {
    useRuns.setState({ selected: run.id, setback: undefined });
    if (!wasSolved(run.options)) return;
    setStart(run.inputs.start);
    restoreMasks(run);
    useSettings.setState({
      options: resolveOptions(run.options),
      guideByLandmarks: Boolean(run.inputs.landmarks?.length),
    });
  });
}

export function endComparison(): void {
  unpinRuns();
  setLimit('mu', undefined);
}

/** A column for each run: its overlay on the reference above its mesh, and both meshes on one colour scale. */
export async function compareRuns(first: Run, second: Run): Promise<void> {
  const runs = [first, second].sort((a, b) => a.number - b.number);
  const { plane } = activePane(useLayout.getState());
  const spec = { kind: 'mesh', plane, through: useCrosshair.getState().points.reference, maxPixels: 1 } as const;
  const meshes = await Promise.all(runs.map(({ id }) => host.call('renderView', { subject: { run: id }, spec })));
  setLimit('mu', Math.max(...meshes.map(({ legend }) => legend.scale?.high ?? 0)) || undefined);
  const kinds = ['overlay', 'mesh'] as const;
  showPanes(
    'four',
    kinds.flatMap((kind) => runs.map(({ id }) => ({ ...newPane(kind, plane), run: id }))),
  );
}

export function otherBoundary({ options }: Run): { boundary: Run['options']['boundary']; label: string } {
  const boundary = options.boundary === 'periodic' ? 'neumann' : 'periodic';
  return { boundary, label: OPTION_SCHEMA.boundary.choices[boundary].label };
}

/** Solves again with the other boundary condition, and shows the two side by side. */
export async function compareBoundaries(run: Run): Promise<void> {
  selectRun(run);
  changeOptions({ boundary: otherBoundary(run).boundary });
  const other = await register();
  if (other) await compareRuns(run, other);
}

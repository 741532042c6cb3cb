import { host } from '../host/host.js';
import { useInputs } from '../inputs/inputs-store.js';
import { attempt } from '../notices/notice-store.js';
import { useRuns } from '../run/runs-store.js';
import { useProject } from './project-store.js';

function idsInUse(): { images: string[]; runs: string[] } {
  const { setAside } = useProject.getState();
  const images = [useInputs.getState().images, setAside?.images ?? {}].flatMap((roles) => Object.values(roles));
  return {
    images: images.filter(Boolean).map((image) => image.id),
    runs: [...useRuns.getState().runs, ...(setAside?.runs ?? [])].map((run) => run.id),
  };
}

/** From now on, tells the engine whenever the page lets go of an image or a run. */
export function releaseUnused(): void {
  let held = idsInUse();
  function release(): void {
    const used = idsInUse();
    const images = held.images.filter((id) => !used.images.includes(id));
    const runs = held.runs.filter((id) => !used.runs.includes(id));
    held = used;
    if (images.length + runs.length > 0) attempt(() => host.call('release', { images, runs }));
  }
  // One action changes several stores in turn, and an id may be in none of them meanwhile.
  for (const store of [useInputs, useRuns, useProject]) store.subscribe(() => queueMicrotask(release));
}

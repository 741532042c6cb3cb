// Keeps the engine told of what the document and its history need.
import { host } from '../host/host.js';
import { allDecisions } from '../state/changes-store.js';
import { useHistory } from '../state/document/history.js';
import { holdingsOf } from '../state/document/revisions.js';
import { attempt } from '../state/notice-store.js';

let held = holdingsOf([]);
let lastShelf = '';
let lastDecisions: Record<string, unknown> = {};

function tellHoldings(): void {
  const { past, present, future } = useHistory.getState();
  const [before, inUse] = [held, holdingsOf([present])];
  held = holdingsOf([...past, present, ...future]);
  const without = (all: typeof held, some: typeof held): { images: string[]; runs: string[] } => ({
    images: [...all.images].filter((id) => !some.images.has(id)),
    runs: [...all.runs].filter((id) => !some.runs.has(id)),
  });
  const [lost, shelf] = [without(before, held), without(held, inUse)];
  if (lost.images.length + lost.runs.length > 0) attempt(() => host.call('release', lost));
  if (JSON.stringify(shelf) !== lastShelf) attempt(() => host.call('shelve', shelf));
  lastShelf = JSON.stringify(shelf);
}

function tellDecisions(): void {
  const before = lastDecisions;
  const now = (lastDecisions = allDecisions());
  for (const [run, decisions] of Object.entries(now))
    if (String(decisions) !== String(before[run])) attempt(() => host.call('decideChanges', { run, decisions }));
}

function tell(): void {
  tellHoldings();
  tellDecisions();
}

/** For an engine that has taken over from one that died. */
export function informEngineAfresh(): void {
  [lastShelf, lastDecisions] = ['', {}];
  tell();
}

export function informEngineOnChange(): void {
  useHistory.subscribe(tell);
}

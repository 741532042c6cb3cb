import type { Written } from '../../src-shared/protocol/calls.js';
import type { SaveRequest, Target } from '../../src-shared/protocol/files.js';
import type { TableFile } from '../controls/save-table.js';
import { host } from '../host/host.js';
import { attempt, notify, warnOf, whileBusy } from '../state/notice-store.js';
import { pairName } from './file-names.js';

type Write = (target: Target) => Promise<Written | void>;

export async function saveAs(request: SaveRequest, write: Write): Promise<void> {
  const target = await host.save(request, async (chosen) => {
    const written = await whileBusy(`Writing ${chosen.name}…`, write(chosen));
    warnOf(written?.warnings ?? []);
  });
  if (target) notify('done', `Saved ${target.name}.`);
}

/** Saves one file that is named after the pair. `ending` is such as `mesh.svg`. */
export function saveFile(title: string, ending: string, write: Write): Promise<void> {
  const extension = ending.slice(ending.lastIndexOf('.') + 1);
  const filters = [{ name: extension.toUpperCase(), extensions: [extension] }];
  return saveAs({ title, kind: 'file', name: `${pairName()}_${ending}`, filters }, write);
}

export function saveTable({ what, name, cells }: TableFile): void {
  attempt(async () => {
    const rows = (await cells()).map((row) => row.map((cell) => (Number.isNaN(cell) ? '' : (cell ?? ''))));
    await saveFile(`Save ${what}`, `${name}.csv`, (target) => host.call('exportTable', { rows, target }));
  });
}

import { History, X } from 'lucide-react';
import { type ReactElement, useCallback, useEffect, useState } from 'react';
import type { AbandonedWork } from '../../src-shared/protocol/recovery.js';
import { Button, IconButton } from '../controls/button.js';
import { host } from '../host/host.js';
import { attempt, whileBusy } from '../state/notice-store.js';
import { useProject } from '../state/project-store.js';
import { useInputs } from '../state/inputs-store.js';
import { loadProject } from '../state/saved-workspace.js';
import { keepWork } from './keep-work.js';
import { mayDiscard } from './project-actions.js';
import './restore-offer.css';

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** Resolves to whether the user went through with it. */
async function restore({ id }: AbandonedWork): Promise<boolean> {
  if (!(await mayDiscard())) return false;
  const { name, ...project } = await whileBusy('Restoring…', host.call('openAbandonedWork', { id }));
  loadProject(project, 'The unsaved work');
  useProject.setState({ file: name ? { name, study: useInputs.getState().study } : undefined, saved: undefined });
  return true;
}

function detailsOf({ runCount, keptAt }: AbandonedWork, older: number): string {
  const runs = runCount > 0 && `${runCount} ${runCount === 1 ? 'run' : 'runs'}`;
  return [runs, keptAt > 0 && WHEN.format(keptAt), older > 0 && `${older} more before it`].filter(Boolean).join(' · ');
}

/** Offers the newest work that a crash or a closed tab left unsaved. It stays on disk until it is restored or discarded. */
export function RestoreOffer(): ReactElement | null {
  const [abandoned, setAbandoned] = useState<AbandonedWork[]>([]);
  const [isPutOff, setPutOff] = useState(false);
  const [isBusy, setBusy] = useState(false);
  const look = useCallback(() => host.call('listAbandonedWork', null).then(setAbandoned), []);
  useEffect(() => attempt(look), [look]);

  const [work, ...older] = abandoned;
  if (!work || isPutOff) return null;

  const discard = (): Promise<unknown> => host.call('discardAbandonedWork', { id: work.id });
  async function restoreAndTakeOver(): Promise<void> {
    if (!(await restore(work))) return;
    // The old copy goes only once there is a new one.
    if (await keepWork()) await discard();
    else setPutOff(true);
  }
  function act(action: () => Promise<unknown>): void {
    setBusy(true);
    attempt(() =>
      action()
        .finally(look)
        .finally(() => setBusy(false)),
    );
  }

  return (
    <section className="restore-offer" aria-label="Unsaved work">
      <History aria-hidden />
      <p className="truncate" title={work.title}>
        There is unsaved work on <strong>{work.title}</strong>
      </p>
      <span className="hint grow">{detailsOf(work, older.length)}</span>
      <Button variant="primary" disabled={isBusy} onClick={() => act(restoreAndTakeOver)}>
        Restore
      </Button>
      <Button disabled={isBusy} title="Removes the copy from this computer" onClick={() => act(discard)}>
        Discard
      </Button>
      <IconButton icon={X} label="Ask at the next start" onClick={() => setPutOff(true)} />
    </section>
  );
}

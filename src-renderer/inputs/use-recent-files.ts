import { useEffect, useState } from 'react';
import type { RecentFile } from '../../src-shared/protocol/files.js';
import { host } from '../host/host.js';
import { attempt } from '../state/notice-store.js';
import { useProject } from '../state/project-store.js';

/** Read again whenever something has been opened or saved. */
export function useRecentFiles(): RecentFile[] {
  const [recent, setRecent] = useState<RecentFile[]>([]);
  useEffect(() => {
    const refresh = (): void => attempt(async () => setRecent(await host.recentFiles()));
    refresh();
    return useProject.subscribe((now, before) => (now.epoch !== before.epoch || now.file !== before.file) && refresh());
  }, []);
  return recent;
}

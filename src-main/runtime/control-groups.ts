// The limits that Linux's control groups put on this process. Slurm and containers often set them on a parent group.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** A file's text, or nothing if it is absent. */
export type ReadText = (path: string) => string;

const ROOT = '/sys/fs/cgroup';

function readText(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The folders of this process's group and of all its ancestors. Version 1 has a tree for each controller. */
function groupFolders(controller: 'memory' | 'cpu', read: ReadText): string[] {
  return [...read('/proc/self/cgroup').matchAll(/^\d+:([^:]*):(.*)$/gm)].flatMap(([, controllers, path]) => {
    if (controllers !== '' && !controllers.split(',').includes(controller)) return [];
    const names = path.split('/').filter(Boolean);
    const tree = controllers === '' ? ROOT : posix.join(ROOT, controller);
    return Array.from({ length: names.length + 1 }, (_, depth) => posix.join(tree, ...names.slice(0, depth)));
  });
}

/** "No limit" is written as `max`, as −1 or not at all. */
function limitIn(text: string): number {
  return Number(text) > 0 ? Number(text) : Infinity;
}

/** Bytes until the tightest limit is reached. A group's file cache does not count as used, since it gives way. */
export function groupMemoryLeft(ownBytes: number, read: ReadText = readText): number {
  const left = groupFolders('memory', read).map((folder) => {
    const limit = limitIn(read(`${folder}/memory.max`) || read(`${folder}/memory.limit_in_bytes`));
    if (limit === Infinity) return limit;
    const used = /^(?:anon|total_rss) (\d+)$/m.exec(read(`${folder}/memory.stat`))?.[1] ?? 0;
    return limit - Math.max(ownBytes, Number(used));
  });
  return Math.min(...left);
}

/** How many cores' worth of time the tightest quota allows. */
export function groupCores(read: ReadText = readText): number {
  const cores = groupFolders('cpu', read).map((folder) => {
    const text =
      read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
    const [quota, period] = text.trim().split(/\s+/);
    return limitIn(quota) / (Number(period) || 1);
  });
  return Math.ceil(Math.min(...cores));
}

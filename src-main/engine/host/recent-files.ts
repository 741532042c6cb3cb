import { existsSync } from 'node:fs';

const MOST_RECENT_FILES = 10;

/** The list with `path` moved to its front. */
export function withRecent(paths: readonly string[], path: string): string[] {
  return [path, ...paths.filter((other) => other !== path && existsSync(other))].slice(0, MOST_RECENT_FILES);
}

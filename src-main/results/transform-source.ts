import { existsSync } from 'node:fs';
import { PROGRAMS, type Program } from '../../src-shared/transform-programs.js';

/** A result folder, or another program's transform file. */
export interface TransformSource {
  path: string;
  inverse?: boolean;
  program?: Program;
}

/** A file that is really called so has no prefix. */
function withPrefix(text: string): TransformSource {
  const [, prefix, path] = /^([a-z]+):(.+)$/s.exec(text) ?? [];
  return prefix && Object.hasOwn(PROGRAMS, prefix) && !existsSync(text)
    ? { path, program: prefix as Program }
    : { path: text };
}

/** As in ANTs, `[PATH,1]` is the inverse of PATH, and `[PATH,0]` and `[PATH]` are PATH. */
export function parseTransformSource(text: string): TransformSource {
  const inner = /^\[(.+)\]$/.exec(text)?.[1];
  if (!inner || existsSync(text)) return withPrefix(text);
  const comma = inner.lastIndexOf(',');
  const flag = inner.slice(comma + 1).trim();
  if (comma < 0 || !['0', '1'].includes(flag)) return withPrefix(inner.trim());
  return { ...withPrefix(inner.slice(0, comma).trim()), inverse: flag === '1' };
}

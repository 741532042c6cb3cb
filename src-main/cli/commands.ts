import type { Command } from './command.js';

interface Entry {
  summary: string;
  /** Lazy, so that a command pays only for what it uses. */
  load(): Promise<{ command: Command }>;
}

export const COMMANDS: Record<string, Entry> = {
  info: { summary: "Print an image's size, geometry and range.", load: () => import('./info.js') },
  convert: { summary: 'Write an image in another format.', load: () => import('./convert.js') },
};

import type { Command } from './command.js';

interface Entry {
  summary: string;
  /** Lazy, so that a command pays only for what it uses. */
  load(): Promise<{ command: Command }>;
}

export const COMMANDS: Record<string, Entry> = {
  register: { summary: 'Find the map between two images.', load: () => import('./commands/register.js') },
  series: { summary: 'Align the frames of a time series.', load: () => import('./commands/series.js') },
  stack: { summary: 'Align serial sections.', load: () => import('./commands/stack.js') },
  compose: {
    summary: "Join results and other programs' transforms into one result.",
    load: () => import('./commands/compose.js'),
  },
  apply: { summary: 'Carry another image through a result.', load: () => import('./commands/apply.js') },
  points: { summary: 'Carry a table of points through a result.', load: () => import('./commands/points.js') },
  export: { summary: 'Write a result for another program.', load: () => import('./commands/export.js') },
  batch: {
    summary: 'Register many pairs, here or on Slurm, and compare groups.',
    load: () => import('./commands/batch.js'),
  },
  atlas: {
    summary: "Build the image that has a group's mean shape, and register the group to it.",
    load: () => import('./commands/atlas.js'),
  },
  label: { summary: 'Label an image from several labelled atlases.', load: () => import('./commands/label.js') },
  stats: {
    summary: 'Find where size goes with a variable, in a batch or an atlas.',
    load: () => import('./commands/stats.js'),
  },
  info: { summary: "Print an image's size, geometry and range.", load: () => import('./commands/info.js') },
  convert: { summary: 'Write an image in another format.', load: () => import('./commands/convert.js') },
  sample: { summary: 'Write a generated pair to try things on.', load: () => import('./commands/sample.js') },
  mesh: { summary: 'Make a mesh whose cells hold equal mass.', load: () => import('./commands/mesh.js') },
  verify: { summary: "Recompute the papers' tables.", load: () => import('./commands/verify.js') },
  serve: { summary: 'Run the app in a browser.', load: () => import('./commands/serve.js') },
};

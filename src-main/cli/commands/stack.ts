import { STACK_METHODS } from '../../../src-solver/workflows/series/aligned-series.js';
import type { Command } from '../command.js';
import { alignInTerminal, seriesFlags } from '../run-series.js';

export const command: Command = {
  operands: ['IMAGE...'],
  description:
    'Aligns serial sections, and writes them as one stack to a result folder. Give one volume or TIFF of sections, or ' +
    'one file for each, in order. They may differ in size, stain and rotation, and may be torn, blank or face down.',
  flags: seriesFlags(STACK_METHODS, {
    to: { value: 'N', help: 'The section that stays, from 0. Default: the middle one.' },
  }),
  examples: [
    'stack sections.tif --out result',
    'stack he.jpg ki67.jpg cd31.jpg --method anatomical --to 0 --out result',
  ],
  stopsItself: true,

  run: (args, signal) => alignInTerminal({ along: 'sections' }, args, signal),
};

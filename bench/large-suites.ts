// A clinical CT on the command line and in the app, and how fast the app scrolls.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { lazy } from '../src-solver/support/lazy.js';
import { type PairFiles, lastError, runOurs, writePair } from './contenders.js';
import { brainsAt, lungAt } from './enlarged-pairs.js';
import { loadRealPair } from './real-pairs.js';
import { type Suite, figure } from './suite.js';

const CT_SIZE = [512, 512, 300];
const DRIVER = resolve(import.meta.dirname, '../test/desktop/measure-app.ts');

interface AppFigures {
  /** Bytes, by step. */
  peaks: Record<string, number>;
  /** Only for a volume. */
  frames: Partial<Record<'before a run' | 'after a run', { panes: number; perSecond: number }>>;
  /** Seconds from Register to the first picture of a map, for each method. */
  previews: number[];
}

async function runApp({ template, reference }: PairFiles, args: string[]): Promise<AppFigures> {
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--import',
    'tsx',
    DRIVER,
    template,
    reference,
    ...args,
  ]);
  return JSON.parse(stdout) as AppFigures;
}

const rates = ({ frames }: AppFigures): string[] =>
  Object.values(frames).map(({ panes, perSecond }) => `${Math.round(perSecond)} in ${panes} panes`);

export const large: Suite = {
  title: `lung, enlarged to ${CT_SIZE.join(' × ')}, with the check and every file saved`,
  columns: ['Case', 'Time', 'Memory', 'Landmark error'],
  async *rows({ folder, wants }) {
    const ct = lazy(async () => writePair(join(folder, 'ct'), await lungAt(CT_SIZE), 'int16'));
    for (const method of ['transport', 'anatomical'].filter(wants)) {
      const files = await ct();
      const { seconds, megabytes } = await runOurs(files, ['--method', method]);
      const error = await lastError(files);
      yield [method, figure(seconds, ' s'), figure(megabytes / 1000, ' GB'), figure(error, ' mm')];
      rmSync(join(files.folder, 'ours'), { recursive: true });
    }
  },
};

export const app: Suite = {
  title:
    'The app in Electron: all its processes, and the slowest pane’s frames a second while the wheel passes through the stack',
  columns: ['Case', 'Memory', 'First preview', 'Frames before a run', 'Frames after'],
  async *rows({ folder, wants }) {
    const cases = [
      ['brains 512²', () => brainsAt(512), ['transport']],
      ['lung', () => loadRealPair('lung'), ['anatomical']],
      [`CT of ${CT_SIZE.join(' × ')}`, () => lungAt(CT_SIZE), ['anatomical', 'transport']],
    ] as const;
    for (const [name, load, methods] of cases.filter(([name]) => wants(name))) {
      const files = await writePair(mkdtempSync(join(folder, 'pair-')), await load(), 'int16');
      const figures = await runApp(files, ['--save-in', files.folder, ...methods]);
      const memory = figure(Math.max(...Object.values(figures.peaks)) / 1e9, ' GB');
      yield [name, memory, figure(figures.previews[0], ' s'), ...rates(figures)];
    }
  },
};

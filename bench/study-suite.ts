// The tutorial's steps on real slices: their time, their scores, and the scores of shuffled ages.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { formatCsv } from '../src-main/tables/csv.js';
import { readTable } from '../src-main/tables/read-table.js';
import { formatEstimate } from '../src-shared/cohort/finding-wording.js';
import type { Finding } from '../src-shared/protocol/stats.js';
import { mean } from '../src-solver/workflows/morphometry/model/variables.js';
import { seededRandom, shuffled } from '../src-solver/workflows/statistics/random.js';
import { CLI } from './contenders.js';
import { timed } from './process.js';
import { PAIRS } from './real-pairs.js';
import { type Suite, atMost, figure } from './suite.js';

const [SCANS, TABLE] = [join(PAIRS, 'oasis', 'coronal'), join(PAIRS, 'oasis', 'subjects.csv')];
const SHUFFLES = 10;

async function mongereg(...args: string[]): Promise<number> {
  return (await timed(process.execPath, [CLI, ...args, '--quiet'])).seconds;
}

export const study: Suite = {
  title: 'A study of the 98 coronal slices of `oasis`, with transport',
  columns: ['Measure', 'Figure', 'Target, or from plain pixels'],
  async *rows({ folder }) {
    const [maps, out, manifest, mixed] = ['maps', 'stats', 'manifest.csv', 'shuffled.csv'].map((name) =>
      join(folder, `study-${name}`),
    );
    const { rows, column } = await readTable(TABLE, { required: ['id', 'age'] });
    const [ids, ages] = ['id', 'age'].map((name) => rows.map((row) => row[column(name)]));
    const scanOf = (id: string): string => join(SCANS, `${id}.jpg`);
    await writeFile(manifest, formatCsv([['id', 'template'], ...ids.map((id) => [id, scanOf(id)])]));
    async function predict(
      table: string,
      ...model: string[]
    ): Promise<NonNullable<Finding['prediction']> & { seconds: number }> {
      const seconds = await mongereg('stats', maps, '--table', table, ...model, '--predict', '--force', '--out', out);
      return { ...(JSON.parse(await readFile(join(out, 'stats.json'), 'utf8')) as Finding).prediction!, seconds };
    }

    const registering = await mongereg('atlas', manifest, '--method', 'transport', '--no-check', '--out', maps);
    const age = await predict(TABLE, '--test', 'age', '--adjust', 'sex');
    yield ['From the images, by an atlas, to the finding', ...atMost(registering + age.seconds, 60, ' s')];
    yield ['Of that, `stats --predict`', figure(age.seconds, ' s'), ''];
    yield ['Age, r', formatEstimate(age.maps), formatEstimate(age.pixels)];
    const group = await predict(TABLE, '--test', 'group');
    yield ['Dementia, area under the curve', formatEstimate(group.maps), formatEstimate(group.pixels)];

    const chance = [];
    for (let seed = 1; seed <= SHUFFLES; seed++) {
      await writeFile(
        mixed,
        formatCsv([['id', 'age'], ...shuffled(ages, seededRandom(seed)).map((value, row) => [ids[row], value])]),
      );
      chance.push(await predict(mixed, '--test', 'age', '--permutations', '20'));
    }
    yield [
      `Shuffled ages, mean r of ${SHUFFLES}`,
      figure(mean(chance.map((one) => one.maps.value))),
      figure(mean(chance.map((one) => one.pixels.value))),
    ];
  },
};

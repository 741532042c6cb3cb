// One request, made through the command line, a batch, the app's engine and the library.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readImage, register, writeImage } from '../../../src-main/library/index.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { flagWords } from '../../../src-solver/methods/schema.js';
import { mongereg } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';
import { connectTo, startServer } from '../../support/serve.js';
import { summaryIn } from '../batch/support.js';

const scratch = scratchFolder();
const at = (name) => join(scratch, name);
const grid = createGrid([40, 36], { spacing: [1.5, 1] });
const blobs = (shift, height) =>
  imageFromFunction(
    grid,
    ([x, y]) =>
      height *
      (Math.exp(-((x - 24 - shift) ** 2 + (y - 16) ** 2) / 40) +
        Math.exp(-((x - 38 - shift) ** 2 + (y - 22) ** 2) / 15)),
  );
let server,
  page,
  runs = 0;

beforeAll(async () => {
  const holed = blobs(2, 150);
  holed.data[5] = NaN;
  const { writeImage: writeUnchecked } = await import('../../../src-main/io/write-image.js');
  await writeUnchecked(at('holed.nii'), holed);
  await writeImage(at('reference.nii'), blobs(0, 100));
  await writeImage(at('black.nii'), blobs(0, 0));
  await writeImage(
    at('mask.nii'),
    imageFromFunction(grid, ([x]) => Number(x > 5)),
  );
  writeFileSync(at('points.csv'), 'x,y\n24,16\n');
  server = await startServer();
  page = await connectTo(server);
});
afterAll(() => server.stop());

const gist = ({ options, global, massRatio, largestDisplacement, doubtfulShare, warnings }) =>
  JSON.parse(
    JSON.stringify({
      options,
      global,
      massRatio,
      largestDisplacement,
      doubtfulShare,
      warnings: warnings.map(({ code, message }) => `${code}: ${message}`).sort(),
    }),
  );
const flagsOf = ({ options, mask, guide }) => [
  ...Object.entries(options).flatMap(([name, value]) => flagWords(name, value)),
  ...(mask ? ['--reference-mask', at(mask)] : []),
  ...(guide ? ['--guide', '--template-landmarks', at('points.csv'), '--reference-landmarks', at('points.csv')] : []),
];
const LANDMARKS = [{ template: [24, 16], reference: [24, 16] }];

const FRONT_ENDS = {
  commandLine(request) {
    const images = [at(request.template), at('reference.nii')];
    const run = mongereg(
      'register',
      ...images,
      '--out',
      at(`run-${runs++}`),
      '--save',
      'none',
      '--json',
      '--quiet',
      ...flagsOf(request),
    );
    return run.status === 2 ? run.stderr.replace('mongereg: ', '').trim() : gist(JSON.parse(run.stdout));
  },
  /** The second row meets the reference that the first has prepared. */
  batch(request) {
    const out = at(`run-${runs++}`);
    writeFileSync(at('rows.csv'), `id,template\nfirst,reference.nii\nsecond,${request.template}\n`);
    mongereg(
      'batch',
      at('rows.csv'),
      '--reference',
      at('reference.nii'),
      '--out',
      out,
      '--jobs',
      1,
      '--save',
      'none',
      '--no-group-results',
      ...flagsOf(request),
    );
    return summaryIn(out)[1].error || gist(JSON.parse(readFileSync(join(out, 'second/result.json'), 'utf8')));
  },
  async engine({ template, mask, guide, options }) {
    const idOf = async (name) => name && (await page.open(at(name))).id;
    const images = {
      template: await idOf(template),
      reference: await idOf('reference.nii'),
      referenceMask: await idOf(mask),
    };
    const run = await page.call('register', { inputs: { ...images, landmarks: guide && LANDMARKS }, options });
    return gist((await page.call('checkRun', { run: run.id })).report);
  },
  async library({ template, mask, guide, options }) {
    const read = (name) => name && readImage(at(name), { onWarning() {} });
    const given = { ...options, referenceMask: await read(mask), landmarks: guide && LANDMARKS, guide };
    return gist((await register(await read(template), await read('reference.nii'), given)).report);
  },
};

async function answersTo(request, names = Object.keys(FRONT_ENDS)) {
  const answers = [];
  for (const name of names)
    answers.push(await Promise.resolve(FRONT_ENDS[name](request)).catch(({ message }) => message));
  return answers;
}

test.each(['transport', 'anatomical'])('%s gives the same figures and warnings in all four', async (method) => {
  const [first, ...others] = await answersTo({ template: 'holed.nii', mask: 'mask.nii', options: { method } });
  expect(first.warnings).toContainEqual(expect.stringMatching(/^missing-values: holed\.nii/));
  expect(first.global.offset[0]).not.toBe(0);
  expect(others).toEqual([first, first, first]);
});

test('a refusal is the same in all four', async () => {
  const [first, ...others] = await answersTo({ template: 'black.nii', options: {} });
  expect(first).toMatch(/^black\.nii has no mass/);
  expect(others).toEqual([first, first, first]);
});

test('landmarks that cannot guide are refused wherever they can be given, and never dropped in silence', async () => {
  const answers = await answersTo({ template: 'holed.nii', guide: true, options: {} }, [
    'commandLine',
    'engine',
    'library',
  ]);
  expect(answers).toEqual(Array(3).fill(expect.stringMatching(/^Landmarks cannot guide transport/)));
  const warnings = [];
  await register(blobs(1, 1), blobs(0, 1), {
    landmarks: LANDMARKS,
    check: false,
    onWarning: (text) => warnings.push(text),
  });
  expect(warnings).toEqual([expect.stringMatching(/^Landmarks cannot guide transport/)]);
});

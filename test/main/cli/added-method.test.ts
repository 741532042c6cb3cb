// A method that exists only here: its description, its run, and its line in the list. Nothing else knows of it.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { parseArguments } from '../../../src-main/cli/arguments.js';
import { command as exportCommand } from '../../../src-main/cli/commands/export.js';
import { command as registerCommand } from '../../../src-main/cli/commands/register.js';
import { readImage } from '../../../src-main/io/read-image.js';
import { readResult } from '../../../src-main/results/read-result.js';
import { probe } from '../../../src-shared/measure/probe.js';
import { renderView } from '../../../src-shared/view/drawing/render.js';
import { translationAffine } from '../../../src-solver/image/matrix.js';
import { OPTION_SCHEMA } from '../../../src-solver/methods/schema.js';
import { transformFromMatrix } from '../../../src-solver/transform/chain-transform.js';
import { projectRoot, scratchFolder } from '../../support/data.js';

vi.mock('../../../src-solver/methods/list.js', async (listed) => ({
  METHODS: [
    ...(await listed()).METHODS,
    {
      name: 'nudge',
      options: {
        distance: { kind: 'number', flag: 'distance', label: 'Distance', help: 'How far.', default: 1, min: 0, max: 9 },
      },
      maps: [
        {
          name: 'effort',
          file: 'effort.nii.gz',
          label: 'Effort',
          help: 'The square of the distance.',
          unit: { symbol: 'J' },
          scale: { palette: 'magma' },
        },
      ],
      traits: () => ({ global: 'Translation', deforms: false, conservesMass: false, guidable: false }),
      presentation: {
        label: 'Nudge',
        title: 'A nudge to the right',
        question: 'What if it moved right?',
        help: 'Shifts by a given distance.',
        figures: ({ options }, { unit }) => [{ label: 'Nudged by', value: `${options.distance} ${unit}`, help: '' }],
        paragraph: ({ options }) => [`The template was nudged by ${options.distance}.`],
      },
      bytesPerVoxel: 8,
      load: async () => ({ run }),
    },
  ],
}));

async function run({ template, reference }, { distance }) {
  const shift = translationAffine([distance, 0]);
  return {
    transform: transformFromMatrix(shift, reference.grid, template.grid),
    maps: { effort: () => ({ grid: reference.grid, data: reference.data.map(() => distance ** 2) }) },
    findings: { converged: true, residual: 0, iterations: [], warnings: [] },
  };
}

const folder = scratchFolder();
const images = ['template', 'reference'].map((role) => join(projectRoot, `assets/sample-${role}.png`));
const call = async (command, ...words) =>
  command.run(parseArguments('test', command, words), new AbortController().signal);
const nudge = (out, ...flags) =>
  call(registerCommand, ...images, '--method', 'nudge', '--quiet', '--out', out, ...flags);

it('gets its question and its options', async () => {
  expect(OPTION_SCHEMA.method.choices.nudge.label).toBe('What if it moved right?');
  expect(registerCommand.flags.method.choices).toContain('nudge');
  await expect(nudge(join(folder, 'far'), '--distance', '10')).rejects.toThrow(
    '--distance must be a number from 0 to 9',
  );
  await nudge(join(folder, 'one-map'), '--save', 'effort');
  expect(readdirSync(join(folder, 'one-map')).toSorted()).toEqual(['effort.nii.gz', 'result.json']);
});

it('gets a result folder, a view, a probe and a report', async () => {
  const out = join(folder, 'result');
  expect(await nudge(out, '--distance', '3')).toBe(0);
  expect((await readImage(join(out, 'effort.nii.gz'))).data[0]).toBe(9);

  const result = await readResult(out);
  expect(result.summary).toMatchObject({ method: 'nudge', options: { distance: 3 }, translation: [3, 0] });
  const study = { ...(await result.pair()), registration: await result.registration() };
  expect(renderView(study, { kind: 'effort' }).legend.scale).toMatchObject({ title: 'Effort (J)', low: 0, high: 10 });
  expect(probe(study, 'reference', [5, 5]).maps).toEqual([{ label: 'Effort', value: 9, unit: 'J' }]);

  await call(exportCommand, out, '--format', 'report', '--out', join(folder, 'report.html'));
  const report = readFileSync(join(folder, 'report.html'), 'utf8');
  const parts = ['A nudge to the right', 'Nudged by', 'nudged by 3.', '--distance 3', 'The square of the distance.'];
  for (const part of parts) expect(report).toContain(part);
});

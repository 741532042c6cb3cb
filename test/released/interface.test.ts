// Programs and scripts that were written against release 0.1.0 keep working.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectNear } from '../app/workspace.js';
import { mongeregOk } from '../support/cli.js';
import { scratchFolder } from '../support/data.js';
import { packageUser } from '../support/package-user.js';
import laterFlags from './7a12971/flags.json' with { type: 'json' };
import flags from './flags.json' with { type: 'json' };

const scratch = scratchFolder();

test('a TypeScript program compiles against the built package, and gets the same answers', () => {
  const program = readFileSync(join(import.meta.dirname, 'program.mts'), 'utf8');
  const { printed } = packageUser(scratch).compileAndRun('program.mts', program);
  const answers = JSON.parse(printed);
  expect(answers).toMatchObject({
    converged: true,
    options: { method: 'transport', density: 'bright', floor: 0.05, maxSteps: 50 },
    density: 'bright',
    warnings: [],
    hasProgress: true,
    inputs: ['template.nii.gz', [40, 32], [40, 32]],
    errors: [true, true],
  });
  expectNear(answers.figures, [2, 2, 2, 2], 0.01);
  expectNear(answers.soundness, [1, 0, 0], 0.01);
  expectNear(answers.matches, [21, 21, 21, 21], 0.05);
  expectNear(answers.shifts, [2, -2], 0.01);
  expectNear(answers.peaks, [1, 1, 1, 1], 0.01);
  expectNear(answers.middles, [0.25, 0.25, 0.25], 1e-6);
});

test.each([flags, laterFlags].flatMap(Object.entries))('%s has every flag and choice', (command, released) => {
  const entries = mongeregOk(command, '--help').stdout.split('\n  --');
  const wordsOf = new Map(entries.map((entry) => entry.split(/[\s|,.]+/)).map(([flag, ...words]) => [flag, words]));
  for (const [flag, ...choices] of released.split(' ').map((entry) => entry.split(/[=|]/))) {
    expect([...wordsOf.keys()]).toContain(flag);
    expect(wordsOf.get(flag), flag).toEqual(expect.arrayContaining(choices));
  }
});

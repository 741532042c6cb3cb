// Runs the tutorial in docs/study.md as it is written, and checks what it says of the results.
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readImage } from '../../src-main/io/read-image.js';
import { ATROPHY } from '../../src-shared/samples/cohort.js';
import { cliScript } from '../support/cli.js';
import { projectRoot, scratchFolder } from '../support/data.js';

const cwd = scratchFolder();
const findingIn = (folder) => JSON.parse(readFileSync(join(cwd, folder, 'stats.json'), 'utf8'));
const isCentral = ([x, y]) => Math.abs(x) < 25 && Math.abs(y) < 45;

async function ventriclesIn(frame) {
  const { data, grid } = await readImage(join(cwd, 'ageing/along.nii.gz'), { frame });
  const placeOf = (at) =>
    [at % grid.size[0], Math.floor(at / grid.size[0])].map(
      (index, axis) => grid.origin[axis] + index * grid.spacing[axis],
    );
  return data.filter((value, at) => value < 80 && isCentral(placeOf(at))).length;
}

test('the study does what its page says', async () => {
  const page = readFileSync(join(projectRoot, 'docs/study.md'), 'utf8');
  const steps = Array.from(
    page.slice(0, page.indexOf('## In the app')).matchAll(/```sh\n(.*?)```/gs),
    ([, commands]) => commands,
  );
  execSync('sh -e', { cwd, input: [`mongereg() { node '${cliScript}' "$@"; }`, ...steps].join('\n'), stdio: 'pipe' });

  const [naive, groups, ageing] = ['naive', 'groups', 'ageing'].map(findingIn);
  const [{ peak, percent }] = groups.regions;
  expect(Math.hypot(peak[0] - ATROPHY.centre[0], peak[1] - ATROPHY.centre[1])).toBeLessThan(ATROPHY.radius);
  expect(percent).toBeGreaterThan(0);
  expect([naive, groups].map(({ regions }) => regions.some((region) => isCentral(region.peak)))).toEqual([true, false]);
  expect([...groups.warnings, ...ageing.warnings]).toEqual([]);

  expect(ageing.prediction.maps.value).toBeGreaterThan(0.8);
  const sizes = await Promise.all([0, 1, 2, 3, 4].map(ventriclesIn));
  expect(sizes.slice(1).every((size, frame) => size > sizes[frame])).toBe(true);
  expect(readFileSync(join(cwd, 'ageing/report.html'), 'utf8')).toMatch(/% per year.*Freedman and Lane/s);
}, 600_000);

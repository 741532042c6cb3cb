import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { normalSource } from '../../../bench/random.js';
import { readField } from '../../../src-main/io/field.js';
import { readImage } from '../../../src-main/io/read-image.js';
import { atlas } from '../../../src-main/library/index.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { cliScript, mongereg, mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';
import { hasSlurm, startCluster } from '../batch/slurm-cluster.js';
import { readCsv, rewrittenBy, summaryIn } from '../batch/support.js';
import { RADII, SIDE, countOf, head, writeSubjects } from './support.js';

const scratch = scratchFolder();
const at = (...names) => join(scratch, ...names);
const LEAN = ['--save', 'displacement', '--no-check', '--jobs', '1', '--threads', '1'];
const LONG = 600_000;
const bytesOf = (folder) => readFileSync(at(folder, 'atlas.nii.gz'));

describe('the anatomical atlas', () => {
  const shapes = [
    { size: 0.85, spot: 1.2, shift: [2, 0], gain: 3 },
    { size: 0.9, spot: 0.8, shift: [-2, 1] },
    { size: 1, spot: 1, shift: [0, -2], gain: 0.5 },
    { size: 1.1, spot: 0.8, shift: [1, 1] },
    { size: 1.15, spot: 1.2, shift: [-1, 0] },
  ];

  it(
    'has the mean shape, is sharp, and leaves out and flags a failed scan',
    async () => {
      const noise = { image: imageFromFunction(createGrid([SIDE, SIDE]), normalSource(3)) };
      const manifest = await writeSubjects(at('five'), [...shapes.map(head), noise]);
      const run = mongereg('atlas', manifest, '--out', at('mean'), '--strict', '--json', ...LEAN);
      expect([run.status, JSON.parse(run.stdout).atlas.leftOut.map(({ id }) => id)]).toEqual([4, ['s5']]);
      expect(summaryIn(at('mean')).map(({ outlier }) => outlier.includes('atlas'))).toEqual([
        ...shapes.map(() => false),
        true,
      ]);

      const [image, labels] = await Promise.all(
        ['atlas', 'atlas-labels'].map((name) => readImage(at('mean', `${name}.nii.gz`))),
      );
      const truth = head();
      const worst = Math.max(...image.data.map((value, voxel) => Math.abs(value - truth.image.data[voxel])));
      // An edge rises by 50 in a voxel, so this is 0.3 voxel. The plain mean is off by 35.
      expect(worst).toBeLessThan(15);
      expect(Math.sqrt(countOf(labels, 2) / Math.PI)).toBeCloseTo(RADII.spot, 0);
      const { components } = await readField(at('mean', 'group-results', 'mean-displacement.nii.gz'));
      expect(Math.max(...components[0].map((x, voxel) => Math.hypot(x, components[1][voxel])))).toBeLessThan(0.3);
      expect(readCsv(at('mean', 'volumes.csv')).filter(({ dice }) => dice > 0.85)).toHaveLength(10);
      expect(rewrittenBy(at('mean'), () => mongereg('atlas', manifest, '--out', at('mean'), ...LEAN))).toEqual([]);
    },
    LONG,
  );

  it(
    'is the same to the bit in another order, and after a kill',
    async () => {
      const manifest = await writeSubjects(at('three'), shapes.slice(0, 3).map(head));
      const flags = ['--rounds', '2', ...LEAN];
      mongeregOk('atlas', manifest, '--out', at('unbroken'), ...flags);
      const [header, ...rows] = readFileSync(manifest, 'utf8').split('\n');
      writeFileSync(manifest, [header, ...rows.toReversed()].join('\n'));
      const child = spawn(process.execPath, [cliScript, 'atlas', manifest, '--out', at('killed'), ...flags]);
      await vi.waitUntil(() => existsSync(at('killed', '.batch', 'atlas', 'note.json')), {
        timeout: LONG,
        interval: 5,
      });
      child.kill('SIGKILL');
      await once(child, 'close');
      expect(existsSync(at('killed', 'atlas.nii.gz'))).toBe(false);
      expect(mongeregOk('atlas', manifest, '--out', at('killed'), ...flags).stderr).not.toContain('round 1');
      expect(bytesOf('killed')).toEqual(bytesOf('unbroken'));
    },
    LONG,
  );

  it(
    'is no smaller for volumes that are turned, on grids that lie far apart',
    async () => {
      const grids = [
        createGrid([36, 32, 22], { spacing: [1.5, 1.5, 1.5], origin: [-90, 10, 0] }),
        createGrid([38, 34, 18], { spacing: [1.5, 1.5, 2], origin: [60, -40, 25] }),
      ];
      const manifest = await writeSubjects(
        at('volumes'),
        grids.map((grid, side) => head({ grid, turn: side ? 0.5 : -0.5 })),
      );
      const { labels, report } = await atlas(manifest, {
        out: at('turned'),
        rounds: 1,
        check: false,
        save: ['displacement'],
        jobs: 1,
        threads: 1,
      });
      const voxel = labels.grid.spacing.reduce((a, b) => a * b);
      const ratio =
        ((countOf(labels, 1) + countOf(labels, 2)) * voxel) / RADII.head.reduce((a, b) => a * b, (4 * Math.PI) / 3);
      // Averaging the maps themselves would give cos² 0.5, which is 0.77. Ties between two subjects go to the label.
      expect(ratio).toBeGreaterThan(0.93);
      expect(ratio).toBeLessThan(1.15);
      expect(report.warnings).toEqual([]);
    },
    LONG,
  );
});

describe('the atlas by transport', () => {
  const gaussian = ([cx, cy, sx, sy, gain = 1]) => ({
    image: imageFromFunction(
      createGrid([96, 96]),
      ([x, y]) => gain * Math.exp(-(((x - cx) / sx) ** 2 + ((y - cy) / sy) ** 2) / 2),
    ),
  });
  const GAUSSIANS = [
    [42, 48, 5, 10],
    [54, 44, 10, 6, 4],
    [48, 52, 6, 5],
  ];
  const FLAGS = ['--method', 'transport', ...LEAN];

  it(
    'is the barycentre of Gaussians, which has their mean centre and their mean deviations',
    async () => {
      mongeregOk(
        'atlas',
        await writeSubjects(at('gaussians'), GAUSSIANS.map(gaussian)),
        '--out',
        at('barycentre'),
        ...FLAGS,
      );
      const { data } = await readImage(at('barycentre', 'atlas.nii.gz'));
      const exact = gaussian([48, 48, 7, 7]).image.data;
      const [ours, theirs] = [data, exact].map((values) => values.reduce((a, b) => a + b));
      const misplaced = data.reduce((sum, value, voxel) => sum + Math.abs(value / ours - exact[voxel] / theirs), 0) / 2;
      const mean = (of) =>
        data.reduce((sum, value, voxel) => sum + value * of(voxel % 96, Math.floor(voxel / 96)), 0) / ours;
      const moments = [
        mean((x) => x),
        mean((_, y) => y),
        Math.sqrt(mean((x) => (x - 48) ** 2)),
        Math.sqrt(mean((_, y) => (y - 48) ** 2)),
      ];
      // Their mean with the centres together has the deviations 7.33 and 7.33.
      [48, 48, 7, 7].forEach((wanted, index) => expect(Math.abs(moments[index] - wanted)).toBeLessThan(0.1));
      expect(misplaced).toBeLessThan(0.02);
    },
    LONG,
  );

  it.runIf(hasSlurm())(
    'is the same to the bit through Slurm',
    async () => {
      const manifest = await writeSubjects(at('pair'), GAUSSIANS.slice(0, 2).map(gaussian));
      const args = ['atlas', manifest, '--rounds', '2', ...FLAGS];
      mongeregOk(...args, '--out', at('here'));
      const cluster = await startCluster(at('cluster'));
      try {
        const child = spawn(
          process.execPath,
          [cliScript, ...args, '--out', at('there'), '--executor', 'slurm', '--max-tasks', '1'],
          { env: cluster.env },
        );
        let said = '';
        child.stderr.on('data', (text) => (said += text));
        expect((await once(child, 'close'))[0], said).toBe(0);
        expect(said.match(/Submitted Slurm job/g)).toHaveLength(3);
      } finally {
        await cluster.stop();
      }
      expect(bytesOf('there')).toEqual(bytesOf('here'));
    },
    LONG,
  );
});

// The folder that `stats` writes.
import { join } from 'node:path';
import type { Finding } from '../../src-shared/protocol/stats.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import type { EffectMaps } from '../../src-solver/workflows/morphometry/morphometry.js';
import { FRAMES_ALONG } from '../../src-solver/workflows/morphometry/prediction/along.js';
import { percentOf } from '../../src-solver/workflows/statistics/mu.js';
import { writeNew } from '../io/files/atomic.js';
import { writeFrames } from '../io/write-frames.js';
import { writeImage } from '../io/write-image.js';
import { type Destination, checkResultFolder, fillResultFolder } from '../results/folder/result-folder.js';
import { type FolderRecord, formatJson } from '../results/summary.js';
import { type Cell, formatCsv } from '../tables/csv.js';
import { type Analysis, type StatsRequest, analyse, imageAt } from './analyse.js';
import { findingSheet } from './overview.js';
import { findingReport } from './report.js';

/** result.json. */
export type StatsSummary = FolderRecord & Finding & { converged: boolean };

type Writer = (path: string, analysis: Analysis) => Promise<unknown>;

function mapWriter(name: keyof EffectMaps): Writer {
  return (path, { maps }) => writeImage(path, maps[name]);
}

function regionRows({ finding, maps }: Analysis): Cell[][] {
  const axes = ['x', 'y', 'z'].slice(0, maps.t.grid.size.length);
  return [
    [...axes, 'voxels', 'size', 'peak_t', 'p', 'mean_effect', 'percent'],
    ...finding.regions.map(({ peak, voxels, size, peakT, p, effect, percent }) => [
      ...peak,
      voxels,
      size,
      peakT,
      p,
      effect,
      percent,
    ]),
  ];
}

/** The first of two groups is 0 and the second 1, so that the prediction keeps its certainty. */
function predictionRows({ design, prediction }: Analysis): Cell[][] {
  const [{ values, groups }, { predicted, foldOf }] = [design.variables.tested, prediction!];
  return [
    ['id', 'true', 'predicted', 'predicted_from_pixels', 'fold', ...(groups ? ['group'] : [])],
    ...design.ids.map((id, scan) => [
      id,
      values[scan],
      predicted.maps[scan],
      predicted.pixels[scan],
      foldOf[scan],
      ...(groups ? [groups[values[scan]]] : []),
    ]),
  ];
}

const ALWAYS: Record<string, Writer> = {
  'effect.nii.gz': mapWriter('effect'),
  'effect-percent.nii.gz': (path, { maps: { effect } }) =>
    writeImage(path, { ...effect, data: effect.data.map(percentOf) }),
  't.nii.gz': mapWriter('t'),
  'p-corrected.nii.gz': mapWriter('pCorrected'),
  'p-fdr.nii.gz': mapWriter('pFdr'),
  'p-uncorrected.nii.gz': mapWriter('pUncorrected'),
  'regions.csv': (path, analysis) => writeNew(path, formatCsv(regionRows(analysis))),
  'stats.json': (path, { finding }) => writeNew(path, formatJson(finding)),
  'overview.png': async (path, analysis) =>
    writeNew(path, await (await findingSheet(analysis).toPixels(1)).png().toBuffer()),
  'report.html': async (path, analysis) => writeNew(path, await findingReport(analysis)),
};

const WITH_PREDICTION: Record<string, Writer> = {
  'predictions.csv': (path, analysis) => writeNew(path, formatCsv(predictionRows(analysis))),
  'along.nii.gz': (path, analysis) =>
    writeFrames(path, {
      count: FRAMES_ALONG.length,
      async *each() {
        for (const deviations of FRAMES_ALONG) yield { channels: [imageAt(analysis, deviations)], layout: 'grey' };
      },
    }),
};

function writersFor({ predict }: StatsRequest['settings']): Record<string, Writer> {
  return predict ? { ...ALWAYS, ...WITH_PREDICTION } : ALWAYS;
}

/** What `fillResultFolder` needs done. */
export async function fillWithFinding(
  staged: string,
  analysis: Analysis,
  monitor: Monitor,
): Promise<Omit<StatsSummary, 'formatVersion' | 'software'>> {
  const writers = Object.entries(writersFor(analysis.finding.settings));
  for (const [done, [name, write]] of writers.entries()) {
    monitor.onProgress?.({ stage: 'Writing', fraction: done / writers.length });
    await write(join(staged, name), analysis);
    await monitor.checkpoint?.();
  }
  return {
    method: analysis.members.summary.method,
    converged: true,
    ...analysis.finding,
    files: writers.map(([name]) => name),
  };
}

/** The analysis that it returns is closed. */
export async function runStats(
  request: StatsRequest,
  destination: Destination,
  monitor: Monitor,
): Promise<{ summary: StatsSummary; analysis: Analysis }> {
  await checkResultFolder(destination, Object.keys(writersFor(request.settings)));
  let analysis!: Analysis;
  const summary = await fillResultFolder(destination, async (staged) => {
    analysis = await analyse(request, staged, monitor);
    return fillWithFinding(staged, analysis, monitor).finally(analysis.close);
  });
  return { summary, analysis };
}

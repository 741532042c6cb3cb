// The statistics of a batch's folder and a table, for the command line, the library and the app.
import type { Finding, Plot, Question } from '../../src-shared/protocol/stats.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import { type WorldPoint, indexToWorld, size3, worldToIndex } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { applyAffine } from '../../src-solver/image/matrix.js';
import { voxelPlot } from '../../src-solver/workflows/morphometry/model/voxel-plot.js';
import { type Morphometry, analyseMorphometry } from '../../src-solver/workflows/morphometry/morphometry.js';
import { imageAlong } from '../../src-solver/workflows/morphometry/prediction/along.js';
import type { MorphometrySettings } from '../../src-solver/workflows/morphometry/settings.js';
import { roundedP } from '../../src-solver/workflows/statistics/significance.js';
import { FileStore } from '../batch/file-store.js';
import type { Table } from '../tables/read-table.js';
import {
  type Anatomy,
  type AnatomyFiles,
  type Members,
  listScans,
  openMembers,
  readAnatomy,
  readScans,
} from './cohort-folder.js';
import { type Design, readDesign } from './read-design.js';
import { summarise } from './summarise.js';

export interface StatsRequest extends AnatomyFiles {
  folder: string;
  table: Table;
  question: Question;
  settings: MorphometrySettings;
}

/** It holds scratch files until it is closed. */
export interface Analysis extends Morphometry {
  finding: Finding;
  design: Design;
  members: Members;
  anatomy: Anatomy;
  close(): void;
}

/** @param scratch A folder with room for the scans. */
export async function analyse(request: StatsRequest, scratch: string, monitor: Monitor): Promise<Analysis> {
  const { folder, table, question, settings } = request;
  const design = readDesign(table, await listScans(folder), question);
  const members = await openMembers(folder, design.ids);
  const anatomy = await readAnatomy(members, request);
  const stores: FileStore[] = [];
  const createStore = (length: number): FileStore => stores[stores.push(new FileStore(scratch, length)) - 1];
  const close = (): void => stores.splice(0).forEach((store) => store.close());
  try {
    const given = {
      mass: anatomy.mass.image,
      tested: anatomy.tested,
      variables: design.variables,
      settings,
      createStore,
    };
    const found = await analyseMorphometry(readScans(members, monitor), given, monitor);
    return { ...found, finding: summarise(design, members, anatomy, settings, found), design, members, anatomy, close };
  } catch (error) {
    close();
    throw error;
  }
}

/** The p that the regions go by. */
export function decidingP({ maps, finding }: Analysis): Image {
  return finding.settings.fdr ? maps.pFdr : maps.pCorrected;
}

/** The peak of the largest region, or else the tested voxel with the largest |t|. */
export function foremostPoint({ finding, anatomy, maps: { t } }: Analysis): WorldPoint {
  if (finding.regions.length > 0) return finding.regions[0].peak;
  const peak = anatomy.tested.reduce((best, at) => (Math.abs(t.data[at]) > Math.abs(t.data[best]) ? at : best));
  const [width, height] = size3(t.grid);
  return applyAffine(indexToWorld(t.grid), [
    peak % width,
    Math.floor(peak / width) % height,
    Math.floor(peak / width / height),
  ]);
}

/** At the voxel nearest to the point. */
export function plotAt(analysis: Analysis, point: WorldPoint): Plot {
  const { mu, maps, model, design } = analysis;
  const { grid } = maps.t;
  const index = applyAffine(worldToIndex(grid), point).map((along, axis) =>
    Math.min(grid.size[axis] - 1, Math.max(0, Math.round(along))),
  );
  const voxel = index.reduceRight((at, along, axis) => at * grid.size[axis] + along, 0);
  const one = new Float32Array(1);
  const values = design.ids.map((_, scan) => {
    mu.read(scan, voxel, one);
    return one[0];
  });
  const { points, ...line } = voxelPlot(values, design.variables.tested, model);
  return {
    ...line,
    at: applyAffine(indexToWorld(grid), index),
    points: points.map(({ scans, ...own }) => ({ ...own, id: scans.map((scan) => design.ids[scan]).join(', ') })),
    t: maps.t.data[voxel],
    p: roundedP(decidingP(analysis).data[voxel]),
  };
}

/** Only after a prediction. */
export function imageAt({ anatomy, prediction }: Analysis, deviations: number): Image {
  return imageAlong(anatomy, prediction!.direction, deviations);
}

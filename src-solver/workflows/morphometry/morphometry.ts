// Where the size of tissue goes with a variable, and whether the maps predict it. Scans come one at a time, and wait in
// stores outside memory.
import type { Monitor } from '../../contract/registration.js';
import { type Grid, voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { sharesOf } from '../statistics/group-analysis.js';
import { gramMatrix } from '../statistics/modes.js';
import { muOf, smoothed } from '../statistics/mu.js';
import { type DifferingRegion, differingRegions } from '../statistics/regions.js';
import { type SubjectRows, type SubjectStore, someColumns } from '../statistics/subject-store.js';
import { falseDiscoveryRates } from './model/false-discovery.js';
import { columnMeans, fitColumns } from './model/fit.js';
import { type ModelTest, testModel } from './model/freedman-lane.js';
import { type LinearModel, linearModel } from './model/linear-model.js';
import { type Variables, standardDeviation } from './model/variables.js';
import type { Direction } from './prediction/along.js';
import { type CrossValidation, checkPredictable, crossValidate } from './prediction/cross-validation.js';
import type { MorphometrySettings } from './settings.js';

export interface Scan {
  jacobian: Image;
  /** Only for prediction. Both lie on the reference's grid, with the scan's position and pose taken out. */
  features?(): Promise<{ displacement: Float32Array; pixels: Float32Array }>;
}

export interface MorphometryDesign {
  /** The reference's mass, which weights the maps. */
  mass: Image;
  /** The positions of the voxels to test. */
  tested: Int32Array;
  variables: Variables;
  settings: MorphometrySettings;
  createStore(length: number): SubjectStore;
}

export interface EffectMaps {
  /** The change of μ for each unit of the variable, or from the first group to the second. */
  effect: Image;
  t: Image;
  /** Corrected for the family-wise error. Each p is 1 where nothing was tested. */
  pCorrected: Image;
  pFdr: Image;
  pUncorrected: Image;
}

export interface Morphometry extends Pick<ModelTest, 'scheme' | 'smallestPossibleP'> {
  model: LinearModel;
  maps: EffectMaps;
  regions: DifferingRegion[];
  /** Of every scan, as it was tested. */
  mu: SubjectRows;
  prediction?: CrossValidation & { direction: Direction };
}

interface Stores {
  mu: SubjectStore;
  features?: Record<'displacements' | 'pixels', SubjectStore>;
}

async function gather(
  scans: AsyncIterable<Scan> | Iterable<Scan>,
  design: MorphometryDesign,
  monitor: Monitor,
): Promise<Stores> {
  const { mass, settings, createStore } = design;
  const [voxels, dimensions] = [voxelCount(mass.grid), mass.grid.size.length];
  const mu = createStore(voxels);
  const features = settings.predict
    ? { displacements: createStore(voxels * dimensions), pixels: createStore(voxels) }
    : undefined;
  for await (const scan of scans) {
    mu.append(smoothed(muOf(scan.jacobian), settings.smoothingMm).data);
    if (features) {
      const { displacement, pixels } = await scan.features!();
      features.displacements.append(displacement);
      features.pixels.append(pixels);
    }
    await monitor.checkpoint?.();
  }
  return { mu, features };
}

function pMap(grid: Grid, tested: Int32Array, p: Float32Array): Image {
  const data = new Float32Array(voxelCount(grid)).fill(1);
  tested.forEach((at, column) => (data[at] = p[column]));
  return { grid, data };
}

async function predict(
  { displacements, pixels }: NonNullable<Stores['features']>,
  { mass, variables, settings }: MorphometryDesign,
  model: LinearModel,
  monitor: Monitor,
): Promise<Morphometry['prediction']> {
  const { checkpoint } = monitor;
  monitor.onProgress?.({ stage: 'Cross-validating', fraction: 0 });
  const grams = {
    maps: await gramMatrix(displacements, sharesOf(mass), { checkpoint }),
    pixels: await gramMatrix(pixels, Float32Array.of(1), { checkpoint }),
  };
  const validation = await crossValidate(grams, variables, settings.seed, monitor);
  const { effect } = await fitColumns(displacements, model, { checkpoint });
  const deviation = standardDeviation(variables.tested.values);
  return {
    ...validation,
    direction: { mean: columnMeans(displacements), step: effect.map((slope) => slope * deviation) },
  };
}

/** A design that cannot be estimated is refused before the first scan is read. */
export async function analyseMorphometry(
  scans: AsyncIterable<Scan> | Iterable<Scan>,
  design: MorphometryDesign,
  monitor: Monitor = {},
): Promise<Morphometry> {
  const { mass, tested, variables, settings } = design;
  const { grid } = mass;
  const model = linearModel(variables);
  if (settings.predict) checkPredictable(variables);
  const { mu, features } = await gather(scans, design, monitor);
  const { effect, t } = await fitColumns(mu, model, monitor);
  const { corrected, uncorrected, ...test } = await testModel(someColumns(mu, tested), model, settings, monitor);
  const maps = {
    effect: { grid, data: effect },
    t: { grid, data: t },
    pCorrected: pMap(grid, tested, corrected),
    pFdr: pMap(grid, tested, falseDiscoveryRates(uncorrected)),
    pUncorrected: pMap(grid, tested, uncorrected),
  };
  const regions = differingRegions(grid, {
    difference: effect,
    t,
    p: (settings.fdr ? maps.pFdr : maps.pCorrected).data,
  });
  return {
    ...test,
    model,
    maps,
    regions,
    mu,
    prediction: features && (await predict(features, design, model, monitor)),
  };
}

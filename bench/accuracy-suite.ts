// Landmark error and label overlap, beside elastix, ANTs and NiftyReg.
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readField } from '../src-main/io/field.js';
import { writeImage } from '../src-main/io/write-image.js';
import { voxelCount } from '../src-solver/image/grid.js';
import type { MethodName } from '../src-solver/contract/options.js';
import type { ImagePair } from '../src-solver/contract/registration.js';
import { jacobianOf } from '../src-solver/transform/field.js';
import type { DisplacementField } from '../src-solver/transform/transform.js';
import { type AccuracyCase, HELD_OUT_CASES, SEEN_CASES, type ScoredPair } from './accuracy-cases.js';
import { isAvailable } from './anatomical-cases.js';
import { LEAN, type PairFiles, lastSummary, runOurs, writePair } from './contenders.js';
import { PEERS, type Peer } from './peer-maps.js';
import { type Setting, type Suite, figure } from './suite.js';

interface Judged {
  score: number;
  /** The share of the reference's voxels at which the map folds. */
  folded: number;
}

interface Outcome {
  before: number;
  ours: Judged;
  /** Ours, with template and reference exchanged. */
  swapped?: Judged;
  model: string;
  /** In the order of `PEERS`. */
  peers: (Judged | 'not run' | 'failed')[];
}

/** ANTs needs a quarter of an hour or more for a volume of over this many voxels. */
const LARGE_VOXELS = 500_000;

function judge({ score }: ScoredPair, map: DisplacementField): Judged {
  const { data } = jacobianOf(map);
  return { score: score(map), folded: data.filter((jacobian) => jacobian <= 0).length / data.length };
}

async function ourMap(files: PairFiles, { referenceMask }: ImagePair, method: MethodName): Promise<DisplacementField> {
  const mask = join(files.folder, 'mask.nii.gz');
  if (referenceMask) await writeImage(mask, referenceMask);
  await runOurs(files, ['--method', method, ...LEAN, ...(referenceMask ? ['--reference-mask', mask] : [])]);
  return readField(join(files.folder, 'ours', 'displacement.nii.gz'));
}

/** The peers' settings take no mask, so they sit out a masked pair. */
function takesPart(peer: Peer, { reference, referenceMask }: ImagePair, { peers, largeAnts }: Setting): boolean {
  const isTooSlow = peer.name === 'ANTs' && !largeAnts && voxelCount(reference.grid) > LARGE_VOXELS;
  return peers.includes(peer) && !referenceMask && !isTooSlow;
}

async function runPair(scored: ScoredPair, method: MethodName, setting: Setting): Promise<Outcome> {
  const { pair } = scored;
  const files = await writePair(mkdtempSync(join(setting.folder, 'pair-')), { pair, truth: [] });
  const ours = judge(scored, await ourMap(files, pair, method));
  const peers: Outcome['peers'] = [];
  for (const peer of PEERS) {
    try {
      const map = takesPart(peer, pair, setting) && (await peer.map(files, pair.reference.grid.size.length));
      peers.push(map ? judge(scored, map) : 'not run');
    } catch (error) {
      console.error(`${peer.name} failed: ${(error as Error).message}`);
      peers.push('failed');
    }
  }
  const model = lastSummary(files).deformation?.model ?? '';
  const other = scored.swapped?.();
  const swapped =
    other &&
    judge(other, await ourMap(await writePair(files.folder, { pair: other.pair, truth: [] }), other.pair, method));
  rmSync(files.folder, { recursive: true });
  return { before: scored.score(), ours, swapped, model, peers };
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
const scoreOf = (all: Judged[]): string => figure(mean(all.map(({ score }) => score)));
const foldsOf = (all: Judged[]): string => figure(100 * mean(all.map(({ folded }) => folded)), '%');

function peerCell(results: Outcome['peers']): string {
  const judged = results.filter((result) => typeof result !== 'string');
  if (judged.length < results.length) return results.includes('failed') ? 'failed' : 'not run';
  return judged.some(({ folded }) => folded > 0) ? `${scoreOf(judged)}, ${foldsOf(judged)} folded` : scoreOf(judged);
}

function modelCell(outcomes: Outcome[]): string {
  const models = [...new Set(outcomes.map(({ model }) => model))];
  if (models.length === 1) return models[0];
  return models.map((name) => `${outcomes.filter(({ model }) => model === name).length} ${name}`).join(', ');
}

function cellsOf(outcomes: Outcome[]): string[] {
  const ours = outcomes.map((outcome) => outcome.ours);
  const swapped = outcomes.flatMap((outcome) => outcome.swapped ?? []);
  return [
    figure(mean(outcomes.map(({ before }) => before))),
    scoreOf(ours),
    swapped.length > 0 ? scoreOf(swapped) : '',
    modelCell(outcomes),
    foldsOf([...ours, ...swapped]),
    ...PEERS.map((_, column) => peerCell(outcomes.map(({ peers }) => peers[column]))),
  ];
}

function installed(peers: Peer[]): Peer[] {
  const missing = peers.filter((peer) => !peer.isInstalled());
  for (const { name } of missing) console.error(`Skipping ${name}: it is not installed. See docs/contributing.md.`);
  return peers.filter((peer) => !missing.includes(peer));
}

export const accuracy: Suite = {
  title: 'Mean landmark error or mean Dice, on default settings. Held-out pairs played no part in choosing them',
  columns: ['Case', 'Unit', 'Before', 'Ours', 'Swapped', 'Model', 'Folded', ...PEERS.map(({ name }) => name)],
  async *rows(given) {
    const setting = { ...given, peers: installed(given.peers) };
    const done = new Map<AccuracyCase['pairs'][number], Outcome>();
    for (const entry of [...SEEN_CASES, ...HELD_OUT_CASES]) {
      const name = `${HELD_OUT_CASES.includes(entry) ? 'held out' : entry.method}, ${entry.name}`;
      if (!setting.wants(name)) continue;
      if (!isAvailable(entry)) {
        console.error(`Skipping "${name}": it needs ${entry.needs.join(' and ')}.`);
        continue;
      }
      for (const load of entry.pairs) {
        if (!done.has(load)) done.set(load, await runPair(await load(), entry.method, setting));
      }
      yield [name, entry.unit, ...cellsOf(entry.pairs.map((load) => done.get(load)!))];
    }
  },
};

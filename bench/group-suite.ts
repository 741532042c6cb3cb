// The atlas of the public `cohort`, and its labels with each subject left out, beside ANTs' scripts.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readField } from '../src-main/io/field.js';
import { readImage } from '../src-main/io/read-image.js';
import type { Image } from '../src-solver/image/image.js';
import { resample } from '../src-solver/transform/resample.js';
import { Votes } from '../src-solver/workflows/fusion/votes.js';
import { condaPeer, condaPeersInstalled } from './conda-peers.js';
import { CLI, CORES } from './contenders.js';
import { type Usage, timed } from './process.js';
import { PAIRS } from './real-pairs.js';
import { type Suite, atLeast, figure } from './suite.js';

const TARGETS = { dice: 0.565, speed: 10 };
const SCHEDULE = { steps: '100x70x50x20', shrink: '8x4x2x1', smooth: '3x2x1x0vox' };

const imageOf = (id: string): string => join(PAIRS, 'cohort', `${id}.nii.gz`);
const labelsOf = (id: string): string => imageOf(`${id}-labels`);
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
const ours = (...args: string[]): Promise<Usage> => timed(process.execPath, [CLI, ...args, '--quiet']);

/** ANTs' scripts look for its programs on the path. */
function ants(program: string, ...args: string[]): Promise<Usage> {
  const bin = dirname(condaPeer(program));
  return timed('env', [`PATH=${bin}:${process.env.PATH}`, `ANTSPATH=${bin}/`, program, ...args]);
}

function labelsIn({ data }: Image): number[] {
  return [...new Set(data)].filter(Boolean);
}

function dice(first: Image, second: Image, labels: number[]): number {
  const counts = new Map(labels.map((label) => [label, { shared: 0, total: 0 }]));
  for (const [at, label] of first.data.entries()) {
    const [own, other] = [counts.get(label), counts.get(second.data[at])];
    if (own) own.total++;
    if (other) other.total++;
    if (own && own === other) own.shared++;
  }
  return mean([...counts.values()].map(({ shared, total }) => (2 * shared) / total || 0));
}

function writeManifest(path: string, ids: string[]): string {
  const rows = ids.map((id) => `${id},"${imageOf(id)}","${labelsOf(id)}"`);
  writeFileSync(path, ['id,template,template_labels', ...rows].join('\n'));
  return path;
}

async function carried(id: string, batch: string): Promise<Image> {
  const field = await readField(join(batch, id, 'displacement.nii.gz'));
  return resample(await readImage(labelsOf(id)), field.grid, { field, interpolation: 'nearest', background: 0 });
}

/** Over the labels that every subject has. */
async function diceOfPairs(ids: string[], placed: Image[]): Promise<number> {
  const all = await Promise.all(ids.map(async (id) => labelsIn(await readImage(labelsOf(id)))));
  const common = all[0].filter((label) => all.every((own) => own.includes(label)));
  return mean(placed.flatMap((first, at) => placed.slice(at + 1).map((second) => dice(first, second, common))));
}

async function antsAtlas(ids: string[], folder: string): Promise<Usage> {
  const { steps, shrink, smooth } = SCHEDULE;
  const flags = `-d 2 -i 4 -n 0 -r 1 -m CC[2] -c 2 -j ${CORES} -q ${steps} -f ${shrink} -s ${smooth}`.split(' ');
  mkdirSync(folder);
  return ants('antsMultivariateTemplateConstruction2.sh', ...flags, '-o', join(folder, 'T_'), ...ids.map(imageOf));
}

async function antsLabels(target: string, ids: string[], folder: string): Promise<{ labels: Image; seconds: number }> {
  const { steps, shrink, smooth } = SCHEDULE;
  const [fixed, fused] = [imageOf(target), join(folder, 'fused.nii.gz')];
  const atlases: string[] = [];
  let seconds = 0;
  mkdirSync(folder);
  for (const id of ids) {
    const [pair, prefix] = [`${fixed},${imageOf(id)}`, join(folder, id)];
    const [image, labels] = [`${prefix}-image.nii.gz`, `${prefix}-labels.nii.gz`];
    const stage = (model: string, metric: string): string[] => [
      '-t',
      model,
      '-m',
      metric,
      '-c',
      steps,
      '-f',
      shrink,
      '-s',
      smooth,
    ];
    const stages = [
      ...['Rigid[0.1]', 'Affine[0.1]'].flatMap((model) => stage(model, `MI[${pair},1,32]`)),
      ...stage('SyN[0.1,3,0]', `CC[${pair},1,2]`),
    ];
    const maps = ['-t', `${prefix}1Warp.nii.gz`, '-t', `${prefix}0GenericAffine.mat`];
    const moving = ['-i', labelsOf(id), '-r', fixed, '-n', 'NearestNeighbor', ...maps, '-o', labels];
    seconds += (await ants('antsRegistration', '-d', '2', '-o', `[${prefix},${image}]`, '-r', `[${pair},1]`, ...stages))
      .seconds;
    seconds += (await ants('antsApplyTransforms', '-d', '2', ...moving)).seconds;
    atlases.push('-g', image, '-l', labels);
  }
  seconds += (await ants('antsJointFusion', '-d', '2', '-t', fixed, ...atlases, '-o', fused)).seconds;
  return { labels: await readImage(fused), seconds };
}

/** Through the maps that `label` finds too. */
async function plainVote(target: string, ids: string[], manifest: string, out: string): Promise<Image> {
  const lean = ['--method', 'anatomical', '--no-check', '--save', 'displacement', '--no-group-results'];
  await ours('batch', manifest, '--reference', imageOf(target), '--out', out, ...lean);
  const placed = await Promise.all(ids.map((id) => carried(id, out)));
  const votes = new Votes(placed[0].data.length);
  for (const { data } of placed) votes.addAll(data);
  return { grid: placed[0].grid, data: votes.winners().labels };
}

function speedRow(name: string, own: number, peer: number): string[] {
  return [name, figure(own, ' s'), figure(peer, ' s'), ...atLeast(peer / own, TARGETS.speed)];
}

async function* atlasRows(ids: string[], folder: string): AsyncGenerator<string[]> {
  const out = join(folder, 'atlas');
  const { seconds, megabytes } = await ours('atlas', writeManifest(`${out}.csv`, ids), '--out', out);
  const overlap = await diceOfPairs(ids, await Promise.all(ids.map((id) => carried(id, out))));
  yield ['Atlas: Dice between all pairs', figure(overlap), '', ...atLeast(overlap, TARGETS.dice, '')];
  const few = await ours('atlas', writeManifest(`${out}-few.csv`, ids.slice(0, 4)), '--out', `${out}-few`);
  const both = `${figure(megabytes, ' MB')}, ${figure(few.megabytes, ' MB')}`;
  yield [`Atlas: memory, ${ids.length} subjects and 4`, both, '', figure(megabytes / few.megabytes, '×'), ''];
  if (condaPeersInstalled()) yield speedRow('Atlas: time', seconds, (await antsAtlas(ids, `${out}-ants`)).seconds);
}

async function* labelRows(all: string[], folder: string, wants: (name: string) => boolean): AsyncGenerator<string[]> {
  for (const target of all.filter((id) => wants(`label ${id}`))) {
    const [ids, out] = [all.filter((id) => id !== target), join(folder, `label-${target}`)];
    const [manifest, truth] = [writeManifest(`${out}.csv`, ids), await readImage(labelsOf(target))];
    const score = (labels: Image): number => dice(labels, truth, labelsIn(truth));
    const { seconds } = await ours('label', imageOf(target), '--atlases', manifest, '--out', out);
    const own = score(await readImage(join(out, 'labels.nii.gz')));
    const against = (name: string, labels: Image): string[] => [
      `Labels of ${target}: Dice, beside ${name}`,
      figure(own),
      figure(score(labels)),
      ...atLeast(own / score(labels), 1),
    ];
    yield against('a vote', await plainVote(target, ids, manifest, `${out}-vote`));
    if (!condaPeersInstalled()) continue;
    const peer = await antsLabels(target, ids, `${out}-ants`);
    yield against('antsJointFusion', peer.labels);
    yield speedRow(`Labels of ${target}: time`, seconds, peer.seconds);
  }
}

export const groups: Suite = {
  title: 'The atlas of `cohort`, and its labels with each subject left out in turn, beside ANTs',
  columns: ['Measure', 'Ours', 'Peer', 'Result', 'Target'],
  async *rows({ folder, wants }) {
    const ids = readdirSync(join(PAIRS, 'cohort')).flatMap((name) => /^(.+)-labels\.nii\.gz$/.exec(name)?.[1] ?? []);
    if (wants('atlas')) yield* atlasRows(ids, folder);
    yield* labelRows(ids, folder, wants);
  },
};

import { join } from 'node:path';
import type { ComparisonSummary } from '../../src-shared/protocol/cohort.js';
import { lengthUnit } from '../../src-shared/view/study.js';
import type { GroupComparison } from '../../src-solver/workflows/statistics/comparison.js';
import { type Subject, analyseGroup, testedVoxels } from '../../src-solver/workflows/statistics/group-analysis.js';
import type { GroupSettings } from '../../src-solver/workflows/statistics/group-settings.js';
import { ALPHA, roundedP } from '../../src-solver/workflows/statistics/significance.js';
import type { Image } from '../../src-solver/image/image.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import { wholeField } from '../../src-solver/transform/sample.js';
import { jacobianOf } from '../../src-solver/transform/field.js';
import { measureMass } from '../../src-solver/mass/mass.js';
import { contrastScales } from '../../src-solver/mass/scale.js';
import { readImage } from '../io/read-image.js';
import { readOverlay } from '../jobs/file-opener.js';
import { readResult } from '../results/read-result.js';
import { RESULT_FILES } from '../results/result-files.js';
import { type BatchSettings, GROUP_FOLDER, statePath } from './batch.js';
import { FileStore } from './file-store.js';
import type { Design, Member } from './group-design.js';
import { GROUP_FILES, type GroupReport, hasGroupFiles, removeGroupFiles, writeGroupFiles } from './group-files.js';
import { digest, readState } from './records.js';

async function readSubject({ folder, save }: BatchSettings, { pair, side }: Member): Promise<Subject> {
  const result = await readResult(join(folder, pair.id));
  const [forward, jacobian] = await Promise.all([
    result.transform().then((transform) => wholeField(transform)),
    save.includes('jacobian') ? readImage(join(folder, pair.id, RESULT_FILES.jacobian[0])) : undefined,
  ]);
  return { forward, global: result.summary.global, jacobian: jacobian ?? jacobianOf(forward), side };
}

async function* readSubjects(settings: BatchSettings, members: Member[], monitor: Monitor): AsyncGenerator<Subject> {
  for (const [count, member] of members.entries()) {
    monitor.onProgress?.({ stage: 'Gathering the subjects', fraction: count / members.length });
    yield await readSubject(settings, member);
  }
}

async function readAnatomy({ choices }: BatchSettings, design: Design): Promise<{ mass: Image; tested: Int32Array }> {
  const { files } = design.members[0].pair;
  const image = await readImage(files.reference, choices.reference);
  const maskFile =
    design.sharesMask && files.referenceMask ? { path: files.referenceMask, as: 'mask' as const } : undefined;
  const mask = maskFile && (await readOverlay(maskFile, image, choices.reference ?? {})).image;
  const mass = measureMass(image, contrastScales([image], design.summary.density.reference)[0], mask).image;
  return { mass, tested: testedVoxels(mass, mask) };
}

function summariseComparison(
  groups: ComparisonSummary['groups'],
  test: GroupComparison,
  voxels: number,
): ComparisonSummary {
  const { labellings, exhaustive, regions } = test;
  const smallestP = test.p.reduce((least, p) => Math.min(least, p));
  return {
    groups,
    labellings,
    exhaustive,
    testedVoxels: voxels,
    alpha: ALPHA,
    smallestP: roundedP(smallestP),
    regions,
  };
}

function notesOn(test: GroupComparison | undefined): string[] {
  if (!test || test.smallestPossibleP <= ALPHA) return [];
  const cause = test.exhaustive ? 'The groups are too small' : 'There are too few permutations';
  return [
    `${cause} for any difference to be significant: p cannot fall below ${test.smallestPossibleP.toPrecision(2)}.`,
  ];
}

async function computeReport(
  batch: BatchSettings,
  design: Design,
  settings: GroupSettings,
  basis: string,
  monitor: Monitor,
): Promise<GroupReport> {
  const { members, groups } = design;
  const { mass, tested } = await readAnatomy(batch, design);
  const stores: FileStore[] = [];
  const createStore = (length: number): FileStore =>
    stores[stores.push(new FileStore(statePath(batch.folder), length)) - 1];
  const subjects = readSubjects(batch, members, monitor);
  const analysis = await analyseGroup(subjects, { mass, tested, settings, createStore }, monitor).finally(() => {
    for (const store of stores) store.close();
  });
  const { comparison, modes } = analysis;
  const report = {
    subjects: members.length,
    unit: lengthUnit(mass.grid),
    settings,
    notes: notesOn(comparison),
    comparison: groups && comparison && summariseComparison(groups, comparison, tested.length),
    modes: modes.map(({ deviation, varianceShare }) => ({ deviation, varianceShare })),
    members: members.map(({ pair: { id, group } }, at) => ({
      id,
      group,
      scores: modes.map(({ scores }) => scores[at]),
    })),
    basis,
  };
  await writeGroupFiles(join(batch.folder, GROUP_FOLDER), analysis, report);
  return report;
}

/** Brings the folder of group results up to date, and leaves it alone if it is. */
export async function updateGroupResults(
  batch: BatchSettings,
  design: Design,
  given: GroupSettings,
  monitor: Monitor,
): Promise<GroupReport> {
  // A rigid or affine map is all global part.
  const settings = { ...given, keepGlobal: given.keepGlobal || !design.deforms };
  const subjects = design.members.map(({ pair, result, side }) => [pair.id, pair.group, result, side]);
  const basis = digest([settings, design.groups, subjects]);
  const folder = join(batch.folder, GROUP_FOLDER);
  const earlier = await readState<GroupReport>(join(folder, GROUP_FILES.report));
  if (earlier?.basis === basis && hasGroupFiles(folder, earlier)) return earlier;
  removeGroupFiles(folder);
  return computeReport(batch, design, settings, basis, monitor);
}

// Edits that bring files into the cohort. Files that are refused leave it as it was.
import type { LooseSubject } from '../../src-shared/protocol/cohort.js';
import type { Source } from '../../src-shared/protocol/files.js';
import { InputError } from '../../src-solver/support/errors.js';
import { host } from '../host/host.js';
import { type Cohort, clearCohort, useCohort } from '../state/cohort-store.js';
import { edit } from '../state/document/history.js';
import { messageOf, whileBusy } from '../state/notice-store.js';
import { useSettings } from '../state/settings-store.js';
import { useShell } from '../state/shell-store.js';
import { statisticsOf } from '../state/statistics.js';

let lastChange: Promise<unknown> = Promise.resolve();

/** Changes take turns, since each is worked out from the cohort that the last one left. */
function change(
  label: string,
  changesFor: (cohort: Cohort) => Promise<Partial<Cohort>>,
  afresh = false,
): Promise<void> {
  useShell.setState({ screen: 'cohort' });
  async function apply(): Promise<void> {
    if (useCohort.getState().running)
      throw new InputError('The cohort is being registered. Wait for it, or cancel it first.');
    const { warnings = [], ...changes } = await whileBusy('Reading…', changesFor(useCohort.getState()));
    edit(label, () => {
      if (afresh) clearCohort();
      useCohort.setState(({ options = useSettings.getState().options }) => ({
        ...changes,
        options: changes.options ?? options,
      }));
    });
    useCohort.setState({ warnings, refusal: undefined });
  }
  const applied = lastChange.then(apply).catch((error: unknown) => useCohort.setState({ refusal: messageOf(error) }));
  lastChange = applied;
  return applied;
}

export function addSubjects(added: LooseSubject[], chosen?: Source): Promise<void> {
  return change(added.length > 0 ? 'Add subjects' : 'Choose the cohort’s reference', async (cohort) => {
    const reference = chosen ?? cohort.reference;
    // A removed subject's result is still in the folder, and must not pass for a new subject's.
    const taken = cohort.results?.rows.map(({ id }) => id) ?? [];
    // Results that were opened without their files know their reference only by name.
    const present = cohort.subjects.map((each) =>
      chosen && !each.files.reference ? { ...each, reference: '' } : each,
    );
    return { reference, subjects: await host.call('addSubjects', { subjects: present, added, reference, taken }) };
  });
}

/** Its subjects replace the cohort's. The results stay if some are theirs, so that registering resumes. */
export function openManifest(source: Source): Promise<void> {
  return change(`Open ${source.name}`, async (cohort) => {
    const { subjects, warnings, unused } = await host.call('readManifest', { source });
    const ids = new Set(subjects.map(({ id }) => id));
    const isSameStudy = cohort.subjects.some(({ id }) => ids.has(id));
    const kept = isSameStudy || cohort.subjects.length === 0 ? cohort.statistics : undefined;
    const isOwnTable = !kept || kept.table.name === source.name;
    // A manifest with ids and further columns is its own table.
    const own = isOwnTable ? await withTable(source, { subjects, statistics: kept }).catch(() => undefined) : undefined;
    const statistics = isOwnTable ? own?.statistics : kept;
    return {
      subjects,
      warnings: unused && !own?.statistics ? [...warnings, unused] : warnings,
      statistics,
      manifest: source.name,
      ...(!isSameStudy && { folder: undefined, isTemporary: true }),
    };
  });
}

export function openCohortResults(source: Source): Promise<void> {
  return change(`Open ${source.name}`, () => host.call('openCohortFolder', { source }), true);
}

/** The table is kept for the statistics, and its column `group`, if it has one, gives the subjects their groups. */
async function withTable(
  source: Source,
  { subjects, statistics }: Pick<Cohort, 'subjects' | 'statistics'>,
): Promise<Pick<Cohort, 'subjects' | 'statistics'>> {
  const { table, rows } = await host.call('readVariables', { source, ids: subjects.map(({ id }) => id) });
  const [column, rowOf] = [table.columns.findIndex((name) => name.toLowerCase() === 'group'), new Map(rows)];
  return {
    subjects: subjects.map((each) => ({ ...each, group: table.rows[rowOf.get(each.id)!]?.[column] || each.group })),
    statistics: statisticsOf(table, statistics),
  };
}

export function openVariables(source: Source): Promise<void> {
  return change(`Open ${source.name}`, async (cohort) => {
    const changes = await withTable(source, cohort);
    if (!changes.statistics)
      throw new InputError(`${source.name} has no column whose values differ between the subjects.`);
    return cohort.results?.group ? { ...changes, tab: 'statistics' } : changes;
  });
}

export function openSampleCohort(): Promise<void> {
  async function changes(): Promise<Partial<Cohort>> {
    const { manifest, table, reference } = await host.call('sampleStudy', {});
    const { subjects } = await host.call('readManifest', { source: manifest });
    return { ...(await withTable(table, { subjects })), reference, manifest: manifest.name };
  }
  return change('Open the sample cohort', changes, true);
}

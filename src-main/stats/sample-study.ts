// The generated cohort as a study's files.
import { join } from 'node:path';
import { sampleReference, sampleSubjects } from '../../src-shared/samples/cohort.js';
import { checkOutputFile, writeAtomically } from '../io/files/atomic.js';
import { writeImage } from '../io/write-image.js';
import { type Cell, formatCsv } from '../tables/csv.js';

export const STUDY_FILES = { manifest: 'manifest.csv', table: 'subjects.csv', reference: 'reference.nii.gz' } as const;

export async function writeSampleStudy(folder: string, force: boolean = false): Promise<void> {
  const subjects = [...sampleSubjects()].map((one) => ({
    ...one,
    files: [`scans/${one.id}.nii.gz`, `labels/${one.id}.seg.nrrd`],
  }));
  for (const name of [...Object.values(STUDY_FILES), ...subjects.flatMap(({ files }) => files)])
    checkOutputFile(join(folder, name), force);
  for (const { image, labels, files } of subjects) {
    await writeImage(join(folder, files[0]), image);
    await writeImage(join(folder, files[1]), labels, { type: 'uint8' });
  }
  await writeImage(join(folder, STUDY_FILES.reference), sampleReference());
  const writeTable = (name: string, header: string[], rows: Cell[][]): Promise<void> =>
    writeAtomically(join(folder, name), formatCsv([header, ...rows]));
  await writeTable(
    STUDY_FILES.manifest,
    ['id', 'template', 'template_labels'],
    subjects.map(({ id, files }) => [id, ...files]),
  );
  await writeTable(
    STUDY_FILES.table,
    ['id', 'group', 'age', 'sex'],
    subjects.map(({ id, group, age, sex }) => [id, group, age, sex]),
  );
}

import { stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { InputError } from '../../src-solver/support/errors.js';
import { imageStem } from '../io/image-names.js';
import { SUMMARY_FILE } from '../batch/batch.js';
import { MEMBER_COLUMNS, type PairList, readManifest, readTemplateFolder } from '../batch/manifest.js';
import { checkOutputFile } from '../io/files/atomic.js';
import { reading } from '../io/files/file-errors.js';

/** As in `subject-01-labels.nii.gz` beside `subject-01.nii.gz`. */
const COMPANION = /^(.+)[-_.](?:(labels?|d?seg|segmentation)|mask)$/i;

/** A label image or a mask in a folder goes with the image that it is named after, and is no subject. */
function withCompanions({ pairs, warnings }: PairList): PairList {
  const byStem = new Map(pairs.map((pair) => [imageStem(pair.template), pair]));
  const subjects = pairs.filter(({ template, files }) => {
    const [, stem, labels] = COMPANION.exec(imageStem(template)) ?? [];
    const owner = byStem.get(stem);
    if (owner) owner.files[labels ? 'templateLabels' : 'templateMask'] = files.template;
    return !owner;
  });
  return { pairs: subjects, warnings };
}

/** From a manifest or a folder of images. They have no reference. `out` is where the results will go. */
export async function readSubjects(path: string, out: string, encoding?: string): Promise<PairList> {
  if ((await reading(path, () => stat(path))).isDirectory()) {
    if (resolve(path) === out)
      throw new InputError(`${path} holds the subjects. Choose another folder for the results.`);
    return withCompanions(await readTemplateFolder(path, {}, out));
  }
  checkOutputFile(join(out, SUMMARY_FILE), true, [path]);
  return readManifest(path, {}, encoding, MEMBER_COLUMNS);
}

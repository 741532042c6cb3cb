import { join } from 'node:path';
import { SAMPLES, SAMPLE_NAMES, type SamplePair } from '../../../src-shared/samples/catalogue.js';
import { COHORT_DESCRIPTION, COHORT_SAMPLE } from '../../../src-shared/samples/cohort.js';
import { SERIES_SAMPLES, SERIES_SAMPLE_NAMES } from '../../../src-shared/samples/series.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { checkOutputFile } from '../../io/files/atomic.js';
import { writeImage } from '../../io/write-image.js';
import { STUDY_FILES, writeSampleStudy } from '../../stats/sample-study.js';
import { sampleFile, writeSeriesSample } from '../../series/write-sample.js';
import { type Command, EXIT } from '../command.js';
import { say } from '../terminal.js';

/** Labels go into NRRD, which keeps their names. */
const FILES: Record<keyof SamplePair, string> = {
  template: 'template.nii.gz',
  reference: 'reference.nii.gz',
  templateLabels: 'template-labels.seg.nrrd',
  referenceLabels: 'reference-labels.seg.nrrd',
};

export const command: Command = {
  operands: ['NAME'],
  description:
    "Writes one of the app's generated pairs, with its labels if it has any, or its series, stack or cohort. NAME is one of:\n" +
    SAMPLE_NAMES.map((name) => `${name}: ${SAMPLES[name].description}.\n`).join('') +
    SERIES_SAMPLE_NAMES.map((name) => `${name}: ${SERIES_SAMPLES[name].description}.\n`).join('') +
    `${COHORT_SAMPLE}: ${COHORT_DESCRIPTION}.`,
  flags: {
    out: { value: 'FOLDER', required: true, help: 'Where the images go.' },
    force: { help: 'Replace them if they exist.' },
  },
  examples: ['sample head-3d --out scans', 'sample cohort --out study'],

  async run(args) {
    const [given] = args.operands;
    if (given === COHORT_SAMPLE) {
      await writeSampleStudy(args.required('out'), args.has('force'));
      say(`Wrote the scans, their labels, ${Object.values(STUDY_FILES).join(', ')} to ${args.required('out')}`);
      return EXIT.done;
    }
    const framed = SERIES_SAMPLE_NAMES.find((candidate) => candidate === given);
    if (framed) {
      const path = join(args.required('out'), sampleFile(framed));
      checkOutputFile(path, args.has('force'));
      await writeSeriesSample(framed, path);
      say(`Wrote ${path}`);
      return EXIT.done;
    }
    const name = SAMPLE_NAMES.find((candidate) => candidate === given);
    if (!name)
      throw new InputError(
        `There is no sample "${given}". The samples are ${[...SAMPLE_NAMES, ...SERIES_SAMPLE_NAMES, COHORT_SAMPLE].join(', ')}.`,
      );
    const pair: SamplePair = SAMPLES[name].generate();
    const roles = (Object.keys(FILES) as (keyof SamplePair)[]).filter((role) => pair[role]);
    const pathOf = (role: keyof SamplePair): string => join(args.required('out'), FILES[role]);
    for (const role of roles) checkOutputFile(pathOf(role), args.has('force'));
    for (const role of roles) await writeImage(pathOf(role), pair[role]!, pair[role]!.labels && { type: 'uint8' });
    say(`Wrote ${roles.map(pathOf).join(', ')}`);
    return EXIT.done;
  },
};

import { basename } from 'node:path';
import type { ImagePair, LandmarkPair, Warning } from '../../src-solver/contract/registration.js';
import { InputError } from '../../src-solver/support/errors.js';
import { hashFiles } from '../results/inputs.js';
import type { InputRecord } from '../results/summary.js';
import { pointsByRow } from '../tables/point-table.js';
import { readPointTable } from '../tables/points.js';
import type { BothSides } from './job.js';

export interface OpenedLandmarks {
  pairs: readonly LandmarkPair[];
  /** Of the template's table and the reference's. */
  records: InputRecord[];
  warnings: Warning[];
}

export async function readLandmarks(paths: BothSides<string>, pair: ImagePair): Promise<OpenedLandmarks> {
  const template = await readPointTable(paths.template, pair.template.grid);
  const reference = await readPointTable(paths.reference, pair.reference.grid);
  const [ofTemplate, ofReference] = [pointsByRow(template), pointsByRow(reference)];
  if (ofTemplate.length !== ofReference.length) {
    throw new InputError(
      `${paths.template} has ${ofTemplate.length} points and ${paths.reference} has ${ofReference.length}. ` +
        'Each row must mark the same spot in both.',
    );
  }
  const describe = async (path: string): Promise<InputRecord> => ({
    name: basename(path),
    sha256: await hashFiles([path]),
  });
  return {
    pairs: ofTemplate.flatMap((point, row) =>
      point && ofReference[row] ? [{ template: point, reference: ofReference[row] }] : [],
    ),
    records: [await describe(paths.template), await describe(paths.reference)],
    warnings: [...template.warnings, ...reference.warnings].map((message) => ({ code: 'input', message })),
  };
}

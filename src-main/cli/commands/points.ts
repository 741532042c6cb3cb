import type { Space } from '../../../src-shared/view/study.js';
import { applyToPoints } from '../../exports/apply-points.js';
import { type Command, EXIT } from '../command.js';
import { TRANSFORM_HELP } from '../flags/job-flags.js';
import { PAIR_FLAGS, openGivenTransform } from '../given-transform.js';
import { OUTPUT_FLAGS } from '../saved-result.js';
import { warn } from '../terminal.js';

export const command: Command = {
  operands: ['TRANSFORM...', 'TABLE'],
  description:
    'Takes points of one image to the matching points of the other, and keeps the other columns. TABLE is CSV or TSV with ' +
    'the columns x, y and, in 3D, z in LPS millimetres; or an ImageJ table, an elastix point file or 3D Slicer markups. ' +
    "FILE's name gives the format: .csv, .tsv, .pts, .fcsv or .mrk.json.\n" +
    TRANSFORM_HELP,
  flags: {
    from: { choices: ['template', 'reference'], required: true, help: 'The image in which the points lie.' },
    ...OUTPUT_FLAGS,
    ...PAIR_FLAGS,
    encoding: { value: 'NAME', help: 'The code page of an old table, such as windows-1251 or shift_jis.' },
  },
  examples: ['points result landmarks.csv --from template --out on-reference.csv'],

  async run(args) {
    const from = args.required('from') as Space;
    const warnings = await applyToPoints(await openGivenTransform(args, { from }), {
      table: args.operands.at(-1)!,
      from,
      out: args.required('out'),
      encoding: args.text('encoding'),
    });
    warnings.forEach(warn);
    return EXIT.done;
  },
};

import type { Space } from '../../../src-shared/view/study.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { type PointsJob, applyToPoints } from '../../exports/apply-points.js';
import type { StoredSeries } from '../../series/series-folder.js';
import type { Arguments } from '../arguments.js';
import { type Command, EXIT } from '../command.js';
import { TRANSFORM_HELP } from '../flags/job-flags.js';
import { PAIR_FLAGS, openGivenTransform } from '../given-transform.js';
import { OUTPUT_FLAGS } from '../saved-result.js';
import { openSavedSeries } from '../saved-series.js';
import { warn } from '../terminal.js';

type PointsRequest = Omit<PointsJob, 'from'>;

async function throughPair(args: Arguments, job: PointsRequest): Promise<string[]> {
  if (args.has('from-frame')) {
    throw new InputError(
      `${args.operands[0]} is not the result of a series or a stack. Use --from template|reference.`,
    );
  }
  const from = args.text('from') as Space | undefined;
  if (!from) throw new InputError('--from is missing. Say in which image the points lie: --from template|reference.');
  return applyToPoints(await openGivenTransform(args, { from }), { ...job, from });
}

async function throughSeries(series: StoredSeries, args: Arguments, job: PointsRequest): Promise<string[]> {
  const from = args.integer('from-frame', 0, 1_000_000);
  if (from === undefined)
    throw new InputError('--from-frame is missing. Say in which frame or section the points lie.');
  if (args.operands.length > 2) throw new InputError(`${series.folder} cannot be joined with other transforms.`);
  return (await import('../../series/apply-series.js')).writeTracks(series, { ...job, from });
}

export const command: Command = {
  operands: ['TRANSFORM...', 'TABLE'],
  description:
    'Takes points of one image to the matching points of the other, and keeps the other columns. TABLE is CSV or TSV with ' +
    'the columns x, y and, in 3D, z in LPS millimetres; or an ImageJ table, an elastix point file or 3D Slicer markups. ' +
    "FILE's name gives the format: .csv, .tsv, .pts, .fcsv or .mrk.json.\n" +
    TRANSFORM_HELP,
  flags: {
    from: { choices: ['template', 'reference'], help: 'The image of a pair in which the points lie.' },
    'from-frame': {
      value: 'N',
      help: 'The frame of a series, or the section of a stack, in which they lie. They are followed into all the others.',
    },
    ...OUTPUT_FLAGS,
    ...PAIR_FLAGS,
    encoding: { value: 'NAME', help: 'The code page of an old table, such as windows-1251 or shift_jis.' },
  },
  examples: [
    'points result landmarks.csv --from template --out on-reference.csv',
    'points result cells.csv --from-frame 0 --out tracks.csv',
  ],

  async run(args) {
    const job = { table: args.operands.at(-1)!, out: args.required('out'), encoding: args.text('encoding') };
    const series = await openSavedSeries(args, ['from', 'template', 'reference']);
    const warnings = await (series ? throughSeries(series, args, job) : throughPair(args, job));
    warnings.forEach(warn);
    return EXIT.done;
  },
};

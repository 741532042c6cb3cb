import { extname } from 'node:path';
import { InputError } from '../../../src-solver/support/errors.js';
import { meshDensity } from '../../../src-solver/mesh/adaptive-mesh.js';
import { setThreads } from '../../runtime/threads.js';
import { meshSvg } from '../../figures/mesh-files.js';
import { checkOutputFile, writeAtomically } from '../../io/files/atomic.js';
import { openImage } from '../../io/read-image.js';
import { FEWEST_CELLS, MOST_CELLS, meshCaution, meshOf, meshSummary } from '../../mesh/image-mesh.js';
import { adaptiveMeshVtk } from '../../mesh/mesh-file.js';
import { type Command, EXIT } from '../command.js';
import { IMAGE_FLAGS, imageChoiceFrom, nameSeriesFlags } from '../flags/image-flags.js';
import { OPTION_FLAGS, THREADS_FLAG, optionsFrom, threadsFrom } from '../flags/registration-flags.js';
import { ProgressBar, say, warn } from '../terminal.js';

export const command: Command = {
  operands: ['IMAGE'],
  description:
    'Writes a fold-free mesh over an image or a volume whose cells all hold the same mass, so that they are small where ' +
    'the image is dense.',
  flags: {
    cells: {
      value: 'N',
      required: true,
      help: 'Cells along the longest side. The other sides get theirs in proportion.',
    },
    out: { value: 'FILE', required: true, help: "A .vtk or, in 2D, an .svg file, in the image's coordinates." },
    density: OPTION_FLAGS.density,
    floor: OPTION_FLAGS.floor,
    ...IMAGE_FLAGS,
    ...THREADS_FLAG,
    quiet: { help: 'Print only warnings and errors.' },
    force: { help: 'Replace FILE if it exists.' },
  },
  examples: ['mesh slice.png --cells 48 --out mesh.svg', 'mesh brain.nii.gz --cells 24 --floor 0.2 --out mesh.vtk'],

  async run(args) {
    const [source] = args.operands;
    const target = args.required('out');
    const ending = extname(target).toLowerCase();
    if (ending !== '.svg' && ending !== '.vtk') throw new InputError(`${target} must end in .svg or .vtk.`);
    const cells = args.integer('cells', FEWEST_CELLS, MOST_CELLS)!;
    const options = optionsFrom(args);
    checkOutputFile(target, args.has('force'), [source]);
    setThreads(threadsFrom(args));

    const { image, warnings } = await openImage(source, imageChoiceFrom(args)).catch(nameSeriesFlags('--series'));
    for (const { message } of warnings) warn(message);
    if (ending === '.svg' && image.grid.size.length === 3) {
      throw new InputError(`${source} is a volume, and SVG holds only a 2D mesh. Write .vtk, or pick a --slice.`);
    }
    const { density, kind } = meshDensity(image, options);
    const bar = new ProgressBar(args.has('quiet'));
    const mesh = await meshOf(density, cells, { onProgress: ({ fraction, stage }) => bar.update(fraction, stage) });
    bar.finish();

    await writeAtomically(target, ending === '.svg' ? meshSvg(mesh) : adaptiveMeshVtk(mesh));
    if (!args.has('quiet')) say(`Wrote ${target}: ${meshSummary(mesh)}, with the density "${kind}".`);
    const caution = meshCaution(mesh);
    if (caution) warn(caution);
    return caution ? EXIT.notConverged : EXIT.done;
  },
};

// A file that does not say whose transform it is can be read in several ways. The images tell which fits.
import { PROGRAMS, type Program, type Reading, transformWord } from '../../src-shared/transform-programs.js';
import type { ImagePair } from '../../src-solver/contract/registration.js';
import { clearlyBest } from '../../src-solver/methods/composed/warnings.js';
import { InputError } from '../../src-solver/support/errors.js';
import { type Chain, dimensionsOf } from '../../src-solver/transform/chain.js';
import type { TransformFile } from '../transforms/transform-file.js';

/** The refusal of such a file. The app asks the user instead. */
export class NeedsPrefix extends InputError {
  constructor(
    message: string,
    readonly readings: readonly Reading[],
  ) {
    super(message);
  }
}

async function chainBetween({ template, reference }: ImagePair, reading: Promise<TransformFile>): Promise<Chain> {
  const [from, to] = [reference, template].map(({ grid }) => ({ name: '', grid }));
  const { chain } = (await reading).between!(from, to);
  return dimensionsOf(chain[0]) === from.grid.size.length ? chain : [];
}

/** @param read Reads the file in one way, and fails if it cannot be read so. */
export async function needsPrefix(
  { name, cause, programs }: { name: string; cause: string; programs: readonly Program[] },
  pair: ImagePair | undefined,
  read: (program: Program, inverse: boolean) => Promise<TransformFile>,
): Promise<NeedsPrefix> {
  const ways = programs.flatMap((program) =>
    (program === 'spm' ? [false] : [false, true]).map((inverse) => ({ program, inverse })),
  );
  const chains: Chain[] = [];
  const isComparable = pair && pair.template.grid.size.length === pair.reference.grid.size.length;
  for (const { program, inverse } of isComparable && ways.length > 1 ? ways : [])
    chains.push(await chainBetween(pair!, read(program, inverse)).catch(() => []));
  const found = chains.length > 0 ? clearlyBest(pair!, chains) : -1;
  const best = chains[found]?.length ? ways[found] : undefined;
  const choices = programs.map((program) => `${transformWord(name, { program })} if it is ${PROGRAMS[program]}'s`);
  const fit = best
    ? ` The images match best through ${transformWord(name, best)}.`
    : chains.length > 0
      ? ' The images do not tell which fits.'
      : '';
  return new NeedsPrefix(
    `${name} ${cause} Give it as ${choices.join(', or as ')}.${fit}`,
    ways.map((way) => ({ ...way, fitsBest: way === best })),
  );
}

// chain.bin.gz: the links of a map that is more than a matrix, as src-shared/protocol/wire.ts encodes them.
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { decode, encodeParts } from '../../src-shared/protocol/wire.js';
import { sameGrid } from '../../src-solver/image/grid.js';
import { type Chain, isLinear, isWholeChain, soleField } from '../../src-solver/transform/chain.js';
import type { Transform } from '../../src-solver/transform/transform.js';
import { decoding, reading } from '../io/files/file-errors.js';
import { gzip } from '../io/stored/gzip.js';
import type { Encoded } from '../io/stored/stored-image.js';

/** The limit, before compression. */
const LARGEST_BYTES = 2 ** 31 - 1;

/** None where result.json holds all of the map, or a displacement that is saved too, and beyond the limit. */
export function encodeChain(
  { chain, field, spline }: Transform,
  hasDisplacement: boolean,
): Promise<Encoded> | undefined {
  if (isLinear(chain)) return undefined;
  const only = soleField(chain) ?? (chain.length === 1 && chain[0].kind === 'field' ? chain[0] : undefined);
  if (hasDisplacement && only && sameGrid(only.grid, field().grid)) return undefined;
  const parts = encodeParts(spline?.() ?? chain);
  return parts.reduce((bytes, { length }) => bytes + length, 0) > LARGEST_BYTES ? undefined : gzip(parts);
}

export function readChain(path: string, dimensions: number): Promise<Chain> {
  return reading(path, () =>
    decoding('chain', async () => {
      const chain = decode<Chain>(await promisify(gunzip)(await readFile(path), { maxOutputLength: LARGEST_BYTES }));
      if (!isWholeChain(chain, dimensions)) throw new RangeError('The links do not fit together.');
      return chain;
    }),
  );
}

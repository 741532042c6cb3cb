// Transforms that come from memory and not from a file.
import { createHash } from 'node:crypto';
import { InputError } from '../../src-solver/support/errors.js';
import { type Affine, determinant, invertAffine } from '../../src-solver/image/matrix.js';
import { traitsOfResult } from '../../src-solver/methods/catalogue.js';
import type { Registration } from '../../src-solver/contract/registration.js';
import { affineChain, fieldChain, isAffine } from '../../src-solver/transform/chain.js';
import type { OpenedTransform } from './read-chain.js';

export function fromMatrix(given: Affine, name: string, inverse: boolean = false): OpenedTransform {
  if (!isAffine(given) || determinant(given.matrix) === 0)
    throw new InputError('A transform must be a path, a result, or an invertible { matrix, offset }.');
  const affine = inverse ? invertAffine(given) : { matrix: given.matrix, offset: given.offset };
  const sha256 = createHash('sha256').update(JSON.stringify(affine)).digest('hex');
  return {
    transform: { name, chain: affineChain(affine) },
    record: { name, sha256, format: 'matrix', affine },
    warnings: [],
  };
}

export function fromRegistration(
  { transform, report }: Registration,
  name: string,
  inverse: boolean = false,
): OpenedTransform {
  const { deforms, conservesMass } = traitsOfResult(report);
  const global = inverse ? invertAffine(transform.global) : transform.global;
  const chain = !deforms ? affineChain(global) : inverse ? fieldChain(transform.inverse(), global) : transform.chain;
  const hash = createHash('sha256');
  for (const values of deforms ? transform.field().components : [JSON.stringify(transform.global)]) hash.update(values);
  return {
    transform: { name: inverse ? `the inverse of ${name}` : name, chain, conservesMass },
    record: { name, sha256: hash.digest('hex'), format: 'MongeReg', ...(inverse && { inverse }) },
    warnings: report.converged ? [] : [{ code: 'input', message: `The map includes ${name}, which did not converge.` }],
  };
}

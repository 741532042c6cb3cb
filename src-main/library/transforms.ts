// Transforms that the caller gives: to start a registration from, or to join.
import type { ImagePair } from '../../src-solver/contract/registration.js';
import type { Affine } from '../../src-solver/image/matrix.js';
import { fromMatrix, fromRegistration } from '../results/held-transforms.js';
import { type OpenedTransform, imagesOf, openTransform } from '../results/read-chain.js';
import { parseTransformSource } from '../results/transform-source.js';
import type { Result } from './result.js';
import { asHeld } from './whole-maps.js';

/** A path as `mongereg compose` takes it, a result, or the map x ↦ matrix · x + offset in LPS millimetres. */
type OneWay = string | Result | Affine;

/** What takes points of a reference to a template. */
export type TransformInput = OneWay | { inverseOf: OneWay };

function openOne(given: OneWay, inverse: boolean, pair: ImagePair): OpenedTransform | Promise<OpenedTransform> {
  if (typeof given === 'string') {
    const source = parseTransformSource(given);
    return openTransform(
      { ...source, inverse: inverse !== Boolean(source.inverse) },
      { grids: [pair.template.grid, pair.reference.grid], pair },
    );
  }
  if (!(given instanceof Object && 'report' in given)) return fromMatrix(given, 'a matrix', inverse);
  const { template, reference } = given.inputs;
  const sides = {
    template: { ...template, grid: given.templateGrid },
    reference: { ...reference, grid: given.transform.forward.grid },
  };
  const name = `the result for ${template.name} and ${reference.name}`;
  return { ...fromRegistration(asHeld(given), name, inverse), images: imagesOf(sides, inverse) };
}

export async function openInputs(inputs: readonly TransformInput[], pair: ImagePair): Promise<OpenedTransform[]> {
  const opened: OpenedTransform[] = [];
  for (const input of inputs) {
    const inverse = input instanceof Object && 'inverseOf' in input;
    opened.push(await openOne(inverse ? input.inverseOf : input, inverse, pair));
  }
  return opened;
}

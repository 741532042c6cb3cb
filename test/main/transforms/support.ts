import { openImage } from '../../../src-main/io/read-image.js';
import { inOurFrames } from '../../../src-main/results/chain-frames.js';
import { describeInput } from '../../../src-main/results/inputs.js';
import { openTransforms } from '../../../src-main/results/read-chain.js';
import { parseTransformSource } from '../../../src-main/results/transform-source.js';

export async function sideAt(path: string) {
  const opened = await openImage(path);
  return { ...(await describeInput(opened)), grid: opened.image.grid, image: opened.image };
}

/** The chain and the warnings that `compose` gets from its arguments. */
export async function chainFor(transforms: string | string[], templatePath: string, referencePath: string) {
  const [template, reference] = [await sideAt(templatePath), await sideAt(referencePath)];
  const options = {
    grids: [template.grid, reference.grid],
    pair: { template: template.image, reference: reference.image },
  };
  const opened = inOurFrames(
    await openTransforms([transforms].flat().map(parseTransformSource), options),
    template,
    reference,
  );
  return {
    chain: opened.flatMap(({ transform }) => transform.chain),
    warnings: opened.flatMap(({ warnings }) => warnings.map(({ message }) => message)),
    template,
    reference,
  };
}

// Which question two images are likely to be for, where they speak against transport.
import type { Suggestion } from '../../contract/presentation.js';
import type { ImagePair, Monitor } from '../../contract/registration.js';
import { surveyPair } from '../../doubt/survey.js';
import { alignGlobally } from '../../alignment/index.js';
import { withScope } from '../../kernels/memory.js';
import { outerFaces, tissueOnBorder } from '../../mass/border.js';
import { measureMasses, totalsDiffer } from '../../mass/masses.js';

/** The field of view cuts the subject if tissue of this share of the bright tissue's density fills this share of a face. */
const CUT = { density: 0.25, face: 0.05 };

const OTHER_KINDS = 'These are different kinds of image';

function hasOppositeEncoding({ template: { acquisition: a }, reference: { acquisition: b } }: ImagePair): boolean {
  return a?.phaseAxis !== undefined && a.phaseAxis === b?.phaseAxis && (a.phaseSign ?? 0) * (b.phaseSign ?? 0) < 0;
}

/** Why the two cannot be one amount in two arrangements, if anything says so. */
function againstTransport(pair: ImagePair): string | undefined {
  return withScope((scope) => {
    const masses = measureMasses(scope, pair, 'auto');
    const { template, reference, density, ratio } = masses;
    if (!(template.sum > 0 && reference.sum > 0)) return undefined;
    if (density.template !== density.reference) return OTHER_KINDS;
    if (totalsDiffer(masses))
      return `One image holds ${Math.max(ratio, 1 / ratio).toPrecision(2)} times as much as the other`;
    const isCut = [template, reference].some(({ image, typical }) =>
      image.grid.size.some((_, axis) => tissueOnBorder(outerFaces(image, axis), CUT.density * typical) > CUT.face),
    );
    return isCut ? 'The field of view cuts through the subject' : undefined;
  });
}

async function differInContrast(pair: ImagePair, monitor: Monitor): Promise<boolean> {
  const { similarity } = await alignGlobally(pair, 'rigid', { similarity: 'auto' }, monitor);
  return similarity.measure === 'mutual-information';
}

/** Nothing, if transport suits the pair. */
export async function suggestQuestion(given: ImagePair, monitor: Monitor = {}): Promise<Suggestion | undefined> {
  if (hasOppositeEncoding(given))
    return { method: 'distortion', reason: 'These scans were made with opposite phase encoding.' };
  const { pair } = surveyPair(given);
  const objection = againstTransport(pair);
  if (!objection) return undefined;
  // Volumes of two contrasts are mostly of one visit, and a deformation would have little to go by.
  if (pair.reference.grid.size.length === 3 && (objection === OTHER_KINDS || (await differInContrast(pair, monitor))))
    return {
      method: 'rigid',
      reason: 'These scans differ in contrast, so they do not show one amount that has moved.',
    };
  return { method: 'anatomical', reason: `${objection}, so mass is unlikely to be conserved.` };
}

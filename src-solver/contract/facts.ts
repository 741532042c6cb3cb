// The figures that several methods show.
import type { Fact, Wording } from './presentation.js';
import type { Report } from './registration.js';

/** Rounding noise reads as 0. */
function length(value: number, { number }: Wording): string {
  return number(Math.abs(value) < 5e-5 ? 0 : value);
}

export function lengthFact(label: string, value: number, help: string, wording: Wording): Fact {
  return { label, value: `${length(value, wording)} ${wording.unit}`, help };
}

export function translationFact({ translation }: Report, wording: Wording): Fact {
  const longest = Math.max(...translation.map(Math.abs));
  const shift = translation.map((value) => length(Math.abs(value) < 1e-3 * longest ? 0 : value, wording));
  return {
    label: 'Translation',
    value: `(${shift.join(', ')}) ${wording.unit}`,
    help: 'From the centre of the reference to its match in the template, by the global part of the map. The arrows point the other way.',
  };
}

export function typicalDisplacementFact(report: Report, wording: Wording): Fact {
  const help = 'The root mean square of the displacement, weighted by the reference’s mass.';
  return lengthFact('RMS displacement', report.rmsDisplacement ?? report.wasserstein, help, wording);
}

export function largestDisplacementFact(report: Report, wording: Wording): Fact {
  return lengthFact('Largest displacement', report.largestDisplacement, 'The farthest that any point moves.', wording);
}

export function foldedShareFact({ foldedShare }: Report, { percent }: Wording): Fact {
  return {
    label: 'Folded share',
    value: percent(foldedShare),
    help: 'The share of the reference where the map turns inside out: det Dφ ≤ 0.',
  };
}

/** None if the run measured no similarity. */
export function similarityFacts({ similarity }: Report): Fact[] {
  if (!similarity) return [];
  const { measure, before, after } = similarity;
  const [label, name] =
    measure === 'correlation'
      ? ['Correlation', 'Local cross-correlation']
      : ['Mutual information', 'Mutual information'];
  const help = `${name} of the two images, before and after. Higher is more alike.`;
  return [{ label, value: `${before.toFixed(3)} to ${after.toFixed(3)}`, help }];
}

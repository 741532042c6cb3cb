// The lattice directions of the monotone operator, as the tables that its kernels read.
import { type Vector, add, dot, invert, scale } from '../../image/matrix.js';
import type { DirectionFields } from '../../kernels/generated/structs.js';

/** The longest step along an axis in 2D. The kernels allow for no more. */
const PLANAR_RADIUS = 3;
/**
 * In 3D a wide direction's second difference is raised by this much, so that it is used only where it gains more than
 * the truncation error by which it differs from the near ones. A constant keeps the operator monotone.
 */
const WIDE_HANDICAP = 0.02;

export const TRIPLE_LENGTH = 13;

export interface DirectionTables {
  steps: Vector[];
  directions: DirectionFields[];
  /** 2D: three indices, the rows that give xx, yy and xy from their second differences, and a bound on det A here and after. */
  triples: number[];
  /** 2D: two indices and the squared sine between them. The axes come first, then two pairs for each triple. */
  pairs: number[];
}

function radius(step: Vector): number {
  return Math.max(...step.map(Math.abs));
}

/** Each pair of directions that spans the lattice makes a triple with its sum, and that makes two more pairs. */
function planarSteps(): { steps: Vector[]; triples: number[][]; pairs: number[][] } {
  const steps: Vector[] = [
    [1, 0],
    [0, 1],
  ];
  const queue = [1, -1].map((sign) => ({ ends: [0, 1], a: [sign, 0] as Vector, b: steps[1] }));
  const [triples, pairs]: number[][][] = [[], [[0, 1]]];
  for (const { ends, a, b } of queue) {
    const sum = add(a, b);
    if (radius(sum) > PLANAR_RADIUS) continue;
    const index = steps.push(sum) - 1;
    triples.push([...ends, index]);
    pairs.push([ends[0], index], [index, ends[1]]);
    queue.push({ ends: [ends[0], index], a, b: sum }, { ends: [index, ends[1]], a: sum, b });
  }
  return { steps, triples, pairs };
}

/** The 13 directions to the nearest neighbours, axes first, and the 24 that are (2, 1, 0) or (2, 1, 1) in some order. */
function spatialSteps(): Vector[] {
  const all = Array.from({ length: 62 }, (_, n) => [25, 5, 1].map((place) => (Math.floor((n + 63) / place) % 5) - 2));
  return all
    .filter((step) => dot(step, step) <= 6 && step.some((part) => Math.abs(part) === 1))
    .toSorted((a, b) => dot(a, a) - dot(b, b) || b[0] - a[0] || b[1] - a[1]);
}

export function directionTables(spacing: Vector, stretch: Vector): DirectionTables {
  const planar = spacing.length === 2;
  const { steps, triples, pairs } = planar ? planarSteps() : { steps: spatialSteps(), triples: [], pairs: [] };
  const offsets = steps.map((step) => step.map((part, axis) => part * spacing[axis]));
  const units = offsets.map((offset) => scale(offset, 1 / Math.hypot(...offset)));
  const sine = (a: number, b: number): number => 1 - dot(units[a], units[b]) ** 2;
  return {
    steps,
    directions: steps.map((step, index) => {
      const wide = radius(step) > 1;
      const atRest = units[index].reduce((sum, part, axis) => sum + stretch[axis] * part * part, 0);
      const handicap = wide && !planar ? WIDE_HANDICAP : 0;
      const perLengthSquared = 1 / dot(offsets[index], offsets[index]);
      const [[x, y, z = 0], [ux, uy, uz = 0]] = [step, units[index]];
      return { x, y, z, ux, uy, uz, perLengthSquared, atRest: atRest + handicap, wide: Number(wide) };
    }),
    triples: triples.flatMap((triple, index) => {
      const forms = triple.map((step) => units[step]).map(([x, y]) => [x * x, y * y, 2 * x * y]);
      // det A = Σ wᵢ wⱼ sin²ᵢⱼ, and Σ wᵢ wⱼ ≤ 1/3.
      const bound = Math.max(...triples.slice(index).flatMap(([a, b, c]) => [sine(a, b), sine(a, c), sine(b, c)])) / 3;
      return [...triple, ...invert(forms).flat(), bound];
    }),
    pairs: pairs.flatMap(([first, second]) => [first, second, sine(first, second)]),
  };
}

// Chen, "Numerical methods for Hamilton–Jacobi–Bellman equations with applications", chapter 5.
import type { Image } from '../../../src-solver/image/image.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import type { RegistrationOptions } from '../../../src-solver/contract/options.js';
import { rootMeanSquare } from '../../../src-solver/numerics/sparse/matrix.js';
import { type KnownPair, dilationPair, rotationPair, shiftPair } from '../../../src-shared/samples/thesis.js';
import { type Row, type PaperTable, atMost, matchedRow, ownRow, timesRow, withinRow } from '../table.js';
import { type PairSolver, identityMap, registrationErrors } from '../measure/transport.js';

const SIZE = 256;
/** Mass is compared on this many bins along each side, which are coarse enough to average out the pixels. */
const BINS = 32;
/** In percent of the mass. Moving the object one pixel too far misplaces about this much. */
const MOST_MISPLACED = 1;

/** Shares each pixel's mass, floor included, among the four bins about the place that it is sent to. */
function binnedMass({ data }: Image, floor: number, sendTo: (pixel: number) => number[]): Float64Array {
  const total = data.reduce((sum, value) => sum + value + floor, 0);
  const bins = new Float64Array(BINS ** 2);
  data.forEach((value, pixel) => {
    const [x, y] = sendTo(pixel).map((coordinate) => BINS + (coordinate * BINS) / SIZE);
    for (const j of [Math.floor(y), Math.floor(y) + 1]) {
      for (const i of [Math.floor(x), Math.floor(x) + 1]) {
        bins[(j % BINS) * BINS + (i % BINS)] +=
          ((1 - Math.abs(x - i)) * (1 - Math.abs(y - j)) * (value + floor)) / total;
      }
    }
  });
  return bins;
}

/** The mass that the map fails to carry from the reference to where the template has it, in percent. */
function misplaced({ template, reference, trueMap }: KnownPair, errors: Float64Array[]): number {
  const placeOf = (pixel: number): number[] => [pixel % SIZE, Math.floor(pixel / SIZE)];
  // The two images hold the same mass, and transport gives them the same floor.
  const peaks = [template, reference].map(({ data }) => data.reduce((most, value) => Math.max(most, value)));
  const floor = (resolveOptions({}).floor * (peaks[0] + peaks[1])) / 2;
  const wanted = binnedMass(template, floor, placeOf);
  const carried = binnedMass(reference, floor, (pixel) =>
    trueMap(placeOf(pixel)).map((exact, axis) => exact + errors[axis][pixel]),
  );
  return 50 * carried.reduce((sum, mass, bin) => sum + Math.abs(mass - wanted[bin]), 0);
}

/** Where the true map is out of reach, maps that are plainly wrong err by as much. So a map must also carry the mass. */
async function thesisRows(solve: PairSolver): Promise<Row[]> {
  const rows: Row[] = [];
  const add = async (
    name: string,
    makePair: (size: number) => KnownPair,
    options: Partial<RegistrationOptions>,
    rowOf: (quantity: string, error: number) => Row,
  ): Promise<void> => {
    const pair = makePair(SIZE);
    const errors = await solve(pair, options);
    const row = rowOf(name, Math.hypot(...errors.map(rootMeanSquare)) / SIZE);
    const fit = ownRow('  and the mass that it misplaces (%)', misplaced(pair, errors), atMost(MOST_MISPLACED));
    rows.push({ ...row, passed: row.passed && fit.passed }, fit);
  };
  const neumann = { boundary: 'neumann' } as const;
  await add('Example 5.2 (shift), periodic', shiftPair, {}, (...ours) =>
    matchedRow(...ours, 0, atMost(5e-5, '≤ 5e-5')),
  );
  await add('Example 5.2 (shift), Neumann', shiftPair, neumann, (...ours) => withinRow(...ours, 0.056, 25));
  await add('Example 5.3 (dilation), periodic', dilationPair, {}, (...ours) => timesRow(...ours, 0.0053, 1.25));
  await add('Example 5.3 (dilation), Neumann', dilationPair, neumann, (...ours) => withinRow(...ours, 0.056, 25));
  await add('Example 5.4 (rotation), periodic', rotationPair, {}, (...ours) => withinRow(...ours, 0.066, 25));
  await add('Example 5.4 (rotation), Neumann', rotationPair, neumann, (...ours) => withinRow(...ours, 0.088, 25));
  await add('Example 5.4, rigid pre-alignment', rotationPair, { prealign: 'rigid' }, (...ours) =>
    ownRow(...ours, atMost(0.0066)),
  );
  return rows;
}

/** The true shift where the edges are free, and nothing where they are fixed. Both err about as the thesis's maps do. */
const shiftAtMost: PairSolver = async (pair, options) => {
  const errors = await identityMap(pair, options);
  return options.boundary === 'neumann' ? errors : errors.map((values) => values.map((value) => value - 0.05 * SIZE));
};

export const THESIS_TABLE: PaperTable = {
  source: 'registration-thesis, Table 5.2',
  title: 'The error of the map under each boundary condition',
  note:
    "The thesis's images are unpublished. Ours are look-alikes under its own maps, at 256² with the default options, " +
    'so the figures can agree only roughly. Its 0 is read as 0.0000. The error is in L² over the unit square. A mere shift ' +
    'errs as much as transport does on the rotation, so a row passes only together with the one under it.',
  rows: () => thesisRows(registrationErrors),
  control: { name: 'the shift alone, or between walls the identity', rows: () => thesisRows(shiftAtMost) },
};

// Made-up people, one axial slice each. The ventricles widen with age, men have larger heads, and patients have lost
// cortex in one place. Patients are also older, so a comparison of the groups must allow for age.
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { createGrid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { seededRandom } from '../../src-solver/workflows/statistics/random.js';
import { TISSUES, paintHead } from './head-anatomy.js';
import { type Painter, scanOf } from './head.js';

export interface SampleSubject {
  id: string;
  group: 'control' | 'patient';
  age: number;
  sex: 'F' | 'M';
  image: Image;
  labels: Image;
}

interface Shape {
  scale: number;
  shift: number[];
  /** The sizes of two waves along each axis, in mm. */
  bends: number[];
  /** How far the ventricles' walls have moved out, and the brain's surface in at the centre of the atrophy, in mm. */
  widening: number;
  atrophy: number;
}

export const COHORT_SAMPLE = 'cohort';
export const COHORT_DESCRIPTION = 'Heads of 40 people, with their group, age and sex';
/** In LPS millimetres: at the back, on the patient's left. */
export const ATROPHY = { centre: [42, 46], radius: 14, depth: 2.5 };

const SUBJECTS = 40;
const AGES = { youngest: 55, span: 26, patientsOlderBy: 10 };
const WIDENING_MM_A_YEAR = 0.09;
const MEN_LARGER_BY = 0.02;
/** How far each can differ by chance, either way. */
const CHANCE = { scale: 0.02, shiftMm: 3, bendMm: 1, wideningMm: 0.5, noise: 5 };
const GRID = createGrid([128, 128], { spacing: [1.875, 1.875], origin: [-119.0625, -119.0625] });

function painterOf({ scale, shift, bends, widening, atrophy }: Shape): Painter {
  return (point, paint) => {
    const [u, v] = point.map((along, axis) => (along - shift[axis]) / scale);
    const x = u + bends[0] * Math.sin(v / 29) + bends[1] * Math.cos(u / 23);
    const y = v + bends[2] * Math.sin(u / 31) + bends[3] * Math.cos(v / 19);
    const loss =
      atrophy * Math.exp(-((Math.hypot(x - ATROPHY.centre[0], y - ATROPHY.centre[1]) / ATROPHY.radius) ** 2));
    paintHead([x, y, 0], (tissue, distance) => {
      const isCortex = tissue === TISSUES.grey || tissue === TISSUES.white;
      paint(tissue, distance + (tissue === TISSUES.ventricle ? -widening : isCortex ? loss : 0));
    });
  };
}

/** A healthy head of middling age. */
export function sampleReference(): Image {
  const widening = (WIDENING_MM_A_YEAR * (AGES.span + AGES.patientsOlderBy)) / 2;
  return scanOf(GRID, painterOf({ scale: 1, shift: [0, 0], bends: [0, 0, 0, 0], widening, atrophy: 0 }), 'reference')
    .image;
}

export function* sampleSubjects(): Generator<SampleSubject> {
  const random = seededRandom(1);
  const within = (most: number): number => most * (2 * uniformFloat64(random) - 1);
  for (let subject = 0; subject < SUBJECTS; subject++) {
    const [id, isPatient, isMale] = [
      `sub-${String(subject + 1).padStart(2, '0')}`,
      subject % 2 === 1,
      subject % 4 >= 2,
    ];
    const years = Math.round(AGES.span * uniformFloat64(random)) + (isPatient ? AGES.patientsOlderBy : 0);
    const shape = {
      scale: 1 + (isMale ? MEN_LARGER_BY : 0) + within(CHANCE.scale),
      shift: [0, 1].map(() => within(CHANCE.shiftMm)),
      bends: [0, 1, 2, 3].map(() => within(CHANCE.bendMm)),
      widening: WIDENING_MM_A_YEAR * years + within(CHANCE.wideningMm),
      atrophy: isPatient ? ATROPHY.depth : 0,
    };
    const { image, labels } = scanOf(GRID, painterOf(shape), id);
    const data = image.data.map((value) => value && Math.max(0, value + within(CHANCE.noise)));
    yield {
      id,
      group: isPatient ? 'patient' : 'control',
      age: AGES.youngest + years,
      sex: isMale ? 'M' : 'F',
      image: { ...image, data },
      labels,
    };
  }
}

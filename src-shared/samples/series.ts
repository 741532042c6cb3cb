// A generated time series and a generated stack, of the head that the sample pairs show.
import { type Grid, createGrid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import {
  type Affine,
  applyAffine,
  diagonal,
  invertAffine,
  subtract,
  timesMatrix,
} from '../../src-solver/image/matrix.js';
import { rotation } from '../../src-solver/image/rotation.js';
import { LESION_CENTRE, TISSUES, paintHead } from './head-anatomy.js';
import { scanOf } from './head.js';

export interface SampleFrames {
  frames: Image[];
  /** For each frame, where a point of the unmoved head lies in it. */
  truth: Affine[];
}

interface SeriesSample {
  title: string;
  description: string;
  along: 'time' | 'sections';
  /** Seconds from one frame to the next, or millimetres from one section to the next. */
  step: number;
  generate(): SampleFrames;
}

const FIELD_MM = 256;
const LESION_RADIUS_MM = 11;
const SECTION_MM = 1;
const FACE_DOWN = 4;

function gridOf(size: number): Grid {
  const spacing = FIELD_MM / size;
  return createGrid([size, size], { spacing: [spacing, spacing], origin: [0, 0].map(() => (spacing - FIELD_MM) / 2) });
}

/** From −1 to 1, with no order to be seen. */
function scatter(seed: number): number {
  return 2 * ((Math.abs(Math.sin(12.9898 * seed + 1)) * 43_758.5453) % 1) - 1;
}

/** The head at height z, placed by `map`. `uptake` brightens its lesion. */
function sliceOf(grid: Grid, map: Affine, z: number, uptake: number, name: string): Image {
  const back = invertAffine(map);
  const lesion = { ...TISSUES.lesion, intensity: TISSUES.lesion.intensity * uptake };
  return scanOf(
    grid,
    (point, paint) => {
      const inHead = [...applyAffine(back, point), z];
      paintHead(inHead, paint);
      paint(lesion, Math.hypot(...subtract(inHead, LESION_CENTRE)) - LESION_RADIUS_MM);
    },
    name,
  ).image;
}

/** The head drifts and nods, and jerks once, while its lesion takes up contrast. */
export function movingHead(count: number = 24, size: number = 128): SampleFrames {
  const truth = Array.from({ length: count }, (_, frame): Affine => {
    const [time, jerk] = [frame / count, frame > 0.6 * count ? 1 : 0];
    return {
      matrix: rotation([0.03 * Math.sin(7 * time) + 0.06 * jerk]),
      offset: [6 * time - 7 * jerk + 0.4 * scatter(frame), 3 * Math.sin(15 * time) + 4 * jerk],
    };
  });
  const uptakeAt = (frame: number): number => 1.1 - 0.6 * Math.exp((-4 * frame) / count);
  return { truth, frames: truth.map((map, frame) => sliceOf(gridOf(size), map, 0, uptakeAt(frame), 'head-series')) };
}

/** Each section is shifted and turned on its slide, and one lies face down. */
export function headSections(count: number = 12, size: number = 160): SampleFrames {
  const truth = Array.from({ length: count }, (_, section): Affine => ({
    matrix: timesMatrix(rotation([0.4 * scatter(3 * section)]), diagonal([section === FACE_DOWN ? -1 : 1, 1])),
    offset: [1, 2].map((axis) => 12 * scatter(3 * section + axis)),
  }));
  const heightOf = (section: number): number => SECTION_MM * (section - count / 2);
  return { truth, frames: truth.map((map, section) => sliceOf(gridOf(size), map, heightOf(section), 1, 'head-stack')) };
}

export const SERIES_SAMPLES = {
  'head-series': {
    title: 'Moving head',
    description: 'A time series, in which a lesion takes up contrast',
    along: 'time',
    step: 2,
    generate: () => movingHead(),
  },
  'head-stack': {
    title: 'Serial sections',
    description: 'A stack of shifted and turned sections, one of them face down',
    along: 'sections',
    step: SECTION_MM,
    generate: () => headSections(),
  },
} satisfies Record<string, SeriesSample>;

export type SeriesSampleName = keyof typeof SERIES_SAMPLES;

export const SERIES_SAMPLE_NAMES = Object.keys(SERIES_SAMPLES) as SeriesSampleName[];

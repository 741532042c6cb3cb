// Two visits of one made-up patient. By the second, the lesion has grown and pushed the tissue around it aside, and
// the head lies a few millimetres elsewhere in the scanner.
import { type Grid, type WorldPoint, createGrid } from '../../src-solver/image/grid.js';
import { type Image, imageFromFunction } from '../../src-solver/image/image.js';
import { type Vector, add, scale, subtract } from '../../src-solver/image/matrix.js';
import { LESION_CENTRE, type Paint, TISSUES, paintHead } from './head-anatomy.js';
import { coverage } from './shapes.js';

export interface HeadPair {
  template: Image;
  reference: Image;
  /** The tissue of every voxel, numbered as in `TISSUES`. */
  templateLabels: Image;
  referenceLabels: Image;
}

interface Visit {
  name: string;
  headCentre: WorldPoint;
  lesionRadiusMm: number;
}

const FIRST_VISIT: Visit = { name: 'first-visit', headCentre: [-2, -2, 0], lesionRadiusMm: 6 };
const SECOND_VISIT: Visit = { name: 'second-visit', headCentre: [3, 2, 0], lesionRadiusMm: 13 };
/** The push of the lesion fades over this distance. */
const PUSH_REACH_MM = 26;

const LABELS = Object.entries(TISSUES).map(([name, { label }]) => ({ id: label, value: label, name }));

function paintVisit([x, y, z = 0]: WorldPoint, { headCentre, lesionRadiusMm }: Visit, paint: Paint): void {
  const offset = subtract(subtract([x, y, z], headCentre), LESION_CENTRE);
  const distance = Math.hypot(...offset);
  const displaced = lesionRadiusMm ** 2 * Math.exp(-((Math.max(0, distance - lesionRadiusMm) / PUSH_REACH_MM) ** 2));
  const healthyDistance = Math.sqrt(Math.max(0, distance ** 2 - 0.8 * displaced));
  paintHead(add(LESION_CENTRE, scale(offset, healthyDistance / (distance || 1))), paint);
  const lobes = 1 + 0.06 * Math.sin(3 * Math.atan2(offset[1], offset[0]) + 1);
  paint(TISSUES.lesion, distance - lesionRadiusMm * lobes);
}

export type Painter = (point: WorldPoint, paint: Paint) => void;

export function scanOf(grid: Grid, painter: Painter, name: string): { image: Image; labels: Image } {
  const edgeWidth = 1.8 * grid.spacing[0];
  const labels: number[] = [];
  const image = imageFromFunction(grid, (point) => {
    let [intensity, label] = [0, 0];
    painter(point, (tissue, distance) => {
      intensity += (tissue.intensity - intensity) * coverage(distance, edgeWidth);
      if (distance < 0) label = tissue.label;
    });
    labels.push(label);
    return intensity;
  });
  return {
    image: { ...image, name },
    labels: { grid, data: Float32Array.from(labels), name: `${name}-labels`, labels: LABELS },
  };
}

function visits(size: Vector, spacing: Vector, prefix: string): HeadPair {
  const grid = createGrid(size, { spacing, origin: size.map((length, axis) => ((1 - length) / 2) * spacing[axis]) });
  const [first, second] = [FIRST_VISIT, SECOND_VISIT].map((visit) =>
    scanOf(grid, (point, paint) => paintVisit(point, visit, paint), `${prefix}-${visit.name}`),
  );
  return {
    template: first.image,
    reference: second.image,
    templateLabels: first.labels,
    referenceLabels: second.labels,
  };
}

/** An axial slice, 240 mm across. */
export function headPair(size: number = 320): HeadPair {
  return visits([size, size], [240 / size, 240 / size], 'head');
}

/** The whole head, with slices a quarter thicker than its pixels are wide. The lesion is on the patient's left. */
export function headVolumePair(pixelMm: number = 2): HeadPair {
  const spacing = [pixelMm, pixelMm, 1.25 * pixelMm];
  const size = [192, 224, 180].map((extent, axis) => Math.round(extent / spacing[axis]));
  return visits(size, spacing, 'head-3d');
}

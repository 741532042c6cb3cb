// The adaptive mesh drawn over its image.
import { createGrid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { type AdaptiveMesh, meshDensity } from '../../src-solver/mesh/adaptive-mesh.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import { pathData } from '../../src-shared/view/lines/paths.js';
import { sampleRaster } from '../../src-shared/view/sampling/raster.js';
import { renderView } from '../../src-shared/view/drawing/render.js';
import { linearSampler } from '../../src-shared/view/sampling/sampling.js';
import type { PlanePoint, Slice } from '../../src-shared/view/slice.js';
import type { RenderedView } from '../../src-shared/view/view.js';
import { MOST_CELLS, type MeshRequest, meshCaution, meshOf, meshSummary } from './image-mesh.js';

/** Stands out on both black and white. */
const LINE_COLOUR = '#f08a24';
/** For each image, in all its kept meshes: about 12 MB. */
const KEPT_CELLS = 2 * MOST_CELLS ** 2;

/** A picture whose world coordinates are the slice's plane coordinates. */
function sliceDensity(density: Image, slice: Slice): Image {
  const { columns: width, rows: height } = slice;
  const spacing = [slice.widthMm / width, slice.heightMm / height];
  const grid = createGrid([width, height], { spacing, origin: spacing.map((step) => step / 2) });
  return { grid, data: sampleRaster({ slice, width, height }, linearSampler(density)), name: density.name };
}

function meshLines({ size: [columns, rows], points }: AdaptiveMesh): PlanePoint[][] {
  const at = (i: number, j: number): PlanePoint => [points[2 * (j * columns + i)], points[2 * (j * columns + i) + 1]];
  const [across, down] = [columns, rows].map((length) => Array.from({ length }, (_, index) => index));
  return [...down.map((j) => across.map((i) => at(i, j))), ...across.map((i) => down.map((j) => at(i, j)))];
}

/** The recent meshes of each open image, the latest last. They go when the image does. */
const recent = new WeakMap<Image, Map<string, AdaptiveMesh>>();

async function sliceMesh(image: Image, slice: Slice, request: MeshRequest, monitor?: Monitor): Promise<AdaptiveMesh> {
  const meshes = recent.get(image) ?? new Map<string, AdaptiveMesh>();
  recent.set(image, meshes);
  const key = JSON.stringify([slice, request.cells, request.density, request.floor]);
  const mesh =
    meshes.get(key) ?? (await meshOf(sliceDensity(meshDensity(image, request).density, slice), request.cells, monitor));
  meshes.delete(key);
  meshes.set(key, mesh);
  let cells = [...meshes.values()].reduce((sum, { masses }) => sum + masses.length, 0);
  for (const [oldest, { masses }] of meshes) {
    if (cells <= KEPT_CELLS) break;
    meshes.delete(oldest);
    cells -= masses.length;
  }
  return mesh;
}

/** Of a volume it shows the mesh of the one slice, since the cut through a 3D mesh has no cells of equal mass. */
export async function adaptiveMeshView(image: Image, request: MeshRequest, monitor?: Monitor): Promise<RenderedView> {
  const { plane, through, cells } = request;
  const view = renderView({ reference: image }, { kind: 'reference', plane, through });
  const mesh = await sliceMesh(image, view.slice, request, monitor);
  const path = pathData(view.slice, meshLines(mesh));
  return {
    ...view,
    title: image.grid.size.length === 3 ? 'Adaptive mesh of this slice' : 'Adaptive mesh',
    shapes: [{ role: 'mesh', path, colour: LINE_COLOUR, width: cells > 48 ? 0.5 : 0.8 }],
    legend: { ...view.legend, note: meshSummary(mesh) },
    caution: meshCaution(mesh),
  };
}

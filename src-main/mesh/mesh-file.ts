import type { Image } from '../../src-solver/image/image.js';
import { type AdaptiveMesh, meshDensity } from '../../src-solver/mesh/adaptive-mesh.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import type { RenderedView } from '../../src-shared/view/view.js';
import { shortFloat } from '../tables/number-text.js';
import { meshVtk } from '../figures/mesh-files.js';
import { type MeshRequest, meshOf, meshSummary } from './image-mesh.js';

/** With each cell's mass, over the mean, as cell data. */
export function adaptiveMeshVtk(mesh: AdaptiveMesh): string {
  const description = `MongeReg adaptive mesh: ${meshSummary(mesh).replaceAll('×', 'x')}`;
  const header = [`CELL_DATA ${mesh.masses.length}`, 'SCALARS relative_mass double 1', 'LOOKUP_TABLE default'];
  return `${meshVtk({ ...mesh, description })}${[...header, ...Array.from(mesh.masses, shortFloat)].join('\n')}\n`;
}

/** What the app exports: its view as a figure, or the mesh of the whole image or volume as VTK. */
export async function adaptiveMeshFile(
  image: Image,
  request: MeshRequest,
  format: 'png' | 'svg' | 'vtk',
  monitor?: Monitor,
  annotated: (view: RenderedView) => RenderedView = (view) => view,
): Promise<string | Buffer> {
  if (format === 'vtk')
    return adaptiveMeshVtk(await meshOf(meshDensity(image, request).density, request.cells, monitor));
  const [{ adaptiveMeshView }, figures] = await Promise.all([
    import('./mesh-view.js'),
    import('../figures/view-files.js'),
  ]);
  const view = annotated(await adaptiveMeshView(image, request, monitor));
  return (format === 'svg' ? figures.renderedSvg : figures.renderedPng)(view, image.name);
}

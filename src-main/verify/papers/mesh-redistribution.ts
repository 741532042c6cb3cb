// Nguyen and Peraire, "Hybridizable discontinuous Galerkin methods for the Monge–Ampère equation".
import { type Image, imageFromFunction } from '../../../src-solver/image/image.js';
import { type AdaptiveMesh, meshDensity } from '../../../src-solver/mesh/adaptive-mesh.js';
import { Cells } from '../../../src-solver/mesh/cells.js';
import { transportedNodes } from '../../../src-solver/mesh/transported-nodes.js';
import { meshOf } from '../../mesh/image-mesh.js';
import { massErrors, quadrilaterals, tangledCount } from '../measure/mesh-audit.js';
import { type Row, type PaperTable, atMost, matchedRow, ownRow } from '../table.js';
import { centredSquare, ringDensity } from '../examples/transport.js';
import { inTurn, largest } from '../measure/transport.js';

const PIXELS = 512;

type Mesher = (density: Image, cells: number) => Promise<Pick<AdaptiveMesh, 'size' | 'points'>>;

/** The control: the nodes where transport puts them, without the steps that give straight-edged cells equal mass. */
const transportAlone: Mesher = async (density, count) => {
  const cells = new Cells([count, count]);
  const inPixels = await transportedNodes(cells, density, {});
  return { size: cells.nodeSize, points: inPixels.map((coordinate) => coordinate / PIXELS - 0.5) };
};

async function ringRows(amplitude: number, cells: number, mesher: Mesher = meshOf): Promise<Row[]> {
  const ring = ringDensity(amplitude);
  const { density } = meshDensity(imageFromFunction(centredSquare(PIXELS), ring), { density: 'raw' });
  const quads = quadrilaterals(await mesher(density, cells));
  const name = `amplitude ${amplitude}, ${cells}² cells`;
  return [
    matchedRow(`${name}, tangled`, tangledCount(quads), 0, atMost(0, '0')),
    ownRow(`${name}, worst mass error (%)`, 100 * largest([massErrors(quads, ring)]), atMost(3)),
  ];
}

export const MESH_TABLE: PaperTable = {
  source: 'mesh-redistribution, Section 3.5',
  title: 'The ring density',
  note: "The mesh is made from a 512² image. Its straight-edged cells are then weighed against the density's formula.",
  async rows(full) {
    return (await inTurn([5, 10, 20], (amplitude) => ringRows(amplitude, full ? 100 : 50))).flat();
  },
  control: { name: 'the transport map without the equalising steps', rows: () => ringRows(20, 50, transportAlone) },
};

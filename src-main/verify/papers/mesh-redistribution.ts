// Nguyen and Peraire, "Hybridizable discontinuous Galerkin methods for the Monge–Ampère equation".
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { meshDensity } from '../../../src-solver/mesh/adaptive-mesh.js';
import { meshOf } from '../../mesh/image-mesh.js';
import { massErrors, quadrilaterals, tangledCount } from '../measure/mesh-audit.js';
import { type Row, type PaperTable, atMost, matchedRow, ownRow } from '../table.js';
import { centredSquare, ringDensity } from '../examples/transport.js';
import { inTurn, largest } from '../measure/transport.js';

async function ringRows(amplitude: number, cells: number, meshed = ringDensity(amplitude)): Promise<Row[]> {
  const ring = ringDensity(amplitude);
  const { density } = meshDensity(imageFromFunction(centredSquare(512), meshed), { density: 'raw' });
  const quads = quadrilaterals(await meshOf(density, cells));
  const name = `amplitude ${amplitude}, ${cells}² cells`;
  return [
    matchedRow(`${name}, tangled`, tangledCount(quads), 0, atMost(0, '0')),
    ownRow(`${name}, worst mass error (%)`, 100 * largest([massErrors(quads, ring)]), null, atMost(3)),
  ];
}

export const MESH_TABLE: PaperTable = {
  source: 'mesh-redistribution, Section 3.5',
  title: 'The ring density',
  note: "The mesh is made from a 512² image. Its straight-edged cells are then weighed against the density's formula.",
  async rows(full) {
    return (await inTurn([5, 10, 20], (amplitude) => ringRows(amplitude, full ? 100 : 50))).flat();
  },
  control: { name: 'a mesh for a ring a fifth too faint', rows: () => ringRows(5, 50, ringDensity(4)) },
};

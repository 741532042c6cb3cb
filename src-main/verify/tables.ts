import { FILTERED_SCHEME_TABLES } from './filtered-scheme.js';
import { MESH_TABLE } from './mesh-redistribution.js';
import { MIXED_SCHEME_TABLES } from './mixed-scheme.js';
import { MONOTONE_3D_TABLE } from './monotone-3d.js';
import { MULTIGRID_TABLES } from './multigrid.js';
import { NO_PINNED_POINT_TABLES } from './no-pinned-point.js';
import type { Table } from './table.js';
import { THESIS_TABLE } from './thesis.js';
import { TRANSPORT_BOUNDARY_TABLES } from './transport-boundary.js';

export const TABLES: readonly Table[] = [
  ...MIXED_SCHEME_TABLES,
  ...MULTIGRID_TABLES,
  ...FILTERED_SCHEME_TABLES,
  THESIS_TABLE,
  ...TRANSPORT_BOUNDARY_TABLES,
  ...NO_PINNED_POINT_TABLES,
  MONOTONE_3D_TABLE,
  MESH_TABLE,
];

export function paperOf({ source }: Table): string {
  return source.split(',')[0];
}

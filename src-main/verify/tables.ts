import { QUADTREE_TABLE } from './papers/adaptive-quadtrees.js';
import { GALERKIN_1D_TABLES } from './papers/discontinuous-galerkin-1d.js';
import { FILTERED_IN_TIME_TABLES } from './papers/filtered-in-time.js';
import { FILTERED_SCHEME_TABLES } from './papers/filtered-scheme.js';
import { HYBRIDIZABLE_TABLE } from './papers/hybridizable.js';
import { LAGRANGIAN_GRAPH_TABLE } from './papers/lagrangian-graphs.js';
import { LEAST_SQUARES_TABLE } from './papers/least-squares.js';
import { MESH_TABLE } from './papers/mesh-redistribution.js';
import { MIXED_SCHEME_TABLES } from './papers/mixed-scheme.js';
import { MOMENT_TABLES } from './papers/moment-stabilisation.js';
import { MONOTONE_3D_TABLE } from './papers/monotone-3d.js';
import { MULTIGRID_TABLES } from './papers/multigrid.js';
import { NARROW_STENCIL_TABLE } from './papers/narrow-stencil.js';
import { NO_PINNED_POINT_TABLES } from './papers/no-pinned-point.js';
import { POINT_CLOUD_TABLE } from './papers/point-clouds.js';
import { QUADRATURE_TABLE } from './papers/quadrature.js';
import { REDUCED_BASIS_TABLES } from './papers/reduced-basis.js';
import { SEMI_LAGRANGIAN_TABLE } from './papers/semi-lagrangian.js';
import { SPHERE_TABLE } from './papers/sphere.js';
import type { PaperTable } from './table.js';
import { THESIS_TABLE } from './papers/thesis.js';
import { TRANSPORT_BOUNDARY_TABLES } from './papers/transport-boundary.js';
import { WIDE_STENCIL_TABLES } from './papers/wide-stencil-multigrid.js';

export const TABLES: readonly PaperTable[] = [
  ...MIXED_SCHEME_TABLES,
  ...MULTIGRID_TABLES,
  ...FILTERED_SCHEME_TABLES,
  THESIS_TABLE,
  ...TRANSPORT_BOUNDARY_TABLES,
  ...REDUCED_BASIS_TABLES,
  ...NO_PINNED_POINT_TABLES,
  MONOTONE_3D_TABLE,
  MESH_TABLE,
  HYBRIDIZABLE_TABLE,
  QUADRATURE_TABLE,
  NARROW_STENCIL_TABLE,
  ...MOMENT_TABLES,
  ...GALERKIN_1D_TABLES,
  ...WIDE_STENCIL_TABLES,
  ...FILTERED_IN_TIME_TABLES,
  SEMI_LAGRANGIAN_TABLE,
  POINT_CLOUD_TABLE,
  QUADTREE_TABLE,
  LAGRANGIAN_GRAPH_TABLE,
  SPHERE_TABLE,
  LEAST_SQUARES_TABLE,
];

export function paperOf({ source }: PaperTable): string {
  return source.split(',')[0];
}

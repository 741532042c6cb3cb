// Names every export of this release, and prints what the package makes of the result folders beside it.
import * as main from 'mongereg';
import * as pde from 'mongereg/pde';

export type {
  ApplyOptions, Boundary, ComposeOptions, DirichletIteration, DirichletOptions, DirichletProblem, DirichletSolution,
  DisplacementField, ExportFormat, FilterOptions, Grid, Image, Lattice, MultigridName, NodeOperator, PlaneFunction,
  Progress, Rectangle, RegisterOptions, RegistrationOptions, Report, Result, Scheme, Transform, TransformInput,
  UndistortOptions, Warning, WideOptions, WorldPoint
} from 'mongereg';
export type {
  BellmanProblem, BellmanSolution, Coefficients, Convergence, ConvexDomain, ConvexEnvelopeProblem, ConvexSet,
  Coordinates, Densities, Derivatives, EigenvalueProblem, EllipticProblem, EvolvingIntervalProblem,
  FilteredBellmanOptions, FilteredBellmanSolution, GridSolution, HamiltonJacobiOptions, HamiltonJacobiProblem,
  HybridizableOptions, HybridizableSolution, IntervalOptions, IntervalProblem, IntervalSolution, IterationLimits,
  LagrangianGraph, LagrangianGraphOptions, LagrangianGraphProblem, LeastSquaresOptions, LeastSquaresSolution,
  LineDerivatives, MaskDomainOptions, MeshOptions, MongeAmpereProblem, NarrowStencilOptions, NodalSolution, NodeMap,
  PointCloudOptions, PointValues, PucciProblem, QuadratureOptions, QuadtreeOptions, QuadtreeSolution,
  RectangleTransport, RectangleTransportOptions, Redistribution, RedistributionOptions, RedistributionProblem,
  ReducedBasis, ReducedTransport, SemiLagrangianOptions, SphereCost, SphereFunction, SphereOptions, SphereProblem,
  SphereTransport, TilingName, TrainingOptions, TransportFamily, TransportGeometry, TriangleMesh
} from 'mongereg/pde';
export type {
  Boundary as PdeBoundary, DirichletIteration as PdeDirichletIteration, DirichletOptions as PdeDirichletOptions,
  DirichletProblem as PdeDirichletProblem, DirichletSolution as PdeDirichletSolution, FilterOptions as
  PdeFilterOptions, Lattice as PdeLattice, MultigridName as PdeMultigridName, NodeOperator as PdeNodeOperator,
  PlaneFunction as PdePlaneFunction, Rectangle as PdeRectangle, Scheme as PdeScheme, WideOptions as PdeWideOptions
} from 'mongereg/pde';

const exported = [
  main.CancelledError, main.InputError, main.applyToImage, main.applyToPoints, main.compose, main.createGrid,
  main.exportResult, main.filteredScheme, main.mixedScheme, main.readImage, main.readResult, main.register,
  main.solveDirichlet, main.undistortImage, main.wideScheme, main.writeImage, main.writeResult, pde.InputError,
  pde.discDomain, pde.ellipseDomain, pde.evolveInterval, pde.filteredScheme, pde.maskDomain, pde.mixedScheme,
  pde.polygonDomain, pde.rectangleDomain, pde.rectangleMesh, pde.segment, pde.solveBellman, pde.solveBellmanFiltered,
  pde.solveByQuadrature, pde.solveDirichlet, pde.solveHamiltonJacobi, pde.solveHybridizable, pde.solveInterval,
  pde.solveLagrangianGraph, pde.solveLeastSquares, pde.solveNarrowStencil, pde.solvePointCloud, pde.solveQuadtree,
  pde.solveRectangleTransport, pde.solveRedistribution, pde.solveSemiLagrangian, pde.solveSphereTransport,
  pde.trainReducedBasis, pde.triangulate, pde.wideScheme
];

/** The manual's examples. They are compiled, not run. */
export const examples = [
  async () => {
    const { discDomain, solveByQuadrature } = pde;

    // det D²u = 1 in the unit disc, u = 0 on the circle.
    const { points, u, converged } = solveByQuadrature({ domain: discDomain(), f: () => 1, g: () => 0 }, { spacing: 0.05 });
    console.log(converged, points[0], points[1], u[0]); // u[k] is the value at (points[2k], points[2k + 1])
  },
  async () => {
    const domain = pde.polygonDomain([
      [0, 0],
      [1, 0],
      [1.2, 0.7],
      [0.3, 1],
    ]);
    const problem = { domain, f: () => 4, g: (x: number, y: number) => x * x + y * y };

    pde.solveSemiLagrangian({ ...problem, domain: pde.triangulate(domain, 0.1) });
    pde.solveLeastSquares(problem, { spacing: 0.1 });
    pde.solvePointCloud({ domain, obstacle: (x, y) => Math.cos(6 * x) + y * y }, { spacing: 0.05 }); // a convex envelope
    pde.solveQuadtree(problem, { spacing: 0.1, spacingAt: (x, y) => 0.02 + 0.2 * Math.hypot(x, y) });

    const smooth = pde.solveHybridizable(problem, { spacing: 0.2, degree: 3 });
    console.log(smooth.at(0.5, 0.5)); // u = 0.5, gradient = [1, 1], hessian = [2, 0, 2]

    const { map } = pde.solveRedistribution({ domain: { x: [0, 1], y: [0, 1] }, density: (x) => 1 + 3 * x }, { cells: 8 });
    console.log(map(0.2, 0.5)); // [0.333, 0.5]: a fifth of the mass lies left of x = 1/3
  },
  async () => {
    const { readImage } = main;
    const { maskDomain, solveLagrangianGraph } = pde;

    const domain = maskDomain(await readImage('before.nii.gz'));
    const target = maskDomain(await readImage('after.nii.gz'));
    const graph = solveLagrangianGraph({ domain, target }, { spacing: 2 }); // in mm, as the masks are

    console.log(graph.converged, graph.map(70, 50)); // where this point of the first mask lies in the second
    console.log(graph.overshoot); // how far the outline lands outside the second mask, in mm
  },
  async () => {
    const { solveSphereTransport } = pde;

    const patchAt = (angle: number) => (x: number, y: number) =>
      1 + 3 * Math.exp(4 * (x * Math.cos(angle) + y * Math.sin(angle) - 1));
    const transport = solveSphereTransport({ source: patchAt(0), target: patchAt(0.5) }, { points: 1000 });

    console.log(transport.converged, transport.imbalance);
    console.log(transport.map(1, 0, 0)); // where the first patch's peak goes
  },
  async () => {
    const { solveHamiltonJacobi, solveInterval, solveNarrowStencil } = pde;

    const square = { domain: { x: [0, 1], y: [0, 1] }, cells: 32, g: () => 0 } as const;
    solveNarrowStencil({ ...square, F: ({ uxx, uyy }) => Math.max(-uxx - uyy, -2 * uxx - uyy) - 1 });
    solveHamiltonJacobi({ ...square, H: ({ ux, uy }) => Math.hypot(ux, uy) - 1 }); // the distance to the walls

    const line = solveInterval({ domain: [0, 1], cells: 8, ends: [0, 0.5], F: ({ uxx }) => 1 - uxx ** 2 }, { moment: 10 });
    console.log(line.valueAt(0.5)); // 0.125, on the convex root
  },
  async () => {
    const { solveBellmanFiltered } = pde;

    // A butterfly spread, priced under the worse of two volatilities.
    return solveBellmanFiltered(
      {
        domain: [[50, 150]],
        cells: 200,
        controls: [0.15, 0.25],
        coefficients: (volatility, [x]) => ({ sigma: [[volatility * x]], drift: [0.1 * x], growth: -0.1 }),
        initial: ([x]) => Math.max(0, 10 - Math.abs(x - 100)),
        boundary: () => 0,
        duration: 0.25,
        steps: 50,
      },
      { width: 25 },
    );
  },
  async () => {
    const { trainReducedBasis } = pde;

    const unit = { x: [0, 1], y: [0, 1] } as const;
    const densities = ([centre]: readonly number[]) => ({
      source: () => 1,
      target: (x: number, y: number) => 1 + Math.exp(-20 * ((x - centre) ** 2 + (y - 0.5) ** 2)),
    });
    const training = Array.from({ length: 11 }, (_, k) => [0.3 + 0.04 * k]);
    const basis = trainReducedBasis({ domain: unit, onto: unit, cells: 32, densities }, { training, size: 6 });

    const member = basis.solve([0.47]); // its cost does not depend on the grid
    console.log(member.residual(), basis.trainingResidual, member.map().x);
  },
];

const sum = (values: Float32Array): number => values.reduce((total, value) => total + Math.abs(value), 0);
const quiet = { onWarning(): void {} };

function measure(result: main.Result, template: main.Image): unknown {
  const { transform, report, jacobian } = result;
  const { origin, spacing, size } = transform.forward.grid;
  const point = origin.map((start, axis) => start + 0.4 * spacing[axis] * size[axis] * transform.forward.grid.direction[axis][axis]);
  const maps = ['warped', 'transported', 'doubt', 'change', 'shift', 'fieldmap', 'corrected', 'corrected-template', 'corrected-reference'] as const;
  return {
    method: report.method,
    converged: report.converged,
    figures: [report.wasserstein, report.massRatio, report.largestDisplacement, report.foldedShare, ...report.translation],
    changes: report.changes?.map(({ size, amount, peak }) => [size, amount, ...peak]),
    global: [...transform.global.matrix.flat(), ...transform.global.offset],
    fields: [...transform.forward.components, ...transform.inverse().components, jacobian.data].map(sum),
    maps: Object.fromEntries(maps.flatMap((name) => (result[name] ? [[name, sum(result[name]().data)]] : []))),
    points: [...main.applyToPoints(result, [point], 'reference'), ...main.applyToPoints(result, [point], 'template')],
    carried: sum(main.applyToImage(result, template, { conserveMass: true, ...quiet }).data),
  };
}

const answers: Record<string, unknown> = { exported: exported.map((value) => typeof value) };
for (const method of ['transport', 'anatomical', 'change', 'distortion', 'affine', 'rigid', 'composed']) {
  const result = await main.readResult(`stored/${method}`);
  answers[method] = measure(result, (await result.pair()).template);
}

const distortion = await main.readResult('stored/distortion');
const undistorting: main.UndistortOptions = { interpolation: 'linear', ...quiet };
answers.undistorted = sum((await main.undistortImage(distortion, (await distortion.pair()).template, 'template', undistorting)).data);

const rigid = await main.readResult('stored/rigid');
const { template, reference } = await rigid.pair();
const links: main.TransformInput[] = [{ matrix: [[1, 0], [0, 1]], offset: [1, 2] }, { inverseOf: rigid }, 'stored/anatomical'];
const composing: main.ComposeOptions = { check: false, threads: 1 };
const joined = await main.compose(links, template, reference, composing);
answers.joined = main.applyToPoints(joined, [[10, 20]], 'reference');
answers.links = joined.transform.chain?.slice(0, 2).map(({ kind }) => kind);
await main.writeResult('joined', joined, { save: ['displacement', 'inputs'] });
answers.reopened = (await main.readResult('joined')).transform.forward.components.map(sum);

const options: main.RegisterOptions[] = [
  { method: 'anatomical', model: 'smooth', stiffness: 2, check: false, initial: rigid },
  { method: 'change', reach: 5, ignoreCalibration: true },
  { method: 'transport', prealign: 'anatomical', boundary: 'neumann', check: false },
];
answers.solved = [];
for (const given of options) (answers.solved as string[]).push((await main.register(template, reference, { ...given, threads: 1 })).report.method);
export const distortionOptions: main.RegisterOptions = { method: 'distortion', axis: 'j', readout: 0.05, positive: 'reference' };

console.log(JSON.stringify(answers));

// The report of a run: what its method found, and the figures and warnings that every result has.
import { mapFigures } from '../../contract/map-figures.js';
import type { Method } from '../../contract/method.js';
import type { RegistrationOptions } from '../../contract/options.js';
import type { Monitor, Report, Warning } from '../../contract/registration.js';
import type { Solution } from '../../contract/solve.js';
import type { Grid } from '../../image/grid.js';
import { startOf, summariseChain } from '../../initial/initial.js';
import { withScope } from '../../kernels/memory.js';
import { enlargedFigures } from '../../large/enlarge.js';
import { ROLES, massFigures, measureMasses, scaleInReport } from '../../mass/masses.js';
import { methodOf } from '../../methods/catalogue.js';
import type { WorkingPair } from './working-pair.js';

/** What makes a result unfit to use. These come before all other warnings. */
function failureWarnings(
  method: Method,
  { options, converged, residual, foldedShare }: Omit<Report, 'warnings'>,
): Warning[] {
  const warnings: Warning[] = [];
  const { message: suggestion, remedy } = method.presentation.remedy?.(options) ?? {};
  const advice = suggestion ? ` ${suggestion}` : '';
  if (!converged) {
    const how = method.options.tolerance
      ? `: the residual is ${residual.toExponential(1)}, above the tolerance of ${options.tolerance}`
      : '';
    const message = `The solve did not converge${how}. This is the best result found; do not rely on it.${advice}`;
    warnings.push({ code: 'not-converged', message, remedy });
  }
  if (foldedShare > 0) {
    const message =
      `The map folds at ${Number((100 * foldedShare).toPrecision(2))}% of the reference. It has no inverse there, and ` +
      `volume changes there mean nothing.${advice}`;
    warnings.push({ code: 'folded', message, remedy });
  }
  return warnings;
}

/** `grid` is the reference's own, which is finer than the working pair's if that was reduced. */
export async function reportOn(
  { transform, findings, massReading }: Solution,
  { pair, sizes, warnings: reduced }: WorkingPair,
  options: RegistrationOptions,
  grid: Grid,
  monitor: Monitor,
): Promise<Report> {
  const { options: chosen, warnings, ...own } = findings;
  const measured = withScope((scope) => {
    const known = massReading && (() => ROLES.map((role) => scaleInReport(massReading, role, pair[role])));
    const masses = measureMasses(scope, pair, options.density, known);
    return { ...mapFigures(transform, masses.reference.image), ...massFigures(masses) };
  });
  const [{ density }, start] = [measured, startOf(pair)];
  const figures = {
    method: options.method,
    options: {
      ...options,
      density: density.template === density.reference ? density.template : options.density,
      similarity: own.similarity?.measure ?? options.similarity,
      ...chosen,
    },
    ...measured,
    ...own,
    ...(sizes && (await enlargedFigures(transform, grid, monitor))),
    ...(start && { chain: summariseChain(pair.initial!, start.global) }),
  };
  const coarser = warnings.some(({ code }) => code === 'coarser-grid') ? [] : reduced;
  return { ...figures, warnings: [...failureWarnings(methodOf(options.method), figures), ...warnings, ...coarser] };
}

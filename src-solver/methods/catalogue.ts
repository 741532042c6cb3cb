// The listed methods and their maps, for all that serves every method alike.
import { InputError } from '../support/errors.js';
import { type AnyMapName, JACOBIAN, type NamedMap, WARPED } from '../contract/maps.js';
import type { Method, Traits } from '../contract/method.js';
import type { MethodName, RegistrationOptions } from '../contract/options.js';
import type { Presentation } from '../contract/presentation.js';
import type { Report } from '../contract/registration.js';
import { composed } from './composed/description.js';
import { METHODS } from './list.js';

/** The maps that only some results have. */
export const METHOD_MAPS: readonly NamedMap[] = [...new Set(METHODS.flatMap(({ maps }) => maps))];

export const NAMED_MAPS: readonly NamedMap<AnyMapName>[] = [WARPED, ...METHOD_MAPS, JACOBIAN];

export function methodOf(name: MethodName): Method {
  const method = [...METHODS, composed].find((candidate) => candidate.name === name);
  if (!method) throw new InputError(`This MongeReg has no method "${name}". Update MongeReg.`);
  return method;
}

export function presentationOf(name: MethodName): Presentation {
  return methodOf(name).presentation;
}

/** Of the method's own map. For a result, ask `traitsOfResult`. */
export function traitsOf(options: RegistrationOptions): Traits {
  return methodOf(options.method).traits(options);
}

const WIDER_MODELS: Traits['global'][] = ['Translation', 'Rigid', 'Affine'];

/** Of the whole map: a rigid run that started from a deformation deforms. */
export function traitsOfResult({ options, chain }: Pick<Report, 'options' | 'chain'>): Traits {
  const own = traitsOf(options);
  if (!chain) return own;
  return {
    ...own,
    global: WIDER_MODELS.findLast((model) => model === own.global || model === chain.global)!,
    deforms: own.deforms || chain.deforms,
    conservesMass: own.conservesMass || chain.conservesMass,
  };
}

/** Whether a run found the map, rather than `compose` joining given ones. */
export function wasSolved({ method }: Pick<Report, 'method'>): boolean {
  return method !== composed.name;
}

/** Whether a result could be checked, and has not been. */
export function isCheckable(report: Report): boolean {
  const tried = report.doubtfulShare !== undefined || report.warnings.some(({ code }) => code === 'not-checked');
  return !tried && traitsOfResult(report).deforms;
}

/** Whether its options also ask for that. */
export function awaitsCheck(report: Report): boolean {
  return report.options.check === true && isCheckable(report);
}

// The design of the linear model that is fitted at every voxel, as orthonormal columns.
import { type Vector, dot, scale, subtract } from '../../../image/matrix.js';
import { InputError } from '../../../support/errors.js';
import { type Contrast, type Variable, type Variables, columnsOf, mean, valuesAt } from './variables.js';

type Sets = readonly (readonly number[])[];

export interface LinearModel {
  contrast: Contrast;
  /** The scans whose mean is each row of the model. */
  rows: Sets;
  /** The rows that share an intercept: all of them, or each subject's. Every column sums to 0 in each block. */
  blocks: Sets;
  covariates: Vector[];
  /** What the intercepts and the covariates leave of the tested variable, and its length before it was made 1. */
  tested: Vector;
  testedLength: number;
  degreesOfFreedom: number;
  /** The share of the tested variable's variance that the covariates explain. */
  confounded: number;
  /** Covariates that never change within a subject, so that the subjects' intercepts already allow for them. */
  absorbed: string[];
  /** In how many subjects the tested variable changes. */
  changing: number;
}

/** A column is a combination of others if they leave less than this share of its length. */
const DEPENDENT = 1e-7;
/** A few rescans in a cross-sectional study must not turn it into a study of those few. A treated arm may be a third. */
const CHANGING_SHARE = 0.25;

function lengthOf(column: Vector): number {
  return Math.sqrt(dot(column, column));
}

export function centred(column: Vector, blocks: Sets): Vector {
  const result = [...column];
  for (const block of blocks) {
    // From the first value, so that a constant becomes exactly 0.
    const offsets = block.map((row) => column[row] - column[block[0]]);
    const centre = mean(offsets);
    block.forEach((row, at) => (result[row] = offsets[at] - centre));
  }
  return result;
}

export function residualOf(column: Vector, basis: readonly Vector[]): Vector {
  return basis.reduce((rest, unit) => subtract(rest, scale(unit, dot(rest, unit))), column);
}

/** Gram–Schmidt. Returns what is new in the columns, as unit vectors at right angles to the basis and to each other. */
export function newDirections(columns: readonly Vector[], basis: readonly Vector[] = []): Vector[] {
  const all = [...basis];
  for (const column of columns) {
    const rest = residualOf(residualOf(column, all), all);
    if (lengthOf(rest) > DEPENDENT * lengthOf(column)) all.push(scale(rest, 1 / lengthOf(rest)));
  }
  return all.slice(basis.length);
}

function refuse(cause: string): never {
  throw new InputError(`The model cannot be estimated: ${cause}.`);
}

function namesOf(variables: readonly Variable[]): string {
  return new Intl.ListFormat('en-GB').format(variables.map(({ name }) => name));
}

export function linearModel({ tested, covariates, subjects, contrast: chosen }: Variables): LinearModel {
  const changing = subjects.filter((scans) => new Set(valuesAt(tested.values, scans)).size > 1).length;
  const contrast = chosen ?? (changing >= CHANGING_SHARE * subjects.length ? 'within' : 'between');
  const isWithin = contrast === 'within';
  const rows = isWithin ? tested.values.map((_, scan) => [scan]) : subjects;
  const blocks = isWithin ? subjects : [rows.map((_, row) => row)];
  const inRows = (variable: Variable): Vector[] =>
    columnsOf(variable)
      .map((column) => rows.map((scans) => mean(valuesAt(column, scans))))
      .map((column) => ({ varying: centred(column, blocks), length: lengthOf(column) }))
      .filter(({ varying, length }) => lengthOf(varying) > Number.EPSILON * rows.length * length)
      .map(({ varying }) => varying);

  const [variable] = inRows(tested);
  if (!variable) refuse(`${tested.name} ${isWithin ? 'changes within no subject' : 'is the same for every subject'}`);
  const varying = covariates.filter((covariate) => inRows(covariate).length > 0);
  const constant = covariates.filter((covariate) => !varying.includes(covariate));
  if (constant.length > 0 && !isWithin) refuse(`every subject has the same ${namesOf(constant)}. Do not adjust for it`);
  const terms = blocks.length + 1 + varying.flatMap(inRows).length;
  if (rows.length <= terms) {
    const many = covariates.find(({ groups }) => groups && groups.length > rows.length / 2);
    const hint = many ? `. ${many.name} was read as ${many.groups!.length} groups, such as "${many.groups![0]}"` : '';
    refuse(`it has ${terms} terms, and only ${rows.length} ${isWithin ? 'scans' : 'subjects'}${hint}`);
  }

  const where = isWithin ? 'within subjects, ' : '';
  const basis: Vector[] = [];
  for (const [position, covariate] of varying.entries()) {
    const added = newDirections(inRows(covariate), basis);
    const earlier = namesOf(varying.slice(0, position));
    if (added.length === 0) refuse(`${where}${covariate.name} follows from ${earlier}. Do not adjust for it`);
    basis.push(...added);
  }
  const [direction] = newDirections([variable], basis);
  if (!direction) {
    const alone = varying.filter((one) => newDirections([variable], newDirections(inRows(one))).length === 0);
    const culprits = namesOf(alone.length > 0 ? alone : varying);
    refuse(`${where}${tested.name} follows from ${culprits}, so their effects cannot be told apart`);
  }
  const testedLength = dot(variable, direction);
  return {
    contrast,
    rows,
    blocks,
    covariates: basis,
    tested: direction,
    testedLength,
    degreesOfFreedom: rows.length - blocks.length - basis.length - 1,
    confounded: 1 - (testedLength / lengthOf(variable)) ** 2,
    absorbed: constant.map(({ name }) => name),
    changing,
  };
}

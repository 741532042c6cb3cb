// From a table and a question to the scans that count and their variables.
import { listed } from '../../src-shared/cohort/wording.js';
import type { Question } from '../../src-shared/protocol/stats.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { Variable, Variables } from '../../src-solver/workflows/morphometry/model/variables.js';
import { type Table, findTable, headerKey, missingColumns } from '../tables/read-table.js';
import { readTextFile } from '../tables/text-file.js';
import {
  findColumn,
  groupKey,
  groupsIn,
  holdsNumbers,
  isMissing,
  readGroups,
  readNumeric,
  withRows,
} from './columns.js';
import type { LeftOut } from './left-out.js';
import { ID_COLUMNS, type Match, matchRows } from './match-rows.js';

/** A scan of the folder, and why it cannot count, if it cannot. */
export interface ListedScan {
  id: string;
  obstacle?: string;
}

export interface Design {
  ids: string[];
  variables: Variables;
  leftOut: LeftOut;
  notes: string[];
  /** Of what looks like a slip in the table. */
  warnings: string[];
}

/** A value this many times the others' range away from them is a code such as −999, or a slip. */
const FAR_OUT = 5;
const SUBJECT_HEADER = /^(subject|participant|patient|animal)([ _-]?id)?$/;

export async function readSubjectTable(path: string, encoding?: string): Promise<Table> {
  const file = await readTextFile(path, encoding);
  const table = findTable(file, (keys) => keys.length > 1 && ID_COLUMNS.some((name) => keys.includes(name)));
  if (!table) throw missingColumns(file, ['id', 'the variables']);
  return table;
}

function farValues({ name, values }: Variable, ids: readonly string[]): string[] {
  const distinct = [...new Set(values)].toSorted((a, b) => a - b);
  if (distinct.length < 5) return [];
  return [distinct, distinct.toReversed()].flatMap(([far, next, ...rest]) => {
    if (Math.abs(far - next) <= FAR_OUT * Math.abs(next - rest.at(-1)!)) return [];
    const own = ids.filter((_, scan) => values[scan] === far);
    return `${name} is ${far} for ${listed(own)}, far from all other values. If that means "missing", empty the cell.`;
  });
}

/** A group of one is fitted exactly, which leaves its scan out in all but name. It is often a misspelling. */
function loneGroups({ name, values, groups = [] }: Variable, ids: readonly string[]): string[] {
  const lone = [...groups.keys()].filter((group) => values.indexOf(group) === values.lastIndexOf(group));
  const named = lone.map((group) => `${ids[values.indexOf(group)]} ("${groups[group]}")`);
  return lone.length > 0 ? [`A scan whose ${name} no other has says nothing about the effect: ${listed(named)}.`] : [];
}

function unnamedRepeats(table: Table): string[] {
  const column = table.columns.findIndex((name) => SUBJECT_HEADER.test(headerKey(name)));
  if (column < 0) return [];
  const [filled, subjects] = [table.rows.filter((row) => !isMissing(row[column])), groupsIn(table, column)];
  // Two values are more likely "yes" and "no".
  if (subjects.length === filled.length || subjects.length <= 2) return [];
  const name = table.columns[column];
  return [
    `The column ${name} repeats values, yet every scan counts as another subject. For repeated scans, add --subject ${name}.`,
  ];
}

function chosenGroups(table: Table, column: number, groups: readonly string[]): string[] {
  const known = groupsIn(table, column);
  if (groups.length !== 2 || groupKey(groups[0]) === groupKey(groups[1]))
    throw new InputError('--groups takes two different groups, such as control,patient.');
  return groups.map((name) => {
    const found = known.find((group) => groupKey(group) === groupKey(name));
    if (found === undefined)
      throw new InputError(`${table.columns[column]} has no group "${name}". It has ${listed(known)}.`);
    return found;
  });
}

function checkTested({ name, groups, values }: Variable, subjects: Variables['subjects']): void {
  if (!groups) return;
  if (groups.length !== 2) {
    const remedy = groups.length > 2 ? ' Choose two with --groups FIRST,SECOND.' : '';
    throw new InputError(
      `To be tested, ${name} must hold numbers or two groups. Among the scans it has ${listed(groups)}.${remedy}`,
    );
  }
  const lone = groups.find(
    (_, group) => subjects.filter((scans) => scans.some((scan) => values[scan] === group)).length < 2,
  );
  if (lone) throw new InputError(`The model cannot be estimated: only one subject has the ${name} "${lone}".`);
}

export function readDesign(table: Table, scans: readonly ListedScan[], question: Question): Design {
  const columnsOf = (names: readonly string[] = []): number[] => names.map((name) => findColumn(table, name));
  const terms = columnsOf([question.test, ...(question.adjust ?? [])]);
  const used = [...terms, ...columnsOf(question.subject === undefined ? [] : [question.subject])];
  const twice = used.find((column, at) => used.indexOf(column) < at);
  if (twice !== undefined) throw new InputError(`The model cannot be estimated: it has ${table.columns[twice]} twice.`);
  const compared = question.groups && chosenGroups(table, terms[0], question.groups);
  const categorical = [...columnsOf(question.categorical), ...(compared ? [terms[0]] : [])];

  const { matches, leftOut, notes } = matchRows(
    table,
    scans.map(({ id }) => id),
  );
  const obstacles = new Map(scans.map(({ id, obstacle }) => [id, obstacle]));
  const obstacleTo = ({ id, row }: Match): string | undefined => {
    const empty = used.filter((column) => isMissing(table.rows[row][column])).map((column) => table.columns[column]);
    if (empty.length > 0) return `with no value for ${empty.join(' or ')}`;
    const isOther = compared?.every((name) => groupKey(name) !== groupKey(table.rows[row][terms[0]]));
    return isOther ? 'in neither of the two groups' : obstacles.get(id);
  };
  const kept = matches.filter((match) => !obstacleTo(match));
  leftOut.push(...matches.filter(obstacleTo).map((match) => ({ id: match.id, reason: obstacleTo(match)! })));
  if (kept.length === 0)
    throw new InputError(`No scan is left to test. ${matches[0].id}, for one, is left out ${obstacleTo(matches[0])}.`);

  const [ids, own] = [
    kept.map(({ id }) => id),
    withRows(
      table,
      kept.map(({ row }) => row),
    ),
  ];
  const numeric = terms.filter((column) => !categorical.includes(column) && holdsNumbers(own, column));
  const numbers = readNumeric(own, numeric);
  const [tested, ...covariates] = used.map(
    (column, at) =>
      numbers[numeric.indexOf(column)] ?? readGroups(own, column, (at === 0 && compared) || groupsIn(table, column)),
  );
  const subjectOf = used.length > terms.length ? covariates.pop()!.values : ids.map((_, scan) => scan);
  const subjects = [...new Set(subjectOf)].map((subject) =>
    [...ids.keys()].filter((scan) => subjectOf[scan] === subject),
  );
  checkTested(tested, subjects);
  const warnings = [
    ...table.warnings,
    ...numbers.flatMap((variable) => farValues(variable, ids)),
    ...covariates.flatMap((variable) => loneGroups(variable, ids)),
    ...(question.subject === undefined ? unnamedRepeats(own) : []),
  ];
  const variables = { tested: { ...tested, unit: question.unit }, covariates, subjects, contrast: question.contrast };
  return { ids, variables, leftOut, notes, warnings };
}

// What a dropped file can be used for. A new use needs a line here, a rule in guess-uses.ts and an opener in receive.ts.
import type { FileKind, FoundFile } from '../../src-shared/protocol/survey.js';

const PICTURES = ['image', 'labels', 'mask'] as const;

export const USES = {
  template: { label: 'Template', kinds: PICTURES },
  reference: { label: 'Reference', kinds: PICTURES },
  templateLabels: { label: 'Template labels', kinds: PICTURES },
  referenceLabels: { label: 'Reference labels', kinds: PICTURES },
  templateMask: { label: 'Template mask', kinds: PICTURES },
  referenceMask: { label: 'Reference mask', kinds: PICTURES },
  templatePoints: { label: 'Template points', kinds: ['points'] },
  referencePoints: { label: 'Reference points', kinds: ['points'] },
  subject: { label: 'Subject of the cohort', kinds: PICTURES, isRepeatable: true },
  subjectLabels: { label: 'A subject’s labels', kinds: PICTURES, isRepeatable: true },
  subjectMask: { label: 'A subject’s mask', kinds: PICTURES, isRepeatable: true },
  cohortReference: { label: 'Reference of the cohort', kinds: PICTURES },
  frame: { label: 'Frames or sections', kinds: PICTURES, isRepeatable: true },
  manifest: { label: 'Manifest of the cohort', kinds: ['manifest'] },
  variables: { label: 'Subjects’ variables', kinds: ['variables', 'manifest', 'points'] },
  cohort: { label: 'Results of a cohort', kinds: ['cohort'] },
  result: { label: 'Result', kinds: ['result'] },
  project: { label: 'Project', kinds: ['project'] },
  transform: { label: 'Transform', kinds: ['transform', 'result', 'image', 'points', 'unknown'], isRepeatable: true },
} satisfies Record<string, UseDescription>;

interface UseDescription {
  label: string;
  kinds: readonly FileKind[];
  /** Whether several files of one drop can have it. */
  isRepeatable?: boolean;
}

export type Use = keyof typeof USES;

/** A file without a use is left out. */
export interface PlacedFile extends FoundFile {
  use?: Use;
}

const described = Object.entries(USES) as [Use, UseDescription][];

export function usesOf({ kind }: FoundFile): Use[] {
  return described.filter(([, { kinds }]) => kinds.includes(kind)).map(([use]) => use);
}

export function usedAs(files: readonly PlacedFile[], use: Use): PlacedFile[] {
  return files.filter((file) => file.use === use);
}

/** Why the files cannot be opened with these uses. */
export function objectionTo(
  files: readonly PlacedFile[],
  open: { template: boolean; reference: boolean },
): string | undefined {
  const repeated = described.find(([use, { isRepeatable }]) => !isRepeatable && usedAs(files, use).length > 1);
  if (repeated) return `Only one file can be the ${repeated[1].label.toLowerCase()}.`;
  const used = files.filter(({ use }) => use);
  if (used.length === 0) return 'Choose what to open.';
  if (used.length > 1 && usedAs(files, 'project').length > 0) return 'A project is opened by itself.';
  for (const space of ['template', 'reference'] as const) {
    const isThere = open[space] || used.some(({ use }) => use === space || use === 'result');
    const needy = used.find(({ use }) => use === 'transform' || use?.startsWith(space));
    if (needy && !isThere) return `${needy.path} needs a ${space} to go with.`;
  }
  return undefined;
}

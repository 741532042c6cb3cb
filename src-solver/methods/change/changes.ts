// The list of changes that a result holds. The page imports this.
import type { Change, Spot } from '../../contract/method-reports.js';
import type { Report } from '../../contract/registration.js';

/** One for each change, in the list's order. Null where the user has not decided. */
export type Decisions = readonly (NonNullable<Change['decision']> | null)[];

export function decisionsOf({ changes = [] }: Report): Decisions {
  return changes.map(({ decision }) => decision ?? null);
}

export function withDecisions(report: Report, decisions: Decisions): Report {
  const changes = report.changes?.map((change, at) => ({ ...change, decision: decisions[at] ?? undefined }));
  return changes ? { ...report, changes } : report;
}

type Course = 'grew' | 'shrank' | 'appeared' | 'vanished';

function courseOf({ sizeBefore, sizeAfter }: Spot): Course {
  if (sizeAfter > sizeBefore) return sizeBefore > 0 ? 'grew' : 'appeared';
  return sizeAfter > 0 ? 'shrank' : 'vanished';
}

/** Such as "dark spot grew", or "brighter" where no spot changed its size. Older results know only gain and loss. */
export function changeWords({ spot, looks, amount }: Change): string {
  return spot ? `${spot.tone} spot ${courseOf(spot)}` : (looks ?? (amount > 0 ? 'gain' : 'loss'));
}

/** What changes.csv holds. The first row is its header. */
export function changeRows({ changes = [] }: Report): (string | number)[][] {
  return [
    ['x', 'y', 'z', 'size', 'amount', 'sureness', 'decision', 'looks', 'what', 'size_before', 'size_after'],
    ...changes.map((change) => {
      const { peak, size, amount, sureness, decision = '', looks = '', spot } = change;
      const sizes = spot ? [spot.sizeBefore, spot.sizeAfter] : ['', ''];
      return [peak[0], peak[1], peak[2] ?? 0, size, amount, sureness, decision, looks, changeWords(change), ...sizes];
    }),
  ];
}

/** In mL for volumes, and in mm² or px² in 2D. */
export function shownSize(size: number, { translation }: Pick<Report, 'translation'>): number {
  return translation.length === 3 ? size / 1000 : size;
}

export function sizeUnit({ translation }: Pick<Report, 'translation'>, lengthUnit: string): string {
  return translation.length === 3 ? 'mL' : `${lengthUnit}²`;
}

/** How each total picks its changes. */
const TOTALS = {
  gained: ({ amount }: Change) => amount > 0,
  lost: ({ amount }: Change) => amount < 0,
  grown: ({ spot }: Change) => !!spot && spot.sizeAfter > spot.sizeBefore,
  shrunk: ({ spot }: Change) => !!spot && spot.sizeAfter < spot.sizeBefore,
  brighter: ({ spot, looks }: Change) => !spot && looks === 'brighter',
  darker: ({ spot, looks }: Change) => !spot && looks === 'darker',
};

export type TotalName = keyof typeof TOTALS;

export function countedChanges({ changes = [] }: Report): Change[] {
  return changes.filter(({ decision }) => decision !== 'dismissed');
}

/** In the unit of `shownSize`. */
export function totalSize(report: Report, name: TotalName, changes: Change[] = countedChanges(report)): number {
  return shownSize(
    changes.filter(TOTALS[name]).reduce((sum, { size }) => sum + size, 0),
    report,
  );
}

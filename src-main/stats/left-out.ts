// Whoever does not count is named, with the reason.
import { listed } from '../../src-shared/cohort/wording.js';
import type { Finding } from '../../src-shared/protocol/stats.js';
import type { Warning } from '../../src-solver/contract/registration.js';

export type LeftOut = Finding['leftOut'];

const MOST_NAMED = 20;

/** One for each reason. stats.json has every id. */
export function warningsOn(leftOut: LeftOut): Warning[] {
  return [...new Set(leftOut.map(({ reason }) => reason))].map((reason) => {
    const ids = leftOut.filter((one) => one.reason === reason).map(({ id }) => id);
    return { code: 'left-out', message: `Left out, ${reason}: ${listed(ids, MOST_NAMED)}.` };
  });
}

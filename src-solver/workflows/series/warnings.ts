// What the user must be told of an aligned series. No kernel, so that the page can import it.
import type { Warning, WarningCode } from '../../contract/registration.js';
import { determinant } from '../../image/matrix.js';
import { type AlignedSeries, type FrameMap, nounOf } from './aligned-series.js';

const MOST_LISTED = 12;

interface Finding {
  code: WarningCode;
  holdsFor(map: FrameMap): boolean;
  /** Followed by the list of frames. */
  cause: string;
  advice: string;
}

const FINDINGS: Finding[] = [
  {
    code: 'poor-match',
    holdsFor: ({ flag }) => flag === 'blank',
    cause: 'There is nothing to align in',
    advice: 'Leave out the outliers when you measure.',
  },
  {
    code: 'poor-match',
    holdsFor: ({ flag }) => flag === 'ruined',
    cause: 'No match was found for',
    advice: 'Such an outlier is not aligned, and has no effect on the rest. Look at it before you use it.',
  },
  {
    code: 'poor-match',
    holdsFor: ({ flag }) => flag === 'poor-match',
    cause: 'The match is much worse than usual in',
    advice: 'Look there for damage, an artefact or a wrong alignment.',
  },
  {
    code: 'not-converged',
    holdsFor: ({ unconverged }) => !!unconverged,
    cause: 'The solve did not converge for',
    advice: 'Do not rely on the result there.',
  },
  {
    code: 'folded',
    holdsFor: ({ foldedShare }) => !!foldedShare,
    cause: 'The map folds in',
    advice: 'Tracks and volumes mean nothing at a fold.',
  },
  {
    code: 'input',
    holdsFor: ({ global, byHand }) => !byHand && determinant(global.matrix) < 0,
    cause: 'A mirror image fits best, as for a section that lies face down, in',
    advice: 'The aligned stack shows it turned over.',
  },
];

/** Such as "frames 3, 7 and 9". */
export function listFrames(noun: string, frames: readonly number[]): string {
  const more = frames.length - MOST_LISTED;
  const listed = [...frames.slice(0, MOST_LISTED).map(String), ...(more > 0 ? [`${more} more`] : [])];
  return frames.length > 1 ? `${noun}s ${listed.slice(0, -1).join(', ')} and ${listed.at(-1)}` : `${noun} ${listed[0]}`;
}

export function warningsOf(series: AlignedSeries): Warning[] {
  return FINDINGS.flatMap(({ code, holdsFor, cause, advice }) => {
    const frames = series.frames.flatMap((map, frame) => (holdsFor(map) ? [frame] : []));
    return frames.length > 0 ? [{ code, message: `${cause} ${listFrames(nounOf(series), frames)}. ${advice}` }] : [];
  });
}

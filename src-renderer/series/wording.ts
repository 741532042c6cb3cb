import { determinant } from '../../src-solver/image/matrix.js';
import type { FrameFlag, FrameMap } from '../../src-solver/workflows/series/aligned-series.js';

const FLAG_NAMES: Record<FrameFlag, string> = {
  blank: 'Blank',
  ruined: 'No match',
  'left-out': 'Left out',
  'poor-match': 'Poor match',
};

export function capitalised(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

/** What is wrong with a frame, if anything is. */
export function faultOf({ flag, unconverged, foldedShare }: FrameMap): string | undefined {
  if (flag) return FLAG_NAMES[flag];
  return unconverged ? 'Did not converge' : foldedShare ? 'Folds' : undefined;
}

/** Nothing for a frame that was simply aligned. */
export function remarkOn(map: FrameMap): string | undefined {
  const isTurnedOver = determinant(map.global.matrix) < 0;
  return faultOf(map) ?? (map.byHand ? 'Corrected by hand' : isTurnedOver ? 'Turned over' : undefined);
}

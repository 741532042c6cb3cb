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

export function stateOf({ flag, byHand }: FrameMap): string {
  return flag ? FLAG_NAMES[flag] : byHand ? 'Corrected by hand' : 'Aligned';
}

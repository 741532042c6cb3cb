import type { Aligner } from '../doubt/second-opinions.js';
import { alignAnatomy } from './align.js';

export const alignQuickly: Aligner = async (pair, known, monitor) => {
  const { transform } = await alignAnatomy(pair, { method: 'anatomical', quick: true, ...known }, monitor);
  return transform.forward;
};

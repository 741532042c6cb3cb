// All that methods and workflows use of alignment. A method's description, which may hold no numerics, imports
// chosen-model.ts and symmetric/description.ts instead.
export {
  type AlignOptions,
  type AlignmentFindings,
  type GlobalOptions,
  alignAnatomy,
  alignGlobally,
  alignQuickly,
} from './align.js';
export { estimateRotation } from './global/estimate-rotation.js';
export { type PreparedImage, prepareReference } from './pyramid/prepared.js';
export { alignSymmetrically } from './symmetric/symmetric.js';
export { type Effort, Tracker, trackable } from './tracking/tracker.js';

export { addWideTerms, linearise } from './jacobian';
export { move, residual, seenDensity } from './residual';
export { sample } from './sample';

// The hot loops of rigid, affine and anatomical alignment. Unless a kernel says otherwise, its arrays are f32, its rows
// are a multiple of four long, and the channels of an array lie one after another.
export { filterAcross, filterAlong } from './banded';
export { correlationSlope, windowCorrelation, windowProducts } from './correlation';
export { informationSlope, jointHistogram, mutualInformation } from './information';
export { overlapWeights, rescale } from './pointwise';
export { compressionPenalty } from './volume';
export { edgeFits, vote } from './votes';
export { affineMoments, displacementForce, warp } from './warp';
export { variation, variationGradient } from './variation';
export { aggregateCosts, blockCosts, cheapestShifts } from './matching';

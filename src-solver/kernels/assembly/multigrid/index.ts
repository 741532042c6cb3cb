export { galerkin, interpolationShares } from './coarsen';
export { defect, product, relax } from './relax';
export { prolong, restrict } from './transfer';

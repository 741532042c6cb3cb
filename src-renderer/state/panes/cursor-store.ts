import { create } from 'zustand';
import type { Probe } from '../../../src-shared/measure/measurements.js';
import type { Space } from '../../../src-shared/view/study.js';
import type { WorldPoint } from '../../../src-solver/image/grid.js';

export interface Spot {
  space: Space;
  point: WorldPoint;
}

interface Crosshair {
  /** The image it was last set on. Its place in the other follows from the map. */
  lead: Space;
  /** In volumes these also pick the slices. */
  points: Partial<Record<Space, WorldPoint>>;
}

export const useCrosshair = create<Crosshair>(() => ({ lead: 'reference', points: {} }));

export function setCrosshair(space: Space, point: WorldPoint): void {
  useCrosshair.setState(({ points }) => ({ lead: space, points: { ...points, [space]: point } }));
}

export function clearCrosshair(): void {
  useCrosshair.setState({ lead: 'reference', points: {} });
}

/** Where the pointer is, and what the engine last said of that place. */
export const useHover = create<{ spot?: Spot; probe?: Probe }>(() => ({}));

export function setHover(spot: Spot | undefined): void {
  useHover.setState(spot ? { spot } : { spot, probe: undefined });
}

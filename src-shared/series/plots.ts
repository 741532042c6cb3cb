// The curves of a series' motion, as the app and overview.png plot them.
import type { AlignedSeries } from '../../src-solver/workflows/series/aligned-series.js';
import { motionOf } from '../../src-solver/workflows/series/motion.js';
import { lengthUnit } from '../view/study.js';

export interface Plot {
  /** One word. */
  name: string;
  title: string;
  /** By the axis that each is of, or under any one name. */
  curves: Record<string, number[]>;
}

export function plotsOf(series: AlignedSeries): Plot[] {
  const [motion, unit, isVolume] = [motionOf(series), lengthUnit(series.grid), series.grid.size.length === 3];
  const byAxis = (axes: string, valueOf: (frame: number, axis: number) => number): Plot['curves'] =>
    Object.fromEntries([...axes].map((name) => [name, motion.map((_, frame) => valueOf(frame, 'xyz'.indexOf(name)))]));
  const translation = byAxis(isVolume ? 'xyz' : 'xy', (frame, axis) => motion[frame].translation[axis]);
  const rotation = byAxis(isVolume ? 'xyz' : 'z', (frame, axis) => (180 / Math.PI) * motion[frame].rotation[axis]);
  const steps =
    series.options.method === 'transport'
      ? {
          name: 'Distance',
          title: `Distance from the frame before (${unit})`,
          curves: { all: series.frames.map(({ flow }) => flow?.wasserstein ?? 0) },
        }
      : {
          name: 'Displacement',
          title: `Framewise displacement (${unit})`,
          curves: { all: motion.map((one) => one.framewiseDisplacement) },
        };
  return [
    { name: 'Translation', title: `Translation (${unit})`, curves: translation },
    { name: 'Rotation', title: 'Rotation (°)', curves: rotation },
    steps,
    { name: 'Match', title: 'Match', curves: { all: series.frames.map(({ match }) => match) } },
  ];
}

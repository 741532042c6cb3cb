import type { KeyboardEvent, PointerEvent, ReactElement } from 'react';
import { type Slice, planeToWorld, worldToPlane } from '../../src-shared/view/slice.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';

const STEPS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

interface Props {
  slice: Slice;
  at: WorldPoint;
  onPick(point: WorldPoint): void;
}

/** Lies over a slice and marks a voxel, which the pointer or the arrow keys move. */
export function VoxelPicker({ slice, at, onPick }: Props): ReactElement {
  const { widthMm, heightMm, columns, rows } = slice;
  const [x, y] = worldToPlane(slice, at);
  const pick = (across: number, down: number): void =>
    onPick(planeToWorld(slice, [Math.min(widthMm, Math.max(0, across)), Math.min(heightMm, Math.max(0, down))]));
  function follow({ buttons, clientX, clientY, currentTarget }: PointerEvent): void {
    const box = currentTarget.getBoundingClientRect();
    if (buttons === 1)
      pick(((clientX - box.left) / box.width) * widthMm, ((clientY - box.top) / box.height) * heightMm);
  }
  function step(event: KeyboardEvent): void {
    const [right, down] = STEPS[event.key] ?? [];
    if (right === undefined) return;
    event.preventDefault();
    pick(x + (right * widthMm) / columns, y + (down * heightMm) / rows);
  }
  return (
    <span
      className="layer voxel-picker"
      role="application"
      aria-label="Voxel to plot"
      title="Press a voxel to plot it"
      tabIndex={0}
      onPointerDown={follow}
      onPointerMove={follow}
      onKeyDown={step}
    >
      <span style={{ left: `${(100 * x) / widthMm}%`, top: `${(100 * y) / heightMm}%` }} />
    </span>
  );
}

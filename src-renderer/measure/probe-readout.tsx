import { type ReactElement, useEffect, useMemo, useRef, useState } from 'react';
import { formatMu } from '../../src-shared/measure/formats.js';
import type { Probe } from '../../src-shared/measure/measurements.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import type { Vector } from '../../src-solver/image/matrix.js';
import { useSubject } from '../state/subject.js';
import { type Answer, useEngine } from '../engine/use-engine.js';
import { isReady, useInputs } from '../state/inputs-store.js';
import { type Spot, useCrosshair, useHover } from '../state/panes/cursor-store.js';
import { useLayout } from '../state/panes/layout-store.js';
import { kindOnShow, paneSpace } from '../state/panes/pane-content.js';
import './measure.css';

/** Nobody reads figures that change faster than this, and each change takes time from the panes. */
const READING_MS = 120;

/** Follows a value at once, but then not again for so long. */
function useThrottled<Value>(value: Value, milliseconds: number): Value {
  const [shown, setShown] = useState(value);
  const shownAt = useRef(-Infinity);
  useEffect(() => {
    if (value === shown) return;
    const show = (): void => {
      shownAt.current = performance.now();
      setShown(value);
    };
    const wait = shownAt.current + milliseconds - performance.now();
    if (wait <= 0) return show();
    const timer = setTimeout(show, wait);
    return () => clearTimeout(timer);
  }, [value, shown, milliseconds]);
  return shown;
}

function useProbe(spot: Spot | undefined): Answer<Probe> {
  const subject = useSubject();
  const ready = useInputs(isReady);
  return useEngine('probe', spot && ready ? { subject, space: spot.space, point: spot.point } : undefined);
}

/** Also carries the crosshair to its match in the other image. */
function useCrosshairProbe(): Answer<Probe> {
  const lead = useCrosshair((state) => state.lead);
  const point = useCrosshair((state) => state.points[state.lead]);
  const isFollowed = useLayout(({ layout, panes }) =>
    panes[layout].some((pane) => paneSpace(kindOnShow(pane)) !== lead),
  );
  const spot = useMemo(() => point && { space: lead, point }, [lead, point]);
  const asked = useThrottled(spot, isFollowed ? 0 : READING_MS);
  const answer = useProbe(asked);
  const [value, pending] = [answer.value, answer.pending || asked !== spot];
  // An answer that is already outdated counts too, or the other image would stand still for as long as the wheel turns.
  useEffect(() => {
    if (!value) return;
    useCrosshair.setState(({ points, lead: own }) => ({ points: { ...value.points, [own]: points[own] } }));
  }, [value]);
  return { value, pending };
}

function useHoverProbe(): Answer<Probe> {
  const { value, pending } = useProbe(useHover((state) => state.spot));
  useEffect(() => useHover.setState({ probe: value }), [value]);
  return { value, pending };
}

function vectorText(vector: Vector, decimals: number): string {
  return vector.map((value) => formatNumber(Number(value.toFixed(decimals)), 6)).join(', ');
}

function readings({
  points,
  templateValue,
  referenceValue,
  displacement,
  mu,
  folded,
  maps = [],
  unit,
}: Probe): [string, string][] {
  const sample = (value: number | undefined, at: Vector): string =>
    `${value === undefined ? 'outside' : formatNumber(value, 4)} at ${vectorText(at, 1)} ${unit}`;
  const values: [string, string][] = [
    ['Template', sample(templateValue, points.template)],
    ['Reference', sample(referenceValue, points.reference)],
  ];
  if (!displacement) return values;
  const muText = folded ? 'folded' : formatMu(mu);
  return [
    ...values,
    ['Displacement', `${vectorText(displacement, 2)} ${unit}`],
    ['μ', muText],
    ...maps.map((map): [string, string] => [map.label, `${formatNumber(map.value)} ${map.unit}`]),
  ];
}

/** The figures under the pointer, or else at the crosshair. */
export function ProbeReadout(): ReactElement | null {
  const pinned = useCrosshairProbe();
  const hovered = useHoverProbe();
  const { value: probe, pending } = hovered.value ? hovered : pinned;
  if (!probe) return null;
  return (
    <dl className="probe numeric" aria-label="Probe" aria-busy={pending}>
      {readings(probe).map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

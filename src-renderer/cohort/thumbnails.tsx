import { type ReactElement, useEffect, useRef, useState } from 'react';
import { useEngine } from '../engine/use-engine.js';
import { FittedPicture } from '../pictures/picture.js';
import { useCohort } from '../state/cohort-store.js';

const PIXELS = 72;

/** A pair's template and μ. Of hundreds of rows, only those that have been on the screen ask for theirs. */
export function Thumbnails({ id, ready }: { id: string; ready: boolean }): ReactElement {
  const folder = useCohort((state) => state.folder!);
  const ref = useRef<HTMLSpanElement>(null);
  const [seen, setSeen] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver(
      (entries) => entries.some((entry) => entry.isIntersecting) && setSeen(true),
    );
    if (ref.current) observer.observe(ref.current);
    return () => observer.disconnect();
  }, []);
  const views = useEngine('cohortThumbnails', seen && ready ? { folder, id, maxPixels: PIXELS } : undefined).value;
  return (
    <span ref={ref} className="cohort-thumbnails" data-ready={views !== undefined}>
      <FittedPicture view={views?.[0]} />
      <FittedPicture view={views?.[1]} />
    </span>
  );
}

import type { Monitor } from './registration.js';

/** Maps a stage's progress into its part of the whole, and keeps it from falling. */
export function during(monitor: Monitor, from: number, to: number): Monitor {
  let reached = from;
  return {
    onLevel: monitor.onLevel?.bind(monitor),
    checkpoint: monitor.checkpoint?.bind(monitor),
    onProgress(progress) {
      reached = Math.max(reached, from + (to - from) * progress.fraction);
      monitor.onProgress?.({ ...progress, fraction: reached });
    },
  };
}

/** For a stage that serves another method: its steps and previews are not the run's own. */
export function inBackground(monitor: Monitor): Monitor {
  return {
    checkpoint: monitor.checkpoint?.bind(monitor),
    onProgress: ({ stage, fraction }) => monitor.onProgress?.({ stage, fraction }),
  };
}

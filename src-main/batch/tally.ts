import type { PairOutcome } from '../../src-shared/protocol/cohort.js';

export function roughDuration(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Counts finished pairs, and estimates the time left from their pace. */
export class Tally {
  private finished: number;
  private failed = 0;
  private worked = 0;

  /** @param reused Pairs that an earlier run did. Like failures, they take no time and so say nothing of the pace. */
  constructor(
    private readonly total: number,
    reused: number,
    private readonly startMs: number,
  ) {
    this.finished = reused;
  }

  add({ status }: PairOutcome): void {
    this.finished++;
    if (status === 'failed') this.failed++;
    else this.worked++;
  }

  progress(nowMs: number): { fraction: number; detail: string } {
    const parts = [`${this.finished} of ${this.total}`];
    if (this.failed > 0) parts.push(`${this.failed} failed`);
    const left = this.total - this.finished;
    if (this.worked > 0 && left > 0) {
      parts.push(`about ${roughDuration((left * (nowMs - this.startMs)) / this.worked / 1000)} left`);
    }
    return { fraction: this.finished / this.total, detail: parts.join(', ') };
  }
}

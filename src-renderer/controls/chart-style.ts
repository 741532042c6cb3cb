// Props to spread on recharts' parts, so that all charts look alike and follow the theme.

/** For the chart itself. Its accessibility layer would add a live region that competes with the run's status. */
export const chartFrame = { margin: { top: 6, right: 8, bottom: 0, left: 0 }, accessibilityLayer: false } as const;

export const chartGrid = { stroke: 'var(--border)', vertical: false } as const;

export const chartAxis = {
  stroke: 'var(--border-strong)',
  tick: { fill: 'var(--text-muted)', fontSize: 10.5 },
  tickSize: 3,
} as const;

export const chartTooltip = {
  isAnimationActive: false,
  cursor: { stroke: 'var(--border-strong)', fill: 'var(--surface-hover)' },
  contentStyle: {
    padding: '4px 8px',
    border: '1px solid var(--border-strong)',
    borderRadius: 'var(--radius)',
    background: 'var(--surface-raised)',
    fontSize: 'var(--text-small)',
  },
  itemStyle: { padding: 0 },
} as const;

export const chartLine = { dot: false, strokeWidth: 1.5, isAnimationActive: false } as const;

export const SERIES_COLOURS = ['var(--series-1)', 'var(--series-2)', 'var(--series-3)', 'var(--series-4)'] as const;

import { DEFAULT_VIEW_SETTINGS, THRESHOLD_RANGE, type ViewSettings, type Window } from './view.js';

function within(value: number | undefined, low: number, high: number, otherwise: number): number {
  return value !== undefined && Number.isFinite(value) ? Math.min(high, Math.max(low, value)) : otherwise;
}

export function positive(value: number | undefined): number | undefined {
  return value !== undefined && value > 0 && Number.isFinite(value) ? value : undefined;
}

function usable(window: Window | undefined): Window | undefined {
  return window && positive(window.high - window.low) ? window : undefined;
}

/** Settings also come from project files, so those that make no sense give way to the nearest that does. */
export function resolveSettings(given: Partial<ViewSettings>): ViewSettings {
  const usual = DEFAULT_VIEW_SETTINGS;
  return {
    colourMap: given.colourMap ?? usual.colourMap,
    compare: given.compare ?? usual.compare,
    arrowParts: given.arrowParts ?? usual.arrowParts,
    colourBlindSafe: given.colourBlindSafe ?? usual.colourBlindSafe,
    showDoubt: given.showDoubt,
    templateWindow: usable(given.templateWindow),
    referenceWindow: usable(given.referenceWindow),
    tiles: within(given.tiles, 2, 256, usual.tiles),
    swipe: within(given.swipe, 0, 1, usual.swipe),
    meshCells: within(given.meshCells, 1, 256, usual.meshCells),
    arrowCount: within(given.arrowCount, 1, 128, usual.arrowCount),
    time: within(given.time, 0, 1, usual.time),
    threshold: within(given.threshold, ...THRESHOLD_RANGE, usual.threshold),
    opacity: within(given.opacity, 0, 1, usual.opacity),
    arrowGain: positive(given.arrowGain),
    limit: positive(given.limit),
  };
}

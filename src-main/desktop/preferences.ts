import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Rectangle, app } from 'electron';
import { renameWithRetries } from '../io/files/durable.js';

export interface Preferences {
  bounds?: Rectangle;
  maximized: boolean;
  /** Paths, newest first. */
  recent: string[];
}

const preferencesFile = (): string => join(app.getPath('userData'), 'preferences.json');

/** Whatever is missing or damaged takes its default. */
export function readPreferences(): Preferences {
  try {
    const { bounds, maximized, recent } = JSON.parse(readFileSync(preferencesFile(), 'utf8')) as Preferences;
    const hasBounds = [bounds?.x, bounds?.y, bounds?.width, bounds?.height].every(Number.isInteger);
    return {
      bounds: hasBounds ? bounds : undefined,
      maximized: maximized === true,
      recent: recent.filter((path) => typeof path === 'string'),
    };
  } catch {
    return { maximized: false, recent: [] };
  }
}

export function updatePreferences(changes: Partial<Preferences>): void {
  const file = preferencesFile();
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.part`, JSON.stringify({ ...readPreferences(), ...changes }), { flush: true });
    renameWithRetries(`${file}.part`, file);
  } catch (error) {
    console.error(`The preferences could not be saved: ${(error as Error).message}`);
  }
}

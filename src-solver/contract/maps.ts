// A result's named maps: images on the reference's grid. Files, views, the probe and the report read these declarations.
import type { Image } from '../image/image.js';
import type { MapName, Registration } from './registration.js';

export interface ColourScaleChoice {
  /** `difference` and `mu` have zero in the middle. The others start from zero. */
  palette: 'viridis' | 'magma' | 'difference' | 'mu';
  /** The end of the scale. Found from the values if absent. */
  limit?: number;
  /** What the two ends mean. */
  ends?: readonly [string, string];
}

export interface NamedMap<Name extends string = MapName> {
  /** Also its name after `--save`, and its member of a `Registration`. */
  name: Name;
  file: string;
  label: string;
  /** One sentence on what it shows. */
  help: string;
  /** That of an image's values, that of lengths, one of its own, or none. */
  unit: 'template' | 'reference' | 'length' | { symbol: string } | 'none';
  /** `intensity` shares the window and the colours of the image whose unit it has. */
  scale: 'intensity' | ColourScaleChoice;
}

/** With the two that every result has. */
export type AnyMapName = MapName | 'warped' | 'jacobian';

export const WARPED: NamedMap<'warped'> = {
  name: 'warped',
  file: 'warped.nii.gz',
  label: 'Warped',
  help: 'The template, pulled back through the map onto the reference.',
  unit: 'template',
  scale: 'intensity',
};

export const JACOBIAN: NamedMap<'jacobian'> = {
  name: 'jacobian',
  file: 'jacobian.nii.gz',
  label: 'Jacobian',
  help: 'det Dφ: the size in the template of a unit of the reference. Views show its logarithm, μ.',
  unit: 'none',
  scale: { palette: 'mu', ends: ['outflow', 'inflow'] },
};

export function hasMap(registration: Registration, name: AnyMapName): boolean {
  return name === 'jacobian' || registration[name] !== undefined;
}

/** Computes the map if this is its first use. */
export function mapOf(registration: Registration, name: AnyMapName): Image | undefined {
  return name === 'jacobian' ? registration.transform.jacobian() : registration[name]?.();
}

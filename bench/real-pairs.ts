// The real pairs. They are third-party images, so they live outside the repository.
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readImage } from '../src-main/io/read-image.js';
import { readPointTable } from '../src-main/tables/points.js';
import type { ImagePair } from '../src-solver/contract/registration.js';
import type { KnownPair } from './known-warps.js';

export const PAIRS = process.env.MONGEREG_DATA ?? resolve(import.meta.dirname, '../../shared/data');

const ROLES = ['template', 'reference'] as const;

export async function loadRealImages(name: string): Promise<ImagePair> {
  const files = readdirSync(join(PAIRS, name));
  const [template, reference] = await Promise.all(
    ROLES.map((role) => readImage(join(PAIRS, name, files.find((file) => file.startsWith(`${role}.`)) ?? role))),
  );
  return { template, reference };
}

export async function loadRealPair(name: string): Promise<KnownPair> {
  const pair = await loadRealImages(name);
  const [template, reference] = await Promise.all(
    ROLES.map((role) => readPointTable(join(PAIRS, name, `${role}-points.csv`), pair[role].grid)),
  );
  return { pair, truth: reference.points.map((point, row) => ({ reference: point, template: template.points[row] })) };
}

// What the command line and the app say about an atlas.
import type { AtlasReport, LabelReport } from '../protocol/atlas.js';
import { counted } from './wording.js';

export function describeAtlas({ method, subjects, rounds, meanDeformation }: AtlasReport): string {
  const kind = method === 'transport' ? 'Wasserstein barycentre' : 'mean shape';
  const left = meanDeformation === undefined ? '' : ` Their mean deformation is ${meanDeformation.toFixed(2)} voxel.`;
  return `The atlas is the ${kind} of ${counted(subjects, 'subject')}, after ${counted(rounds.length, 'round')}.${left}`;
}

export function describeLabels({ atlases, volumes }: LabelReport): string {
  const found = volumes.filter(({ voxels }) => voxels > 0).length;
  return `Fused ${counted(found, 'label')} from ${atlases.length} ${atlases.length === 1 ? 'atlas' : 'atlases'}.`;
}

// Makes sense of several files that arrive together, from their names alone.
import { type Source, isProjectName } from '../../src-shared/protocol/files.js';

export type Arrival =
  | { kind: 'project'; source: Source }
  | { kind: 'image'; sources: Source[] }
  | { kind: 'pair'; template: Source[]; reference: Source[] }
  | { kind: 'cohort' };

const HEADER = /\.(hdr|mhd|nhdr)(\.gz)?$/i;
const DATA = /\.(img|raw|zraw)(\.gz)?$/i;
const SIDECAR = /\.(json|bval|bvec)$/i;
const TABLE = /\.(csv|tsv)$/i;
const WHOLE_IMAGE = /\.(png|jpe?g|tiff?|nii|nrrd|mha|mgh|mgz|hdr|mhd|nhdr|zip)(\.gz)?$/i;
const MOVING = /template|moving/i;
const FIXED = /reference|fixed/i;

const collator = new Intl.Collator(undefined, { numeric: true });

function stemOf({ name }: Source): string {
  return name.replace(/\.\w+(\.gz)?$/, '');
}

/** One group for each image: a header and the data file that goes with it are one. Sidecars are read by their names. */
export function groupCompanions(arrived: readonly Source[]): Source[][] {
  const stems = new Set(arrived.filter(({ name }) => WHOLE_IMAGE.test(name)).map(stemOf));
  const sources = arrived.filter((source) => !(SIDECAR.test(source.name) && stems.has(stemOf(source))));
  const headers = sources.filter(({ name }) => HEADER.test(name));
  const groups = sources.filter(({ name }) => headers.length === 0 || !DATA.test(name)).map((source) => [source]);
  for (const data of headers.length > 0 ? sources.filter(({ name }) => DATA.test(name)) : []) {
    const header = headers.find(({ name }) => name.replace(HEADER, '') === data.name.replace(DATA, '')) ?? headers[0];
    groups.find(([first]) => first === header)?.push(data);
  }
  return groups.sort(([a], [b]) => collator.compare(a.name, b.name));
}

function asPair([first, second]: Source[][]): Arrival {
  const pull = ([{ name }]: Source[]): number => Number(MOVING.test(name)) - Number(FIXED.test(name));
  const [template, reference] = pull(second) > pull(first) ? [second, first] : [first, second];
  return { kind: 'pair', template, reference };
}

/** Many files without a picture's ending are the slices of one DICOM series; so are two, if they go to one zone. */
export function sortSources(sources: Source[], { onZone = false } = {}): Arrival {
  const project = sources.find(({ name }) => isProjectName(name));
  if (project) return { kind: 'project', source: project };
  if (!onZone && sources.some(({ name }) => TABLE.test(name))) return { kind: 'cohort' };
  const groups = groupCompanions(sources);
  const mayBeSlices = !sources.some(({ name }) => WHOLE_IMAGE.test(name));
  if (groups.length === 2 && !(onZone && mayBeSlices)) return asPair(groups);
  if (groups.length === 1) return { kind: 'image', sources: groups[0] };
  return mayBeSlices ? { kind: 'image', sources } : { kind: 'cohort' };
}

// A slice of one frame, and a cut through all of them. Both are interpolated as the exported frames are.
import type { BeforeAndAfter, CutLine, SeriesView } from '../../../src-shared/protocol/series.js';
import { type Raster, pixelToWorld, rasterOf } from '../../../src-shared/view/sampling/raster.js';
import { type Slice, moveToSlice, planeToWorld, sliceOf } from '../../../src-shared/view/slice.js';
import { type Grid, gridCentre } from '../../../src-solver/image/grid.js';
import { scale, subtract, translationAffine, transpose } from '../../../src-solver/image/matrix.js';
import { type ResampleOptions, resample } from '../../../src-solver/transform/resample.js';
import type { HeldSeries } from './held-series.js';
import type { Maps } from './maps-folder.js';

/** Along a side of a slice: as many as a pane has on a dense screen. */
const MOST_PIXELS = 1000;
/** A cut through more frames takes so many, evenly spread. */
const MOST_IN_CUT = 500;
/** A cut is shown about this high. Longer lines are averaged down to it, or their detail would alias. */
const MOST_CUT_ROWS = 128;

export interface Viewed extends Pick<SeriesView, 'plane' | 'index'> {
  held: HeldSeries;
  maps?: Maps;
}

function sliceIn({ held: { source }, maps, plane, index }: Viewed): { whole: Grid; slice: Slice } {
  const whole = maps?.series.grid ?? source.gridOf(source.count >> 1);
  const middle = sliceOf(whole, plane);
  return { whole, slice: sliceOf(whole, plane, moveToSlice(middle, gridCentre(whole), index)) };
}

/** The raster's pixels as voxels. */
function gridOf(raster: Raster): Grid {
  const { slice, width, height } = raster;
  const [size, spacing] = [
    [width, height],
    [slice.widthMm / width, slice.heightMm / height],
  ];
  const origin = pixelToWorld(raster).offset;
  if (origin.length === 2) return { size, spacing, origin, direction: transpose([slice.right, slice.down]) };
  const thickness = Math.hypot(...slice.step);
  const direction = transpose([slice.right, slice.down, scale(slice.step, 1 / thickness)]);
  return { size: [...size, 1], spacing: [...spacing, thickness], origin, direction };
}

/** Before they are aligned, sections of unlike size are shown centre on centre. */
async function sample({ held, maps }: Viewed, frame: number, whole: Grid, part: Grid): Promise<BeforeAndAfter> {
  const channels = await held.shown(frame);
  const pulled = (options: ResampleOptions): Float32Array[] => channels.map((one) => resample(one, part, options).data);
  const centred = translationAffine(subtract(gridCentre(channels[0].grid), gridCentre(whole)));
  return {
    width: part.size[0],
    height: part.size[1],
    before: pulled({ affine: centred, interpolation: 'linear' }),
    after: maps && pulled({ ...(await held.pullOf(maps, frame)), interpolation: 'cubic' }),
  };
}

export async function sampleFrame(viewed: Viewed, frame: number): Promise<BeforeAndAfter & { slice: Slice }> {
  const { whole, slice } = sliceIn(viewed);
  return { ...(await sample(viewed, frame, whole, gridOf(rasterOf(slice, MOST_PIXELS)))), slice };
}

/** The one column or row of the slice's pixels that a line follows. */
function rasterAlong(slice: Slice, { runs, at }: CutLine): Raster {
  const { width, height } = rasterOf(slice, MOST_PIXELS);
  const [count, lengthMm] = runs === 'down' ? [width, slice.widthMm] : [height, slice.heightMm];
  const pixelMm = lengthMm / count;
  const edge = Math.min(count - 1, Math.floor(at * count)) * pixelMm;
  return runs === 'down'
    ? { width: 1, height, slice: { ...slice, widthMm: pixelMm, corner: planeToWorld(slice, [edge, 0]) } }
    : { width, height: 1, slice: { ...slice, heightMm: pixelMm, corner: planeToWorld(slice, [0, edge]) } };
}

export async function sampleCut(
  viewed: Viewed,
  line: CutLine,
  checkpoint: () => Promise<void>,
): Promise<BeforeAndAfter> {
  const [{ whole, slice }, { count }] = [sliceIn(viewed), viewed.held.source];
  const part = gridOf(rasterAlong(slice, line));
  const length = part.size[0] * part.size[1];
  const [width, height] = [Math.min(count, MOST_IN_CUT), Math.min(length, MOST_CUT_ROWS)];
  const cuts: Float32Array[][] = [[], []];
  for (let column = 0; column < width; column++) {
    await checkpoint();
    const { before, after = [] } = await sample(viewed, Math.floor(((column + 0.5) * count) / width), whole, part);
    [before, after].forEach((channels, side) =>
      channels.forEach((values, channel) => {
        const cut = (cuts[side][channel] ??= new Float32Array(width * height));
        for (let row = 0; row < height; row++) {
          const run = values.subarray(Math.floor((row * length) / height), Math.floor(((row + 1) * length) / height));
          cut[row * width + column] = run.reduce((sum, value) => sum + value) / run.length;
        }
      }),
    );
  }
  return { width, height, before: cuts[0], after: viewed.maps && cuts[1] };
}

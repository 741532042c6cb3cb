// What the overview shows of the frames, gathered while they pass by: their mean, and a cut through all of them.
import { type Grid, size3 } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { type AlignedSeries, hasOwnMap } from '../../src-solver/workflows/series/aligned-series.js';
import type { Layout } from '../io/stored/stored-image.js';

/** The most pixels along a side, and the most frames in a cut. */
const SIDE = 400;

/** One array for grey, or three for colour. */
export interface Picture {
  width: number;
  height: number;
  planes: Float32Array[];
}

export interface Views {
  /** Of a volume's middle slice. */
  mean: Picture;
  /** The middle column of that slice, frame beside frame. */
  cut: Picture;
}

export class SeriesPreview {
  readonly before: Views;
  readonly after: Views;
  private readonly sound: number;

  constructor(
    private readonly series: AlignedSeries,
    layout: Layout,
  ) {
    const [width, height] = series.grid.size.map((length) => Math.min(SIDE, length));
    const picture = (across: number): Picture => ({
      width: across,
      height,
      planes: Array.from({ length: layout.startsWith('rgb') ? 3 : 1 }, () => new Float32Array(across * height)),
    });
    [this.before, this.after] = [0, 1].map(() => ({
      mean: picture(width),
      cut: picture(Math.min(SIDE, series.frames.length)),
    }));
    this.sound = series.frames.filter(hasOwnMap).length;
  }

  add(frame: number, before: readonly Image[], after: readonly Image[]): void {
    this.gather(this.before, frame, before);
    this.gather(this.after, frame, after);
  }

  private gather({ mean, cut }: Views, frame: number, channels: readonly Image[]): void {
    const { frames } = this.series;
    const share = hasOwnMap(frames[frame]) ? 1 / this.sound : 0;
    const column = Math.floor((frame * cut.width) / frames.length);
    const [columns, rows] = samplesOf(channels[0].grid, mean);
    mean.planes.forEach((sum, channel) => {
      const { data } = channels[channel];
      for (let y = 0; y < rows.length; y++) {
        for (let x = 0; x < columns.length; x++) sum[y * columns.length + x] += share * data[rows[y] + columns[x]];
        cut.planes[channel][y * cut.width + column] = data[rows[y] + columns[columns.length >> 1]];
      }
    });
  }
}

/** Where in an image's data each column and each row of the picture lies. */
function samplesOf(grid: Grid, picture: Picture): [Int32Array, Int32Array] {
  const [width, height, depth] = size3(grid);
  const spread = (count: number, length: number): Int32Array =>
    new Int32Array(count).map((_, at) => Math.floor(((at + 0.5) * length) / count));
  return [spread(picture.width, width), spread(picture.height, height).map((y) => width * (y + height * (depth >> 1)))];
}

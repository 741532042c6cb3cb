import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Monitor } from '../../src-solver/contract/registration.js';
import { annotate } from '../../src-shared/annotations/annotate.js';
import type { Annotations } from '../../src-shared/annotations/annotations.js';
import { renderView } from '../../src-shared/view/drawing/render.js';
import type { Study } from '../../src-shared/view/study.js';
import type { ViewSpec } from '../../src-shared/view/view.js';
import { loadSharp } from '../io/sharp.js';
import { pairName, viewSheet } from './view-files.js';

const STEPS = 20;
const FRAME_MS = 70;
const REST_MS = 700;

/** The morph from template to reference and back, for ever, resting at each end. */
export async function morphAnimation(
  study: Study,
  spec: Omit<ViewSpec, 'kind'>,
  format: 'gif' | 'webp',
  monitor?: Pick<Monitor, 'checkpoint'>,
  annotations?: Annotations,
): Promise<Buffer> {
  const frames: Buffer[] = [];
  let [width, pageHeight] = [0, 0];
  for (let step = 0; step <= STEPS; step++) {
    await (monitor?.checkpoint?.() ?? nextTurn());
    const frame = { ...spec, kind: 'morph', time: step / STEPS, maxPixels: 480 } as const;
    const { overlayLegend, ...view } = annotate(study, renderView(study, frame), annotations, frame);
    // Labels come and go, and a list of them would change the frames' height.
    const sheet = viewSheet({ ...view, overlayLegend: { keys: [], note: overlayLegend?.note } }, pairName(study));
    [width, pageHeight] = [sheet.width, sheet.height];
    frames.push(await (await sheet.toPixels(1)).raw().toBuffer());
  }
  const loop = [...frames, ...frames.slice(1, -1).reverse()];
  const delay = loop.map((_, at) => (at % STEPS === 0 ? REST_MS : FRAME_MS));
  const film = loadSharp()(Buffer.concat(loop), {
    raw: { width, height: loop.length * pageHeight, channels: 3, pageHeight },
  });
  return format === 'gif'
    ? film.gif({ delay, loop: 0, effort: 3, dither: 0 }).toBuffer()
    : film.webp({ delay, loop: 0, quality: 90, effort: 2 }).toBuffer();
}

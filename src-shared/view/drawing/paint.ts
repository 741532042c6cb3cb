// From a sampled view to its colours. The page and the saved figures both paint here, so they cannot differ.
import { cellCounts } from '../lines/mesh.js';
import { formatNumber } from '../numbers.js';
import type { PaintSettings, Quantity, SampledView } from '../sampled-view.js';
import { resolveSettings } from '../settings.js';
import type { ColourScale, Layer, Legend, RenderedView, Window } from '../view.js';
import { CHANGE_RGB, colourScale, paint } from './colours.js';

/** A backdrop is shown this bright. */
const BACKDROP = 0.55;
/** The opacity of gain and loss at the threshold, and at twice the threshold. The anatomy still shows through. */
const CHANGE_OPACITY = [0.45, 0.9];

interface Painting {
  layers: Layer[];
  legend?: Partial<Legend>;
}

function windowInUse({ window, setBy }: Quantity, settings: PaintSettings): Window {
  if (setBy !== 'limit') return (setBy && settings[setBy]) ?? window;
  const high = settings.limit ?? window.high;
  return { low: window.low < 0 ? -high : 0, high };
}

function layersOf(view: SampledView, settings: PaintSettings): Layer[] {
  return view.quantities.map((each) =>
    paint(view, each.label, each.values, each.palette ?? settings.colourMap, windowInUse(each, settings)),
  );
}

/** Of two quantities it is the second's, and says so unless they share it. */
function scaleOf({ quantities }: SampledView, settings: PaintSettings): ColourScale {
  const last = quantities[quantities.length - 1];
  const [other, window] = [quantities[0], last].map((each) => windowInUse(each, settings));
  const title = other.low === window.low && other.high === window.high ? last.title : `${last.label}: ${last.title}`;
  return { ...colourScale(title, last.palette ?? settings.colourMap, window), ends: last.ends };
}

function paintLayers(view: SampledView, settings: PaintSettings): Painting {
  return { layers: layersOf(view, settings), legend: { scale: scaleOf(view, settings) } };
}

function paintCheckerboard(view: SampledView, settings: PaintSettings): Painting {
  const { layers, legend } = paintLayers(view, settings);
  const { slice, width, height } = view;
  const [across, down] = cellCounts([slice.widthMm, slice.heightMm], settings.tiles);
  const [pixels, others] = layers.map(({ rgba }) => new Uint32Array(rgba.buffer));
  for (let row = 0; row < height; row++)
    for (let column = 0; column < width; column++) {
      const tile = Math.floor(((column + 0.5) * across) / width) + Math.floor(((row + 0.5) * down) / height);
      if (tile % 2) pixels[row * width + column] = others[row * width + column];
    }
  return { layers: [{ ...layers[0], label: 'Checkerboard' }], legend };
}

/** The first in magenta and the second in green, which add up to grey. */
function paintOverlay(view: SampledView, settings: PaintSettings): Painting {
  const [moving, fixed] = layersOf(view, { ...settings, colourMap: 'grey' });
  const [bytes, others] = [moving, fixed].map(({ rgba }) => new Uint8Array(rgba.buffer));
  for (let at = 0; at < bytes.length; at += 4) {
    bytes[at + 1] = others[at];
    bytes[at + 2] = bytes[at];
  }
  return { layers: [{ ...moving, label: 'Overlay' }] };
}

function paintBackdrop(view: SampledView, settings: PaintSettings): Painting {
  const [layer] = layersOf(view, settings);
  const bytes = new Uint8Array(layer.rgba.buffer);
  for (let at = 0; at < bytes.length; at += 4)
    bytes[at] = bytes[at + 1] = bytes[at + 2] = (BACKDROP * bytes[at] + 0.5) | 0;
  return { layers: [layer] };
}

function paintGainAndLoss(view: SampledView, settings: PaintSettings): Painting {
  const [layer] = layersOf(view, settings);
  const { values, noise, unit } = view.gainAndLoss!;
  const [least, [faintest, strongest]] = [settings.threshold * noise, CHANGE_OPACITY];
  for (let at = 0; at < values.length; at++) {
    const excess = Math.abs(values[at]) / least - 1;
    if (!(excess >= 0)) continue;
    const opacity = faintest + (strongest - faintest) * Math.min(1, excess);
    CHANGE_RGB[values[at] > 0 ? 'gain' : 'loss'].forEach((level, channel) => {
      layer.rgba[4 * at + channel] += opacity * (level - layer.rgba[4 * at + channel]);
    });
  }
  return { layers: [layer], legend: { note: `beyond ${formatNumber(least, 2)} ${unit}` } };
}

const BLENDS = { checkerboard: paintCheckerboard, overlay: paintOverlay, backdrop: paintBackdrop };

/** Leaves the samples as they are, to be painted again. */
export function paintView(view: SampledView, given: Partial<PaintSettings>): RenderedView {
  const settings = resolveSettings(given);
  const { quantities: _, width: _width, height: _height, blend, gainAndLoss, ...outline } = view;
  const { layers, legend } = (gainAndLoss ? paintGainAndLoss : blend ? BLENDS[blend] : paintLayers)(view, settings);
  const { template, reference } = view.windows;
  return {
    ...outline,
    layers,
    shapes: view.shapes.map((shape) => (shape.fill === undefined ? shape : { ...shape, fill: settings.opacity })),
    legend: { ...view.legend, ...legend },
    windows: {
      template: template && (settings.templateWindow ?? template),
      reference: reference && (settings.referenceWindow ?? reference),
    },
  };
}

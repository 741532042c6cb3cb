import {
  Brush,
  Circle,
  Contrast,
  type LucideIcon,
  MapPin,
  MousePointer2,
  Pentagon,
  RectangleHorizontal,
  Ruler,
} from 'lucide-react';
import type { ReactElement } from 'react';
import { Segmented } from '../controls/segmented.js';
import { type Tool, chooseTool, useTool } from '../state/panes/tool-store.js';

export const TOOLS: Record<Tool, { label: string; icon: LucideIcon; hint: string }> = {
  navigate: {
    label: 'Probe and pan',
    icon: MousePointer2,
    hint: 'Click to probe. Drag to pan, or to move a drawn point.',
  },
  window: {
    label: 'Window and level',
    icon: Contrast,
    hint: 'Drag sideways for the window, up or down for the level.',
  },
  rectangle: { label: 'Rectangle', icon: RectangleHorizontal, hint: 'Drag from corner to corner.' },
  ellipse: { label: 'Ellipse', icon: Circle, hint: 'Drag across the ellipse’s box.' },
  polygon: { label: 'Polygon', icon: Pentagon, hint: 'Click each corner, then the first again.' },
  line: { label: 'Profile line', icon: Ruler, hint: 'Drag along the line.' },
  landmark: { label: 'Landmark', icon: MapPin, hint: 'Click a spot in the template, then its match in the reference.' },
  mask: { label: 'Paint a mask', icon: Brush, hint: 'Drag to paint the mask. Hold Alt to erase.' },
};

const CHOICES = (Object.keys(TOOLS) as Tool[]).map((value) => ({ value, ...TOOLS[value] }));

export function Tools(): ReactElement {
  return <Segmented label="Tool" value={useTool((state) => state.tool)} choices={CHOICES} onChange={chooseTool} />;
}

export function ToolHint(): ReactElement {
  return <p className="tool-hint hint grow truncate">{TOOLS[useTool((state) => state.tool)].hint}</p>;
}

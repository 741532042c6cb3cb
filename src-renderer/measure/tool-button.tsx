import type { ReactElement } from 'react';
import { IconButton } from '../controls/button.js';
import { type Tool, chooseTool, useTool } from '../state/panes/tool-store.js';
import { TOOLS } from './tools.js';

/** Picks up a tool from beside what it measures, or puts it down again. */
export function ToolButton({ tool, label }: { tool: Tool; label: string }): ReactElement {
  const pressed = useTool((state) => state.tool === tool);
  return (
    <IconButton
      icon={TOOLS[tool].icon}
      {...{ label, pressed }}
      onClick={() => chooseTool(pressed ? 'navigate' : tool)}
    />
  );
}

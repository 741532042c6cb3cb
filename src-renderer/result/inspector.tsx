import * as Tabs from '@radix-ui/react-tabs';
import type { ReactElement } from 'react';
import { remarksOf } from '../../src-shared/view/verdict.js';
import { MaskPanel } from '../masks/mask-panel.js';
import { MeasurePanel } from '../measure/measure-panel.js';
import { useSelectedRun } from '../state/runs-store.js';
import { type InspectorTab, showInspector, useShell } from '../state/shell-store.js';
import { useTool } from '../state/panes/tool-store.js';
import { ResultPanel } from './result-panel.js';
import './result.css';

export function Inspector(): ReactElement {
  const tab = useShell((state) => state.inspectorTab);
  const run = useSelectedRun();
  const warnings = run ? remarksOf(run.report).warnings.length : 0;
  const masking = useTool((state) => state.tool === 'mask');
  return (
    <Tabs.Root asChild value={tab} onValueChange={(value) => showInspector(value as InspectorTab)}>
      <aside className="panel panel-inspector" aria-label="Result and measurements">
        <Tabs.List className="tabs">
          <Tabs.Trigger value="result">
            Result
            {warnings > 0 && (
              <span className="tab-count">
                {warnings} {warnings === 1 ? 'warning' : 'warnings'}
              </span>
            )}
          </Tabs.Trigger>
          <Tabs.Trigger value="measure">Measure</Tabs.Trigger>
          {masking && <Tabs.Trigger value="mask">Mask</Tabs.Trigger>}
        </Tabs.List>
        <Tabs.Content value="result" className="tab-panel">
          <ResultPanel />
        </Tabs.Content>
        <Tabs.Content value="measure" className="tab-panel">
          <MeasurePanel />
        </Tabs.Content>
        {masking && (
          <Tabs.Content value="mask" className="tab-panel">
            <MaskPanel />
          </Tabs.Content>
        )}
      </aside>
    </Tabs.Root>
  );
}

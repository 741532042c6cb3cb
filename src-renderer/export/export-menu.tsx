import { Share } from 'lucide-react';
import type { ComponentType, ReactElement } from 'react';
import type { RunId } from '../../src-shared/protocol/runs.js';
import { Button } from '../controls/button.js';
import { Menu, type MenuItem } from '../controls/menu.js';
import { host } from '../host/host.js';
import { ask } from '../notices/question.js';
import { activePane, useLayout } from '../state/panes/layout-store.js';
import { useSelectedRun } from '../state/runs-store.js';
import { ApplyDialog, PointsDialog, TransformDialog } from './export-dialogs.js';
import { FieldMapDialog } from './field-map-dialog.js';
import { saveReport, saveResultFolder } from './run-exports.js';
import type { ExportDialogProps } from './save-dialog.js';
import { saveFile } from './save-file.js';
import { menuItem, morphExports, savePicture } from './view-exports.js';

function dialogItem(label: string, run: RunId, Form: ComponentType<ExportDialogProps>): MenuItem {
  return { label, onSelect: () => void ask((close) => <Form run={run} close={() => close()} />) };
}

function meshItem(run: RunId, extension: 'svg' | 'vtk'): MenuItem {
  return menuItem('Deformed mesh', extension.toUpperCase(), () =>
    saveFile('Save the deformed mesh', `mesh.${extension}`, (target) =>
      host.call('exportRun', { run, format: `mesh-${extension}`, target }),
    ),
  );
}

export function ExportMenu(): ReactElement {
  const { id: run, report } = useSelectedRun() ?? {};
  const pane = useLayout(activePane);
  const groups = run
    ? [
        [
          menuItem('Result folder', host.kind === 'browser' ? 'ZIP' : '', saveResultFolder),
          menuItem('Report', 'HTML', saveReport),
          dialogItem('Transform for other tools…', run, TransformDialog),
          ...(report?.distortion ? [dialogItem('Field map…', run, FieldMapDialog)] : []),
          menuItem('Log of the Jacobian', 'NIfTI', () =>
            saveFile('Save the log of the Jacobian', 'log-jacobian.nii.gz', (target) =>
              host.call('exportRun', { run, format: 'log-jacobian', target }),
            ),
          ),
        ],
        [
          menuItem('The pane last used', 'PNG', () => savePicture(pane, 'png')),
          ...morphExports({ ...pane, run: undefined }),
          meshItem(run, 'svg'),
          meshItem(run, 'vtk'),
        ],
        [
          dialogItem('Apply to another image…', run, ApplyDialog),
          dialogItem('Map a table of points…', run, PointsDialog),
        ],
      ]
    : [];
  const trigger = (
    <Button icon={Share} disabled={!run}>
      Export
    </Button>
  );
  return <Menu align="end" trigger={trigger} groups={groups} />;
}

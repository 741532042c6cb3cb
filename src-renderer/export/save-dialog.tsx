import type { ReactElement, ReactNode } from 'react';
import type { RunId } from '../../src-shared/protocol/runs.js';
import { Button } from '../controls/button.js';
import { Dialog } from '../controls/dialog.js';
import { attempt } from '../state/notice-store.js';

export interface ExportDialogProps {
  run: RunId;
  close(): void;
}

interface FrameProps {
  title: string;
  close(): void;
  /** Absent while something is still missing. */
  save?(): Promise<void>;
  children: ReactNode;
}

export function SaveDialog({ title, close, save, children }: FrameProps): ReactElement {
  const confirm = (): void => {
    close();
    if (save) attempt(save);
  };
  const action = (
    <Button variant="primary" disabled={!save} onClick={confirm}>
      Save…
    </Button>
  );
  return (
    <Dialog title={title} onClose={close} actions={action}>
      {children}
    </Dialog>
  );
}

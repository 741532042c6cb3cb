import { CircleAlert, CircleCheck, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { IconButton } from '../controls/button.js';
import { dismissNotice, useNotices } from './notice-store.js';
import './notices.css';

export function Notices(): ReactElement {
  const notices = useNotices((state) => state.notices);
  return (
    <div className="notices" aria-live="polite">
      {notices.map(({ id, kind, message }) => (
        <div key={id} className={`notice notice-${kind}`} role={kind === 'error' ? 'alert' : undefined}>
          {kind === 'error' ? <CircleAlert aria-hidden /> : <CircleCheck aria-hidden />}
          <p className="grow">{message}</p>
          <IconButton icon={X} label="Dismiss" onClick={() => dismissNotice(id)} />
        </div>
      ))}
    </div>
  );
}

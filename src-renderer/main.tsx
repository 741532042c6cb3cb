import './theme/base.css';
import { createRoot } from 'react-dom/client';
import { TableSaver } from './controls/save-table.js';
import { saveTable } from './export/save-file.js';
import { App } from './shell/app.js';
import { connectHost } from './shell/connect-host.js';

connectHost();
createRoot(document.getElementById('root') as HTMLElement).render(
  <TableSaver value={saveTable}>
    <App />
  </TableSaver>,
);

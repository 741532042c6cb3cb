import './theme/base.css';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app.js';
import { connectHost } from './shell/connect-host.js';

connectHost();
createRoot(document.getElementById('root') as HTMLElement).render(<App />);

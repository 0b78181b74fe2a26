import './base.css';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app.tsx';
import { runCommand } from './shell/commands.ts';
import { listenToKeys } from './shell/keys.ts';
import { followHost } from './shell/host-events.ts';

createRoot(document.getElementById('root') as HTMLElement).render(<App />);
listenToKeys();
void followHost(runCommand);

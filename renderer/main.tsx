import './base.css';
import { createRoot } from 'react-dom/client';
import { offerCopying } from './panels/copy/copy.ts';
import { App } from './shell/app.tsx';
import { followHost } from './shell/host-events.ts';
import { listenToKeys } from './shell/keys.ts';
import { services } from './shell/services.ts';
import { ServicesContext } from './ui/controls/services.ts';

createRoot(document.getElementById('root') as HTMLElement).render(
  <ServicesContext value={services}>
    <App />
  </ServicesContext>,
);
listenToKeys();
addEventListener('contextmenu', offerCopying);
void followHost();

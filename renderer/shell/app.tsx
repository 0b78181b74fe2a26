import './shell.css';
import { Unplug } from 'lucide-react';
import { useEffect, useState } from 'react';
import { ExportDialog } from '../panels/export/export-dialog.tsx';
import { activeTab, useApp } from '../state/app-state.ts';
import { useWaiting } from '../state/client/use-answer.ts';
import { ContextMenu } from '../ui/controls/context-menu.tsx';
import { Guard } from '../ui/controls/guard.tsx';
import { Loading, Placeholder } from '../ui/controls/placeholder.tsx';
import { Banners } from './banners.tsx';
import { DropZone } from './drop-zone.tsx';
import { useRestores } from './keeping/restore.ts';
import { KeysDialog } from './keys-dialog.tsx';
import { TabBar } from './tab-bar.tsx';
import { Welcome } from './welcome.tsx';
import { Workspace } from './workspace.tsx';

const SLOW_ANSWER_MS = 150;
const TOAST_MS = 2500;
const TOAST_MS_A_CHARACTER = 30;

function Toast() {
  const toast = useApp((app) => app.toast);
  useEffect(() => {
    if (!toast) return;
    const timer = setTimeout(
      () => useApp.setState({ toast: null }),
      TOAST_MS + TOAST_MS_A_CHARACTER * toast.text.length,
    );
    return () => clearTimeout(timer);
  }, [toast]);
  return <div role="status">{toast && <div className="toast floating">{toast.text}</div>}</div>;
}

/**
 * A progress bar for slow answers. It is hidden otherwise, because even a delayed animation costs time in every frame.
 */
function WorkingBar() {
  const [isSlow, setSlow] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setSlow(true), SLOW_ANSWER_MS);
    return () => clearTimeout(timer);
  }, []);
  return <div className="working" role="progressbar" aria-label="Working" hidden={!isSlow} />;
}

function Working() {
  const waiting = useWaiting(({ channels }) => channels.size > 0);
  return waiting && <WorkingBar />;
}

function Content() {
  const disconnected = useApp((app) => app.disconnected);
  const connected = useApp((app) => app.host !== null);
  // Nothing that a view holds may outlive its trace, or the file being replaced.
  const trace = useApp((app) => {
    const tab = activeTab(app);
    return tab && `${tab.id}:${tab.status.epoch}`;
  });
  const active = useApp((app) => app.active);
  const restores = useRestores((counts) => counts[active ?? -1] ?? 0);
  if (disconnected) {
    const text =
      'The server has stopped, or this address is no longer valid. Start it again and open the address that it prints.';
    return <Placeholder icon={Unplug} kind="failure" title="Not connected to Spanscope" text={text} />;
  }
  if (!connected) return <Loading title="Connecting…" />;
  return <Guard key={`${trace}:${restores}`}>{trace ? <Workspace /> : <Welcome />}</Guard>;
}

export function App() {
  const name = useApp((app) => activeTab(app)?.name);
  useEffect(() => {
    document.title = name ? `${name} – Spanscope` : 'Spanscope';
  }, [name]);
  return (
    <div className="app">
      <TabBar />
      <main className="fill">
        <h1 className="for-readers">{name ?? 'Spanscope'}</h1>
        <Banners />
        <div className="fill">
          <Content />
          <Working />
        </div>
        <ContextMenu />
        <KeysDialog />
        <ExportDialog />
        <DropZone />
        <Toast />
      </main>
    </div>
  );
}

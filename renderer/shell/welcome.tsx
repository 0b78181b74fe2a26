import './welcome.css';
import { Copy, FolderOpen } from 'lucide-react';
import { chooseTraces } from '../panels/open/open-traces.ts';
import { useApp } from '../state/app-state.ts';
import { copyText, tellHost } from '../state/requests.ts';
import { Button, IconButton } from '../ui/controls/controls.tsx';

const RECENT_SHOWN = 6;

const Command = ({ text }: { text: string }) => (
  <div className="command">
    <code>{text}</code>
    <IconButton icon={Copy} label={`Copy ${text}`} onClick={() => copyText(text, 'the command')} />
  </div>
);

function RecentFile({ path }: { path: string }) {
  const nameStart = path.search(/[^\\/]*$/);
  return (
    <li>
      <button type="button" className="line-button" title={path} onClick={() => tellHost('openPath', { path })}>
        <span>{path.slice(nameStart)}</span>
        <span className="clipped muted">{path.slice(0, Math.max(0, nameStart - 1))}</span>
      </button>
    </li>
  );
}

export function Welcome() {
  const onDesktop = useApp((app) => app.host?.kind === 'desktop');
  const recentFiles = useApp((app) => app.settings.recentFiles);
  return (
    <div className="welcome">
      <div className="welcome-page">
        <header>
          <svg viewBox="0 0 16 16" aria-hidden="true">
            <rect x="0" y="1" width="16" height="4" rx="1" fill="var(--memory)" />
            <rect x="0" y="6" width="10" height="4" rx="1" fill="var(--concurrency)" />
            <rect x="11" y="6" width="5" height="4" rx="1" fill="var(--footprint)" />
            <rect x="0" y="11" width="6" height="4" rx="1" fill="var(--pressure)" />
          </svg>
          <div>
            <h2>Spanscope</h2>
            <p className="muted">See why a build is slow, and which file to change.</p>
          </div>
        </header>
        <section>
          <h3>Record a build</h3>
          <p className="muted">
            Run this in your Next.js project. It says what slowed the build, and shows the evidence.
          </p>
          <Command text="spanscope record -- next build" />
          <p className="muted">To watch the development server instead:</p>
          <Command text="spanscope record -- next dev" />
        </section>
        <section>
          <h3>Or open a trace</h3>
          <div className="welcome-actions">
            <Button primary onClick={chooseTraces}>
              <FolderOpen aria-hidden />
              Open a trace…
            </Button>
            {onDesktop && (
              <Button onClick={() => tellHost('openDialog', { folder: true })}>Open a project folder…</Button>
            )}
            <Button onClick={() => tellHost('openSample', {})}>Open the sample</Button>
            <span className="muted">or drop one here</span>
          </div>
          <p className="muted">
            Recordings, Turbopack traces, <code>.next/trace</code>, Chrome traces, <code>.cpuprofile</code>,{' '}
            <code>.heapprofile</code> and heaptrack files, plain or compressed.
          </p>
        </section>
        {recentFiles.length > 0 && (
          <section aria-label="Recent files">
            <h3>{onDesktop ? 'Recent' : 'Named on the command line'}</h3>
            <ul>
              {recentFiles.slice(0, RECENT_SHOWN).map((path) => (
                <RecentFile key={path} path={path} />
              ))}
            </ul>
          </section>
        )}
      </div>
    </div>
  );
}

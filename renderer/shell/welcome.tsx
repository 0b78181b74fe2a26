import './welcome.css';
import { Copy, FolderOpen } from 'lucide-react';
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
            <p className="muted">See where a build’s time and memory went.</p>
          </div>
        </header>
        {onDesktop ? (
          <div className="welcome-actions">
            <Button primary onClick={() => tellHost('openDialog', {})}>
              <FolderOpen aria-hidden />
              Open a trace…
            </Button>
            <Button onClick={() => tellHost('openSample', {})}>Open the sample</Button>
            <span className="muted">or drop a trace or a project folder here</span>
          </div>
        ) : (
          <section>
            <h3>Open a trace</h3>
            <p className="muted">A browser shows the files that the server was started with.</p>
            <Command text="spanscope serve FILE" />
          </section>
        )}
        {onDesktop && recentFiles.length > 0 && (
          <section aria-label="Recent files">
            <h3>Recent</h3>
            <ul>
              {recentFiles.slice(0, RECENT_SHOWN).map((path) => (
                <RecentFile key={path} path={path} />
              ))}
            </ul>
          </section>
        )}
        <section>
          <h3>Record a trace</h3>
          <p className="muted">In a Next.js project, this records a build and then opens it:</p>
          <Command text="spanscope record -- npx next build" />
          <p className="muted">Or turn tracing on yourself, and open the project’s folder, even while it runs:</p>
          <Command text="NEXT_TURBOPACK_TRACING=1 npx next dev" />
        </section>
        <p className="muted">
          Also opens <code>.next/trace</code>, Chrome traces, <code>.cpuprofile</code> and heaptrack files, plain or
          compressed.
        </p>
      </div>
    </div>
  );
}

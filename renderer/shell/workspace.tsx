import { FileQuestionMark } from 'lucide-react';
import { formatBytes } from '../../trace-store/protocol/index.ts';
import { Inspector } from '../panels/inspector/inspector.tsx';
import { openPath } from '../panels/open/open-traces.ts';
import { Overview, overviewPane } from '../panels/overview/overview.tsx';
import { Trail } from '../panels/transforms/trail.tsx';
import { useApp, useSummary, useTab } from '../state/app-state.ts';
import { bridge } from '../state/client/connection.ts';
import { tellHost } from '../state/requests.ts';
import { hasTime } from '../state/tab.ts';
import { clamp } from '../ui/canvas/axis.ts';
import { Button } from '../ui/controls/controls.tsx';
import { Guard } from '../ui/controls/guard.tsx';
import { Failure, Loading, Placeholder } from '../ui/controls/placeholder.tsx';
import { Split } from '../ui/controls/split.tsx';
import { useWindowSize } from '../ui/controls/use-window-size.ts';
import { viewById } from '../views/list.ts';
import { Toolbar } from './toolbar.tsx';

function Panes() {
  const summary = useSummary();
  const showsInspector = useApp((app) => app.showsInspector);
  const { width, height } = useWindowSize();
  const { id, label, Component, without } = viewById(
    useTab((tab) => tab.place.view),
    summary,
  );
  const view = (
    <section className="view fill" aria-label={label}>
      <h2 className="for-readers">{label}</h2>
      <Guard key={id}>
        <Trail />
        <Component />
      </Guard>
    </section>
  );
  const overview = overviewPane(summary, height);
  const picture = (
    <div className="picture fill">
      {(hasTime(summary) || summary.samples > 0) && !without?.includes('overview') ? (
        <Split key={overview.name} {...overview} side="top" least={72} pane={<Overview />}>
          {view}
        </Split>
      ) : (
        view
      )}
    </div>
  );
  if (!showsInspector || without?.includes('inspector')) return picture;
  return (
    <Split
      name="inspector"
      side="right"
      size={Math.round(clamp(width * 0.255, 300, 620))}
      least={260}
      pane={<Inspector />}
    >
      {picture}
    </Split>
  );
}

/** The active tab: its panes, or why there are none. */
export function Workspace() {
  const { trace, name, file, phase, error, read, isEmpty, hasPath } = useTab(({ id, name, status, uploaded }) => {
    const isEmpty = !status.summary || status.summary.spans + status.summary.samples === 0;
    const { file, phase, error } = status;
    return { trace: id, name, file, phase, error, isEmpty, hasPath: !uploaded, read: isEmpty ? status.bytesRead : 0 };
  });
  const close = () => tellHost('close', { trace });
  const reopen = () => {
    close();
    openPath(file);
  };
  if (phase === 'failed') {
    return (
      <Failure title={`Cannot show ${name}`} text={error ?? undefined}>
        {bridge && hasPath && <Button onClick={reopen}>Try again</Button>}
        <Button onClick={close}>Close</Button>
      </Failure>
    );
  }
  if (isEmpty && phase === 'loading') {
    return (
      <Loading title={`Reading ${name}…`} text={read > 0 ? `${formatBytes(read)} so far` : undefined}>
        <Button onClick={() => tellHost('cancel', { trace })}>Cancel</Button>
      </Loading>
    );
  }
  if (isEmpty) {
    const text =
      phase === 'stopped'
        ? 'Reading stopped before the first span.'
        : 'If the file is still being written, spans will appear here as they come.';
    return <Placeholder icon={FileQuestionMark} title={`No spans in ${name}`} text={text} />;
  }
  return (
    <>
      <Toolbar />
      <Panes />
    </>
  );
}

import { ArrowRightToLine, Pause, Play, TriangleAlert } from 'lucide-react';
import { formatBytes, formatDuration } from '../../trace-store/protocol/index.ts';
import { updateTab } from '../state/app-state.ts';
import { tellHost } from '../state/requests.ts';
import { hasTime, type Tab } from '../state/tab.ts';
import { Button, IconButton } from '../ui/controls/controls.tsx';
import { counted } from '../ui/text/names.ts';
import { messagesOf } from './banners.tsx';

function Progress({ tab: { id, status } }: { tab: Tab }) {
  const { bytesRead, bytesTotal } = status;
  const isKnown = bytesTotal !== null && bytesRead < bytesTotal;
  // Putting a large file's events in order takes seconds, and a full bar that stands still looks like a hang.
  const isSorting = bytesRead > 0 && bytesRead === bytesTotal;
  return (
    <>
      <progress aria-label="Reading" max={bytesTotal || 1} value={isKnown ? bytesRead : undefined} />
      <span className="bytes-read">
        {formatBytes(bytesRead)}
        {isKnown && ` of ${formatBytes(bytesTotal)}`}
        {isSorting && ' read, sorting…'}
      </span>
      <Button title="Stop reading, and keep what has been read" onClick={() => tellHost('cancel', { trace: id })}>
        Stop
      </Button>
    </>
  );
}

function Live({ tab: { id, status, followsEnd } }: { tab: Tab }) {
  const { paused, live } = status;
  return (
    <>
      <span className={live && !paused ? 'live-mark growing' : 'live-mark'}>
        {paused ? 'Paused' : live ? 'Live' : 'Idle'}
      </span>
      <IconButton
        icon={paused ? Play : Pause}
        label={paused ? 'Resume reading' : 'Pause reading'}
        onClick={() => tellHost('pause', { trace: id, paused: !paused })}
      />
      <IconButton
        icon={ArrowRightToLine}
        label="Follow the end"
        aria-pressed={followsEnd}
        onClick={() => updateTab(() => ({ followsEnd: !followsEnd }))}
      />
    </>
  );
}

/** The right end of the tab bar: what the trace holds, and how its reading goes. */
export function ReadingStatus({ tab }: { tab: Tab }) {
  const { phase, summary } = tab.status;
  const messages = messagesOf(tab).map((message) => message.key);
  const allShown = messages.every((key) => !tab.dismissed.includes(key));
  if (phase === 'failed') return null;
  return (
    <div className="reading-status">
      {summary && (
        <span className="trace-size">
          {counted(summary.spans, 'span')}
          {hasTime(summary) && ` · ${formatDuration(summary.durationUs)}`}
          {phase === 'stopped' && ' · partly read'}
        </span>
      )}
      {phase === 'loading' && <Progress tab={tab} />}
      {phase === 'ready' && tab.hasGrown && <Live tab={tab} />}
      {messages.length > 0 && (
        <button
          type="button"
          className="button warnings"
          aria-expanded={allShown}
          onClick={() => updateTab(() => ({ dismissed: allShown ? messages : [] }))}
        >
          <TriangleAlert aria-hidden />
          {counted(messages.length, summary?.warnings.length ? 'warning' : 'notice')}
        </button>
      )}
    </div>
  );
}

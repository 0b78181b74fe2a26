import './export.css';
import { type FormEvent, useEffect, useRef, useState } from 'react';
import {
  EXPORT_FORMAT_IDS,
  EXPORT_FORMATS,
  type ExportFormat,
  formatBytes,
  type TraceSummary,
} from '../../../trace-store/protocol/index.ts';
import { toast, useApp } from '../../state/app-state.ts';
import { askHost, messageOf } from '../../state/client/connection.ts';
import { tellHost } from '../../state/requests.ts';
import { hasTime, type Tab } from '../../state/tab.ts';
import { Button, Check } from '../../ui/controls/controls.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import { useExport } from './export-state.ts';

const PURPOSES: Record<ExportFormat, string> = {
  chrome: 'Each thread’s timeline, for Perfetto',
  speedscope: 'Call stacks, for speedscope.app',
  folded: 'Call stacks as text, for flame graph tools',
  csv: 'One row per span, for spreadsheets',
  parquet: 'One row per span, for DuckDB and other SQL',
};

const close = () => useExport.setState({ trace: null, percent: null });

let lastFormat: ExportFormat = 'chrome';

function Dialog({ tab, summary }: { tab: Tab; summary: TraceSummary }) {
  const ref = useRef<HTMLDialogElement>(null);
  const isOffered = (one: ExportFormat) => hasTime(summary) || !EXPORT_FORMATS[one].needsTime;
  const [format, setFormat] = useState(isOffered(lastFormat) ? lastFormat : 'speedscope');
  const [onlyRange, setOnlyRange] = useState(true);
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState<string | null>(null);
  const percent = useExport((state) => state.percent);
  const { range } = tab.place;
  const loading = tab.status.phase === 'loading';
  useEffect(() => {
    ref.current?.showModal();
    ref.current?.querySelector<HTMLElement>('[type="radio"]:checked')?.focus();
  }, []);

  async function submit(event: FormEvent) {
    event.preventDefault();
    lastFormat = format;
    setBusy(true);
    setError(null);
    try {
      const written = await askHost('exportTrace', { trace: tab.id, format, range: onlyRange ? range : null });
      if (written) {
        ref.current?.close();
        toast(`Exported ${written.name} (${formatBytes(written.bytes)})`);
      }
    } catch (failure) {
      setError(messageOf(failure));
    }
    setBusy(false);
    useExport.setState({ percent: null });
  }

  function onClose() {
    if (busy) tellHost('cancelExport', { trace: tab.id });
    close();
  }

  return (
    <dialog className="export floating" aria-label="Export" ref={ref} onClose={onClose}>
      <form onSubmit={submit}>
        <h2 className="clipped">Export {tab.name}</h2>
        <fieldset aria-label="Format" disabled={busy}>
          {EXPORT_FORMAT_IDS.filter(isOffered).map((one) => (
            <label key={one} className="export-format">
              <input type="radio" name="format" checked={one === format} onChange={() => setFormat(one)} />
              <span>{EXPORT_FORMATS[one].name}</span>
              <span className="export-note">{PURPOSES[one]}</span>
            </label>
          ))}
        </fieldset>
        {range ? (
          <Check
            label={`Only the range ${formatRange(range, summary.start)}`}
            checked={onlyRange}
            disabled={busy}
            onChange={setOnlyRange}
          />
        ) : (
          <p className="export-note">The whole trace. To export a part, mark a range on the overview first.</p>
        )}
        {error && <p role="alert">{error}</p>}
        <footer>
          {loading && <span className="export-note">Waiting for the trace to load…</span>}
          {percent !== null && <progress aria-label="Exporting" max={100} value={percent} />}
          <Button onClick={() => ref.current?.close()}>Cancel</Button>
          <Button primary type="submit" disabled={busy || loading}>
            Export…
          </Button>
        </footer>
      </form>
    </dialog>
  );
}

export function ExportDialog() {
  const trace = useExport((state) => state.trace);
  const tab = useApp((app) => app.tabs.find(({ id }) => id === trace));
  const summary = tab?.status.summary;
  const isGone = trace !== null && !summary;
  useEffect(() => {
    if (isGone) close();
  }, [isGone]);
  return tab && summary && <Dialog tab={tab} summary={summary} />;
}

// The open traces and the windows that look at them. Electron's main process and `spanscope serve` each make one.

import { basename, resolve } from 'node:path';
import { version } from '../package.json';
import {
  type FileMarks,
  type HostEvent,
  type HostState,
  type KeptView,
  type MenuView,
  type OpenTrace,
  TraceError,
  TraceSession,
  type TraceStatus,
  type WindowSettings,
} from '../trace-store/index.ts';
import type { Distribution } from './distribution.ts';
import { Downloads } from './downloads.ts';
import { marksOf } from './fingerprint.ts';
import { RecentViews } from './recent-views.ts';
import type { Settings } from './settings.ts';
import { type Upload, Uploads } from './uploads.ts';

export const STANDARD_INPUT = '-';

/** What only the desktop app can do. */
export interface Desktop {
  chooseFiles(kind: 'files' | 'folder'): Promise<string[]>;
  /** Null if the user cancels. */
  chooseSavePath(suggested: string): Promise<string | null>;
  copyText(text: string): void;
  listViews(views: MenuView[]): void;
}

export interface HostedTrace {
  readonly id: number;
  readonly path: string;
  readonly name: string;
  readonly session: TraceSession;
  /** Other programs use it too, so closing its tab leaves it open. */
  shared: boolean;
  /** Null unless a page sent it. */
  readonly upload: Upload | null;
  keptView: KeptView | null;
  marks: FileMarks;
}

export interface Subscriber {
  send(event: HostEvent): void;
}

/** The path of an upload's copy would mean nothing to the user. */
const statusOf = ({ session: { status }, upload }: HostedTrace): TraceStatus =>
  upload ? { ...status, file: upload.name } : status;

function describe(trace: HostedTrace): OpenTrace {
  const { id, name, upload, keptView, marks } = trace;
  return { id, name, status: statusOf(trace), marks, uploaded: upload !== null, keptView };
}

export class Host {
  readonly uploads = new Uploads();
  readonly downloads = new Downloads();
  private readonly recentViews: RecentViews;
  private readonly traces = new Map<number, HostedTrace>();
  private readonly subscribers = new Set<Subscriber>();
  private lastId = 0;

  constructor(
    readonly distribution: Distribution,
    readonly settings: Settings,
    readonly desktop: Desktop | null,
  ) {
    this.recentViews = new RecentViews(settings);
    settings.onChange((changes) => {
      if (changes.panes || changes.recentFiles || changes.shownProjects)
        this.announce({ event: 'settings', settings: this.windowSettings() });
    });
  }

  get hasTraces(): boolean {
    return this.traces.size > 0;
  }

  state(): HostState {
    return {
      kind: this.desktop ? 'desktop' : 'browser',
      version,
      traces: [...this.traces.values()].map(describe),
      settings: this.windowSettings(),
      notice: this.settings.takeNotice(),
    };
  }

  /** Opens a file or a project folder. One that is open already is shown again; one that failed is tried anew. */
  open(givenPath: string): HostedTrace {
    const path = givenPath === STANDARD_INPUT ? givenPath : resolve(givenPath);
    let trace = [...this.traces.values()].find((open) => open.path === path);
    if (trace?.session.status.phase === 'failed' && !trace.shared) {
      this.close(trace.id);
      trace = undefined;
    }
    if (trace?.session.status.summary) this.remember(path);
    trace ??= this.start(path);
    this.announce({ event: 'opened', trace: describe(trace) });
    return trace;
  }

  /** Its copy is removed as soon as it has been read. */
  openUpload(upload: Upload, savedAtMs: number | null = null): HostedTrace {
    const trace = this.start(upload.path, upload);
    trace.marks.savedAtMs = savedAtMs;
    void trace.session.loaded().then(upload.remove);
    this.announce({ event: 'opened', trace: describe(trace) });
    return trace;
  }

  trace(id: number): HostedTrace {
    const trace = this.traces.get(id);
    if (!trace) throw new TraceError('That trace is no longer open.');
    return trace;
  }

  session(id: number): TraceSession {
    return this.trace(id).session;
  }

  keepView(id: number, view: KeptView): void {
    const trace = this.traces.get(id);
    if (!trace || !this.desktop) return;
    trace.keptView = view;
    this.recentViews.keep(trace.path, trace.session.status.file, view);
  }

  closeTab(id: number, asker: Subscriber): void {
    if (this.traces.get(id)?.shared) asker.send({ event: 'closed', trace: id });
    else this.close(id);
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.traces.keys()].map((id) => this.close(id)));
  }

  subscribe(subscriber: Subscriber): void {
    this.subscribers.add(subscriber);
  }

  unsubscribe(subscriber: Subscriber): void {
    this.subscribers.delete(subscriber);
  }

  announce(event: HostEvent): void {
    for (const subscriber of this.subscribers) subscriber.send(event);
  }

  private start(path: string, upload: Upload | null = null): HostedTrace {
    const id = ++this.lastId;
    let readable = false;
    let markedEpoch = 0;
    const onStatus = (status: TraceStatus) => {
      if (!this.traces.has(id)) return;
      const mayBeReplaced = !upload && status.epoch !== markedEpoch;
      if (trace.marks.fingerprint === null || mayBeReplaced) trace.marks = marksOf(status.file);
      markedEpoch = status.epoch;
      this.announce({ event: 'status', trace: id, status: statusOf(trace), marks: trace.marks });
      if (!readable && status.summary && !upload) {
        readable = true;
        this.remember(path);
      }
    };
    const session = new TraceSession({
      path,
      follow: !upload,
      remember: !upload,
      workerFile: this.distribution.workerFile,
      onStatus,
    });
    const name = upload?.name ?? this.nameOf(path);
    const marks = marksOf(path === STANDARD_INPUT ? null : path);
    const keptView = this.recentViews.recall(path);
    const trace: HostedTrace = { id, path, name, session, shared: false, upload, keptView, marks };
    this.traces.set(id, trace);
    return trace;
  }

  private async close(id: number): Promise<void> {
    const trace = this.traces.get(id);
    if (!trace) return;
    this.traces.delete(id);
    this.recentViews.save();
    this.announce({ event: 'closed', trace: id });
    if (trace.upload) this.uploads.release(trace.upload);
    await trace.session.close();
    trace.upload?.remove();
  }

  private nameOf(path: string): string {
    if (path === STANDARD_INPUT) return 'Standard input';
    return path === this.distribution.sampleFile ? 'Sample: next build' : basename(path) || path;
  }

  private remember(path: string): void {
    if (this.desktop && path !== STANDARD_INPUT && path !== this.distribution.sampleFile) this.settings.addRecent(path);
  }

  private windowSettings(): WindowSettings {
    const { panes, recentFiles, shownProjects } = this.settings.current;
    return { panes, recentFiles, shownProjects };
  }
}

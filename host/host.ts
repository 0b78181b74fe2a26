// The open traces and the windows that look at them. Electron's main process and `spanscope serve` each make one.

import { basename, resolve } from 'node:path';
import { version } from '../package.json';
import {
  type HostEvent,
  type HostState,
  type MenuView,
  type OpenTrace,
  TraceError,
  TraceSession,
  type TraceStatus,
  type WindowSettings,
} from '../trace-store/index.ts';
import type { Connection } from './connection.ts';
import type { Distribution } from './distribution.ts';
import type { Settings } from './settings.ts';

export const STANDARD_INPUT = '-';

/** What only the desktop app can do. */
export interface Desktop {
  chooseFiles(): Promise<string[]>;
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
}

export interface Subscriber {
  send(event: HostEvent): void;
}

const describe = ({ id, name, session }: HostedTrace): OpenTrace => ({ id, name, status: session.status });

export class Host {
  private readonly traces = new Map<number, HostedTrace>();
  private readonly subscribers = new Set<Subscriber>();
  private lastId = 0;

  constructor(
    readonly distribution: Distribution,
    readonly settings: Settings,
    readonly desktop: Desktop | null,
  ) {
    settings.onChange((changes) => {
      if (changes.panes || changes.recentFiles) this.announce({ event: 'settings', settings: this.windowSettings() });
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

  session(id: number): TraceSession {
    const trace = this.traces.get(id);
    if (!trace) throw new TraceError('That trace is no longer open.');
    return trace.session;
  }

  closeTab(id: number, asker: Connection): void {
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

  private start(path: string): HostedTrace {
    const id = ++this.lastId;
    let readable = false;
    const onStatus = (status: TraceStatus) => {
      if (!this.traces.has(id)) return;
      this.announce({ event: 'status', trace: id, status });
      if (!readable && status.summary) {
        readable = true;
        this.remember(path);
      }
    };
    const session = new TraceSession({ path, follow: true, workerFile: this.distribution.workerFile, onStatus });
    const trace = { id, path, name: this.nameOf(path), session, shared: false };
    this.traces.set(id, trace);
    return trace;
  }

  private async close(id: number): Promise<void> {
    const trace = this.traces.get(id);
    if (!trace) return;
    this.traces.delete(id);
    this.announce({ event: 'closed', trace: id });
    await trace.session.close();
  }

  private nameOf(path: string): string {
    if (path === STANDARD_INPUT) return 'Standard input';
    return path === this.distribution.sampleFile ? 'Sample: next build' : basename(path) || path;
  }

  private remember(path: string): void {
    if (this.desktop && path !== STANDARD_INPUT && path !== this.distribution.sampleFile) this.settings.addRecent(path);
  }

  private windowSettings(): WindowSettings {
    const { panes, recentFiles } = this.settings.current;
    return { panes, recentFiles };
  }
}

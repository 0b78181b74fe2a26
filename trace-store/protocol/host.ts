// What passes between a window and its host: Electron's main process over IPC, or `spanscope serve` over a WebSocket.
import type { ExportRequest } from './export.ts';
import type { TraceMethod } from './requests.ts';
import type { TraceStatus } from './status.ts';
import type { CheckedView, KeptView } from './view-kept.ts';

/** Of a trace's file, as it was when reading began. They stay while it grows, and change when it is replaced. */
export interface FileMarks {
  /** The same for the same bytes, under any name. Null for a folder, until the trace in it has been found. */
  fingerprint: string | null;
  /** When it was last written, by `Date.now`. Null for a pipe. */
  savedAtMs: number | null;
}

export interface OpenTrace {
  id: number;
  /** For the tab: the file's name. */
  name: string;
  status: TraceStatus;
  marks: FileMarks;
  /** It was sent by a page, so `status.file` is only its name. */
  uploaded: boolean;
  /** How a recent file was last looked at. */
  keptView: KeptView | null;
}

/** What the window remembers. */
export interface WindowSettings {
  /** Pane sizes, by names that the renderer chooses. */
  panes: Record<string, number>;
  /** Newest first. */
  recentFiles: string[];
  /** The folders whose source files the user has agreed to show. */
  shownProjects: string[];
}

export interface SourceLines {
  /** Those that were asked for and exist. A long one is cut. */
  lines: { line: number; text: string }[];
  lineCount: number;
  /** The file was saved after the recorded command began. */
  hasChanged: boolean;
}

export interface HostState {
  /** A browser can open no path beyond those on the command line; it uploads other files. */
  kind: 'desktop' | 'browser';
  version: string;
  traces: OpenTrace[];
  settings: WindowSettings;
  /** Something to tell the user at the start, such as a damaged settings file having been set aside. */
  notice: string | null;
}

/** What the native menu can ask of the window. */
export type MenuCommand =
  | 'close-tab'
  | 'next-tab'
  | 'previous-tab'
  | 'find'
  | 'find-next'
  | 'find-previous'
  | 'back'
  | 'forward'
  | 'reset-zoom'
  | 'zoom-to-memory-peak'
  | 'zoom-to-pressure-peak'
  | 'toggle-inspector'
  | 'export'
  | 'save-picture'
  | 'show-keys';

/** An entry of the native View menu. */
export interface MenuView {
  id: string;
  label: string;
}

export interface HostRequests {
  /** The first request of every window; events follow it. */
  hello(params: Record<string, never>): HostState;
  /** Each of the three opens traces, and announces each with an `opened` event. The dialog is the desktop's. */
  openDialog(params: { folder?: boolean }): void;
  /** Returns the trace's id. */
  openPath(params: { path: string }): number;
  openSample(params: Record<string, never>): void;
  close(params: { trace: number }): void;
  /** Stops reading and keeps what was read. */
  cancel(params: { trace: number }): void;
  pause(params: { trace: number; paused: boolean }): void;
  savePanes(params: { panes: WindowSettings['panes'] }): void;
  /** For the next time that the file is opened. Only the desktop app remembers. */
  keepView(params: { trace: number; view: object }): void;
  /** What can be used of a view from an address. */
  checkView(params: { view: object }): CheckedView;
  /** The views that the active trace offers, in order. Choosing one sends a `view` event. Desktop only. */
  listViews(params: { views: MenuView[] }): void;
  copyText(params: { text: string }): void;
  /** The user's answer to whether a recording's project may be read. `folder` is the one that they were asked about. */
  agreeToSource(params: { trace: number; folder: string; agreed: boolean }): void;
  /** This and the next need that agreement. `file` is given from the project's folder, and lines count from 1. */
  readSource(params: { trace: number; file: string; lines: number[] }): SourceLines;
  openInEditor(params: { trace: number; file: string; line: number }): void;
  /**
   * The desktop app asks where to; a browser gets a `download` event. `exporting` events follow while it writes.
   * Null if it was cancelled.
   */
  exportTrace(params: { trace: number } & ExportRequest): { name: string; bytes: number } | null;
  cancelExport(params: { trace: number }): void;
}
export type HostMethod = keyof HostRequests;

export type ClientMessage =
  | { id: number; method: HostMethod; params: unknown; trace?: undefined }
  /** A newer request on the same `channel` replaces an older one, which is then answered with `superseded`. */
  | { id: number; method: TraceMethod; params: unknown; trace: number; channel?: string };

export type Reply = { id: number; answer: unknown } | { id: number; error: string } | { id: number; superseded: true };

export type HostEvent =
  /** Also sent when a file that is open already is opened again: show its tab. */
  | { event: 'opened'; trace: OpenTrace }
  | { event: 'status'; trace: number; status: TraceStatus; marks: FileMarks }
  | { event: 'closed'; trace: number }
  | { event: 'settings'; settings: WindowSettings }
  | { event: 'exporting'; percent: number }
  | { event: 'download'; address: string }
  | { event: 'menu'; command: MenuCommand }
  | { event: 'view'; view: string };

export type HostMessage = Reply | HostEvent;

/** `window.spanscope` in the desktop app. A browser has none, and uses the WebSocket at `SOCKET_PATH?token=…`. */
export interface DesktopBridge {
  send(bytes: Uint8Array): void;
  onMessage(listener: (bytes: Uint8Array) => void): void;
  /** The path of a dropped `File`. */
  pathOf(file: unknown): string;
}

/** The token is the `token` parameter of the page's own address. */
export const SOCKET_PATH = '/spanscope';
export const UPLOAD_PATH = '/upload';
export const DOWNLOAD_PATH = '/download';

/** The most that a window may send at once. A server closes the connection past it. */
export const MESSAGE_BYTES = 1 << 20;
/** The most that all uploaded traces may take together while they are open. */
export const UPLOADED_BYTES = 8e9;

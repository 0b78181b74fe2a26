import { MESSAGE_BYTES, UPLOADED_BYTES } from '../trace-store/index.ts';

/** What a request may ask for, over any connection. docs/security.md states these. */
export const LIMITS = {
  messageBytes: MESSAGE_BYTES,
  textLength: 4096,
  /** The width of a picture, and the points of a series. */
  pixels: 32_768,
  /** Rows of a flame graph, or threads, in one answer. */
  rows: 4096,
  tableRows: 10_000,
  /** How far down the hosted viewer may scroll, and how fine a picture it may ask for. */
  viewerLines: 100_000,
  viewerPixels: 2 ** 32,
  /** Nodes with a view mode of their own. */
  overrides: 4096,
  /** Requests of one window that have not been answered yet. */
  pendingRequests: 1024,
  /** How many uploaded traces may be open at once, and their total size. */
  uploads: 16,
  uploadedBytes: UPLOADED_BYTES,
  /** A browser must have asked for a download by then. */
  downloadMs: 30_000,
  /** The length of one MCP answer. */
  answerCharacters: 32_000_000,
  /** Open connections on each port. */
  connections: 256,
  /** An HTTP request's headers must have arrived by then, and its body as soon after, unless it is an upload. */
  requestMs: 10_000,
  /** An HTTP connection on which nothing moves for this long is closed. */
  idleMs: 120_000,
  /** A WebSocket is dropped when its client reads nothing for this long, or falls this far behind. */
  stallMs: 60_000,
  unsentBytes: 64 << 20,
} as const;

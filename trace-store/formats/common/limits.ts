/** Bounds on the text formats, each far above real use. docs/formats.md lists them. */
export const LIMITS = {
  /** A longer name or argument is cut short. */
  textBytes: 1 << 16,
  argumentsPerSpan: 256,
  jsonDepth: 2048,
  /** One event or span in a JSON file. A longer one is skipped. */
  recordBytes: 1 << 27,
  /** Frames in a sampled stack. V8 itself records 255. */
  stackDepth: 1000,
  /** Threads with a lane of their own; the rest share the extra lanes. */
  threads: 4096,
  /** Series of counters. */
  counters: 1000,
  /** What a reader may hold before it can put it in the store. */
  heldBytes: 2 ** 32,
};

/** A fault in the input or the request, whose message names the cause and what to do. It is shown as it stands. */
export class TraceError extends Error {}

/** The store can take no more. All that it holds can still be asked about. */
export class OutOfMemory extends TraceError {}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** A fault in the input or the request, whose message names the cause and what to do. It is shown as it stands. */
export class TraceError extends Error {}

/** The store can take no more. All that it holds can still be asked about. */
export class OutOfMemory extends TraceError {}

/** A failed allocation of a buffer counts as `OutOfMemory` too. Returns null for any other error. */
export function asOutOfMemory(error: unknown): OutOfMemory | null {
  if (error instanceof OutOfMemory) return error;
  if (!(error instanceof Error && /allocation failed|Failed to allocate memory/.test(error.message))) return null;
  return new OutOfMemory(
    'Out of memory: the system gives this process no more. Close other traces, or open the file with `spanscope serve`.',
  );
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Resolves at Ctrl+C, when the process is asked to end, or when its output fails. A second signal ends it at once. */
export function interrupted(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => resolve());
    process.stdout.once('error', () => resolve());
  });
}

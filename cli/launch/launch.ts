import { distributionIn } from '../../host/distribution.ts';
import { printable } from '../terminal.ts';
import { startDesktop } from './desktop.ts';
import { NoDesktop } from './runtime.ts';

export interface Launched {
  /** A browser is served by this process, which therefore lives until `close`. */
  kind: 'desktop' | 'browser';
  /** When the app has quit, or has handed the files to a running instance. For a browser, after `close`. */
  closed: Promise<void>;
  close(): Promise<void>;
}

/**
 * Shows traces, following them as they grow: in the desktop app or, with a line saying why not, in a browser.
 * With `detach`, the desktop app outlives this process and does not get its Ctrl+C.
 */
export async function launch(files: string[], { detach = false } = {}): Promise<Launched> {
  const distribution = distributionIn(__dirname);
  try {
    return { kind: 'desktop', ...(await startDesktop(files, distribution, detach)) };
  } catch (error) {
    if (!(error instanceof NoDesktop)) throw error;
    const why = printable(error.message);
    console.error(`The desktop app cannot start (${why}), so Spanscope runs in your browser until Ctrl+C.`);
    if (error.remedy) console.error(error.remedy);
  }
  const { startServer } = await import('../server/server.ts');
  const server = await startServer({
    files: files.length > 0 ? files : [distribution.sampleFile],
    distribution,
    port: 0,
  });
  console.log(server.address);
  (await import('./browser.ts')).openInBrowser(server.invitation);
  let markClosed = () => {};
  const closed = new Promise<void>((resolve) => {
    markClosed = resolve;
  });
  return { kind: 'browser', closed, close: () => server.close().then(markClosed) };
}

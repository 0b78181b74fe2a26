import open from 'open';
import { hasDisplay } from './desktop.ts';

/** Tries to open a browser, unless `BROWSER=none`. A failure is ignored, since the address was printed too. */
export function openInBrowser(address: string): void {
  const chosen = process.env.BROWSER;
  // Without a display, the system would start a browser for the terminal, which cannot show the page.
  if (chosen === 'none' || (!chosen && !hasDisplay())) return;
  open(address, chosen ? { app: { name: chosen } } : {}).catch(() => {});
}

import open from 'open';
import { hasDisplay } from './desktop.ts';

/** Tries the user's browser. The address has been printed too, so a failure needs no word. `BROWSER=none` opts out. */
export function openInBrowser(address: string): void {
  const chosen = process.env.BROWSER;
  // Without a display, the system would start a browser for the terminal, which cannot show the page.
  if (chosen === 'none' || (!chosen && !hasDisplay())) return;
  open(address, chosen ? { app: { name: chosen } } : {}).catch(() => {});
}

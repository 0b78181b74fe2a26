import { spawn } from 'node:child_process';
import { hasDisplay } from './desktop.ts';

/** Tries the user's browser. The address has been printed too, so a failure needs no word. `BROWSER=none` opts out. */
export function openInBrowser(address: string): void {
  const chosen = process.env.BROWSER;
  if (chosen === 'none' || (!chosen && !hasDisplay())) return;
  const system: Record<string, string[]> = { darwin: ['open'], win32: ['rundll32', 'url.dll,FileProtocolHandler'] };
  const [command, ...leading] = chosen ? [chosen] : (system[process.platform] ?? ['xdg-open']);
  spawn(command, [...leading, address], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}

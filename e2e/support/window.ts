// What a test can do with the desktop app's window, whether Electron shows it or a browser does.
import type { ElectronApplication, Page } from '@playwright/test';

export interface WindowOptions {
  /** Holds the settings. The windows of one test share it. */
  configFolder: string;
  /** Of the page, in CSS pixels. */
  size?: { width: number; height: number };
  /** Default: light. `null` leaves it to the system. */
  colorScheme?: 'light' | 'dark' | null;
  /** Screen pixels to a CSS pixel. */
  density?: number;
  /** Default: the flame graph, where most tests start. `first` leaves each trace on the view that it opens on. */
  view?: 'first';
}

export interface TestWindow {
  page: Page;
  /** Only Electron has it. */
  app?: ElectronApplication;
  /** Chooses an item of the native menu by its id: a `MenuCommand`, `open` or `open-sample`. */
  menu(id: string): Promise<void>;
  resize(width: number, height: number): Promise<void>;
  /** Answers every native Open dialog with these paths. */
  chooseInOpenDialog(paths: string[]): Promise<void>;
  /** Answers every native Save dialog with this path, and saves the page's downloads there. */
  chooseInSaveDialog(path: string): Promise<void>;
  clipboardText(): Promise<string>;
  /** Runs in the process that holds the traces. It can use no variable of the test. */
  inHost(action: () => void): Promise<void>;
  quit(): Promise<void>;
}

/** Runs in the page: turns each trace that opens on its findings to the flame graph, once. */
export function startOnFlame(): void {
  const seen = new Set();
  const look = () => {
    const views = [...document.querySelectorAll<HTMLElement>('nav[aria-label="Views"] button')];
    const tab = document.querySelector('nav[aria-label="Open traces"] [aria-current="true"]');
    if (views.length === 0 || seen.has(tab)) return;
    seen.add(tab);
    const view = (name: string) => views.find(({ textContent }) => textContent === name);
    if (view('Findings')?.getAttribute('aria-current') === 'true') view('Flame')?.click();
  };
  new MutationObserver(look).observe(document, { subtree: true, childList: true, attributeFilter: ['aria-current'] });
  look();
}

// The style sheet's colours, for what is drawn on a canvas.
import { useSyncExternalStore } from 'react';

const COLOURS = [
  'surface',
  'line',
  'text',
  'muted',
  'accent',
  'neutral',
  'dimmed',
  'veil',
  'match',
  'memory',
  'footprint',
  'pressure',
  'concurrency',
] as const;
export type ThemeColour = (typeof COLOURS)[number];
export type Theme = Record<ThemeColour, string> & { dark: boolean; family: string };

const darkScheme = matchMedia('(prefers-color-scheme: dark)');
let current: Theme | undefined;

function readTheme(): Theme {
  if (current?.dark === darkScheme.matches) return current;
  const style = getComputedStyle(document.documentElement);
  const colours = Object.fromEntries(COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]));
  current = { ...(colours as Record<ThemeColour, string>), dark: darkScheme.matches, family: style.fontFamily };
  return current;
}

export const fontAt = ({ family }: Theme, size: number): string => `${size}px ${family}`;

function onSchemeChange(notify: () => void): () => void {
  darkScheme.addEventListener('change', notify);
  return () => darkScheme.removeEventListener('change', notify);
}

export const useTheme = (): Theme => useSyncExternalStore(onSchemeChange, readTheme);

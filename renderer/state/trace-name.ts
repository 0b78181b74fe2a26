// How an address and a comparison name a trace, so that they never come to mean another one.
import type { Tab } from './tab.ts';

export interface TraceName {
  /** Of its file. */
  name: string;
  /** Null in an address that was written by hand. */
  fingerprint: string | null;
}

export const traceNameOf = ({ name, marks: { fingerprint } }: Tab): TraceName => ({ name, fingerprint });

/** A colleague may have saved the trace under another name. Without a fingerprint, only one tab may fit. */
export function tabNamed(tabs: Tab[], { name, fingerprint }: TraceName): Tab | undefined {
  const alike = tabs.filter(({ marks }) => fingerprint === null || marks.fingerprint === fingerprint);
  const named = alike.filter((tab) => tab.name === name);
  if (fingerprint !== null) return named[0] ?? alike[0];
  if (name === '' || tabs.length === 1) return tabs.at(-1);
  return named.length === 1 ? named[0] : undefined;
}

export function whyMissing(tabs: Tab[], { name, fingerprint }: TraceName): string {
  const hasNamesake = tabs.some((tab) => tab.name === name);
  if (hasNamesake && fingerprint === null)
    return `Several open traces are called ${name}, and the address fits them all.`;
  return `The trace ${name.slice(0, 200)} is not open here${hasNamesake ? ', only another of that name' : ''}.`;
}

import { useEffect, useState } from 'react';
import { useTab } from './app-state.ts';

/** Calls `show` when a view should bring the selection into sight: as it arrives on screen, and after each `reveal`. */
export function useReveal(show: (onArrival: boolean) => unknown): void {
  const reveals = useTab((tab) => tab.reveals);
  const [atArrival] = useState(reveals);
  // biome-ignore lint/correctness/useExhaustiveDependencies: only a reveal calls it
  useEffect(() => void show(reveals === atArrival), [reveals]);
}

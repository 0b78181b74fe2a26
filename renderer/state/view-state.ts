import { createStore, useStore } from 'zustand';
import { useApp } from './app-state.ts';

type ByTab<State> = Record<number, State>;

/** A view's own choices, kept for each tab while other views and tabs are on show. */
export class ViewState<State extends object> {
  readonly store = createStore<ByTab<State>>(() => ({}));

  constructor(readonly initial: State) {}

  /** In the active tab. */
  change(change: Partial<State>): void {
    const tab = useApp.getState().active ?? -1;
    this.store.setState((states) => ({ [tab]: { ...(states[tab] ?? this.initial), ...change } }));
  }
}

export function useViewState<State extends object>({ store, initial }: ViewState<State>): State {
  const tab = useApp((app) => app.active) ?? -1;
  return useStore(store, (states) => states[tab] ?? initial);
}

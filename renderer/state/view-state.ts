import type { ZodMiniType } from 'zod/mini';
import { createStore, useStore } from 'zustand';
import { useApp } from './app-state.ts';

type ByTab<State> = Record<number, State>;

/** The part of a view's state that survives a reload, as plain JSON. */
export interface KeptFields {
  /** Those that the user has changed. */
  kept(tab: number): Record<string, unknown>;
  /** From an address or the settings, so anything may stand in `fields`. What does not fit is left out. */
  restore(tab: number, fields: Record<string, unknown>): void;
  subscribe(onChange: () => void): void;
}

/** A view's own choices, kept for each tab while other views and tabs are on show. */
export class ViewState<State extends object> implements KeptFields {
  readonly store = createStore<ByTab<State>>(() => ({}));

  /** The fields that have a schema are kept. Ids of nodes and tabs mean nothing in a new process: give those none. */
  constructor(
    readonly initial: State,
    private readonly schemas: { [Key in keyof State]?: ZodMiniType<State[Key]> } = {},
  ) {}

  current(tab = activeId()): State {
    return this.store.getState()[tab] ?? this.initial;
  }

  change(change: Partial<State>, tab = activeId()): void {
    this.store.setState({ [tab]: { ...this.current(tab), ...change } });
  }

  kept(tab: number): Record<string, unknown> {
    const state = this.current(tab);
    const changed = this.keptKeys().filter((key) => JSON.stringify(state[key]) !== JSON.stringify(this.initial[key]));
    return Object.fromEntries(changed.map((key) => [key, state[key]]));
  }

  restore(tab: number, fields: Record<string, unknown>): void {
    const change: Partial<State> = {};
    for (const key of this.keptKeys()) {
      const read = Object.hasOwn(fields, key) ? this.schemas[key]?.safeParse(fields[key]) : undefined;
      change[key] = read?.success ? read.data : this.initial[key];
    }
    this.change(change, tab);
  }

  subscribe(onChange: () => void): void {
    this.store.subscribe(onChange);
  }

  private keptKeys() {
    return Object.keys(this.schemas) as (keyof State & string)[];
  }
}

const activeId = (app = useApp.getState()): number => app.active ?? -1;

export function useViewState<State extends object>({ store, initial }: ViewState<State>): State {
  const tab = useApp(activeId);
  return useStore(store, (states) => states[tab] ?? initial);
}

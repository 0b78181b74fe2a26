import { create } from 'zustand';
import { useShallow } from 'zustand/react/shallow';
import type { HostState, TraceSummary, WindowSettings } from '../../trace-store/protocol/index.ts';
import type { Tab } from './tab.ts';

export interface AppState {
  /** Null until the host has answered. */
  host: Pick<HostState, 'kind' | 'version'> | null;
  disconnected: boolean;
  settings: WindowSettings;
  notice: string | null;
  tabs: Tab[];
  active: number | null;
  showsInspector: boolean;
  showsKeys: boolean;
  /** A short message that disappears by itself. */
  toast: { text: string } | null;
}

export const useApp = create<AppState>(() => ({
  host: null,
  disconnected: false,
  settings: { panes: {}, recentFiles: [], shownProjects: [] },
  notice: null,
  tabs: [],
  active: null,
  showsInspector: true,
  showsKeys: false,
  toast: null,
}));

export const tabById = (id: number | null, app = useApp.getState()): Tab | undefined =>
  app.tabs.find((tab) => tab.id === id);

export const activeTab = (app = useApp.getState()): Tab | undefined => tabById(app.active, app);

/** Part of the active tab, compared one level deep. Only for components that are shown while there is one. */
export const useTab = <Part>(pick: (tab: Tab) => Part): Part =>
  useApp(useShallow((app) => pick(activeTab(app) as Tab)));

/** Only for components of the workspace, which is shown once there is a summary. */
export const useSummary = (): TraceSummary => useTab((tab) => tab.status.summary as TraceSummary);

export function updateTab(change: (tab: Tab) => Partial<Tab>, id = useApp.getState().active): void {
  useApp.setState(({ tabs }) => ({ tabs: tabs.map((tab) => (tab.id === id ? { ...tab, ...change(tab) } : tab)) }));
}

/** Resolves as soon as the app's state passes the test. */
export function appOnce(isSo: (app: AppState) => boolean): Promise<void> {
  return new Promise((resolve) => {
    const look = () => {
      if (!isSo(useApp.getState())) return;
      stop();
      resolve();
    };
    const stop = useApp.subscribe(look);
    look();
  });
}

export const toast = (text: string): void => useApp.setState({ toast: { text } });

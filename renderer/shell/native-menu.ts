import type { MenuView } from '../../trace-store/protocol/index.ts';
import { activeTab, useApp } from '../state/app-state.ts';
import { tellHost } from '../state/requests.ts';
import { VIEWS, viewsFor } from '../views/list.ts';

/** Keeps the desktop app's View menu like the toolbar. */
export function listViewsInMenu(): void {
  let listed = '';
  const list = () => {
    const summary = activeTab()?.status.summary;
    const views: MenuView[] = (summary ? viewsFor(summary) : VIEWS).map(({ id, label }) => ({ id, label }));
    if (JSON.stringify(views) === listed) return;
    listed = JSON.stringify(views);
    tellHost('listViews', { views });
  };
  list();
  useApp.subscribe(list);
}

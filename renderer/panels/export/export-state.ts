import { create } from 'zustand';
import { activeTab } from '../../state/app-state.ts';

interface ExportState {
  /** The trace whose dialog is open. */
  trace: number | null;
  /** Null while nothing is being written. */
  percent: number | null;
}

export const useExport = create<ExportState>(() => ({ trace: null, percent: null }));

export function showExportDialog(): void {
  const tab = activeTab();
  if (!tab?.status.summary || useExport.getState().trace !== null) return;
  useExport.setState({ trace: tab.id, percent: null });
}

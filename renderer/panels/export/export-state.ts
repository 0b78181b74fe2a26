import { create } from 'zustand';
import { activeTab, toast } from '../../state/app-state.ts';
import { bridge } from '../../state/client/connection.ts';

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
  if (!bridge) toast('A browser cannot export. Run: spanscope export FILE --format FORMAT -o OUT');
  else useExport.setState({ trace: tab.id, percent: null });
}

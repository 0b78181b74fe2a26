import { copyTable } from '../panels/copy/copy.ts';
import { useApp } from '../state/app-state.ts';
import { tellHost } from '../state/requests.ts';
import type { Services } from '../ui/controls/services.ts';

export const services: Services = {
  paneSize: (name) => useApp.getState().settings.panes[name],
  savePaneSize(name, pixels) {
    const { settings } = useApp.getState();
    const panes = { ...settings.panes, [name]: pixels };
    useApp.setState({ settings: { ...settings, panes } });
    tellHost('savePanes', { panes });
  },
  copyTable,
};

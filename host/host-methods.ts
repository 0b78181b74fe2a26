// What a window may ask of its host. A method added to `HostRequests` needs one entry here, and `tsc` says so.

import * as z from 'zod';
import { EXPORT_FORMAT_IDS, type HostMethod, type HostRequests, TraceError } from '../trace-store/index.ts';
import type { Connection } from './connection.ts';
import { cancelExport, exportOpenTrace } from './export.ts';
import type { Desktop, Host } from './host.ts';
import { checkView } from './kept-view.ts';
import { LIMITS } from './limits.ts';
import { range } from './params/common.ts';
import { openInEditor, projectFolderOf, readSource, setAgreement } from './project-source.ts';
import { paneSizes } from './settings.ts';
import type { Fields } from './validation.ts';

type Params<Method extends HostMethod> = Parameters<HostRequests[Method]>[0];
type Answer<Method extends HostMethod> = ReturnType<HostRequests[Method]>;

export interface HostMethodEntry<Method extends HostMethod> {
  fields: Fields<Params<Method>>;
  run(host: Host, params: Params<Method>, connection: Connection): Answer<Method> | Promise<Answer<Method>>;
}

const trace = z.int();
const view = z.looseObject({});
const path = z.string().min(1).max(LIMITS.textLength);
const line = z.int().min(1);
const shortText = z.string().max(100);

function desktopOf(host: Host): Desktop {
  if (host.desktop) return host.desktop;
  throw new TraceError('Only the desktop app can do that.');
}

export const HOST_METHODS: { [Method in HostMethod]: HostMethodEntry<Method> } = {
  hello: {
    fields: {},
    run(host, _params, connection) {
      host.subscribe(connection);
      return host.state();
    },
  },
  openDialog: {
    fields: { folder: z.boolean().optional() },
    async run(host, { folder }) {
      for (const path of await desktopOf(host).chooseFiles(folder ? 'folder' : 'files')) host.open(path);
    },
  },
  openPath: {
    fields: { path },
    run(host, { path }) {
      // In a browser, the recent files are exactly those named on the command line.
      if (!host.desktop && !host.settings.current.recentFiles.includes(path)) {
        throw new TraceError(
          'A browser can open only the files named on the command line by their path. Choose or drop the file instead.',
        );
      }
      return host.open(path).id;
    },
  },
  openSample: { fields: {}, run: (host) => void host.open(host.distribution.sampleFile) },
  close: { fields: { trace }, run: (host, params, connection) => host.closeTab(params.trace, connection) },
  cancel: { fields: { trace }, run: (host, params) => void host.session(params.trace).cancel() },
  pause: {
    fields: { trace, paused: z.boolean() },
    run: (host, params) => void host.session(params.trace).pause(params.paused),
  },
  savePanes: { fields: { panes: paneSizes }, run: (host, { panes }) => host.settings.update({ panes }) },
  keepView: {
    fields: { trace, view },
    run: (host, params) => host.keepView(params.trace, checkView(params.view).view),
  },
  checkView: { fields: { view }, run: (_host, params) => checkView(params.view) },
  exportTrace: {
    fields: { trace, format: z.enum(EXPORT_FORMAT_IDS), range },
    run: (host, { trace, ...request }, connection) => exportOpenTrace(host.trace(trace), request, host, connection),
  },
  cancelExport: { fields: { trace }, run: (host, params) => cancelExport(host.session(params.trace)) },
  listViews: {
    fields: { views: z.array(z.object({ id: shortText, label: shortText })).max(50) },
    run: (host, { views }) => desktopOf(host).listViews(views),
  },
  agreeToSource: {
    fields: { trace, folder: path, agreed: z.boolean() },
    run(host, { trace, folder, agreed }) {
      if (folder !== projectFolderOf(host.trace(trace))) throw new TraceError('The trace now names another project.');
      return setAgreement(host.settings, folder, agreed);
    },
  },
  readSource: {
    fields: { trace, file: path, lines: z.array(line).max(1000) },
    run(host, { trace, file, lines }) {
      const recordedAtMs = host.session(trace).status.summary?.build?.startedAtMs ?? null;
      return readSource(host.settings, { folder: projectFolderOf(host.trace(trace)), file, lines, recordedAtMs });
    },
  },
  openInEditor: {
    fields: { trace, file: path, line },
    run: (host, { trace, file, line }) => openInEditor(host.settings, projectFolderOf(host.trace(trace)), file, line),
  },
  copyText: { fields: { text: z.string() }, run: (host, { text }) => desktopOf(host).copyText(text) },
};

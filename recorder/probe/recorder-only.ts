// What the probe tells the recorder for its own use. None of it is stored in a recording.

/** A module's id in webpack's bundles, and its file if it has one. */
export type ModuleFile = [id: number, file: string | null];

/** A check by TypeScript's native compiler, which the probe cannot get into. */
export interface NativeTypeCheck {
  type: 'nativeTypeCheck';
  pid: number;
  from: number;
  to: number;
  /** Node, and the script that starts the compiler. */
  command: [node: string, script: string];
  folder: string;
  configFile: string;
}

export type RecorderOnlyEvent = { type: 'webpackModules'; pid: number; modules: ModuleFile[] } | NativeTypeCheck;

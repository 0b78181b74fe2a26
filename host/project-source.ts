// The source files of a recorded project. A recording may come from a stranger, and it names both the folder and the
// files. So nothing on the disk is touched until the user has agreed to that folder: on Windows, even asking whether a
// path exists can send a password's hash to another machine.
import { readFile, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import { type SourceLines, TraceError } from '../trace-store/index.ts';
import type { HostedTrace } from './host.ts';
import type { Settings } from './settings.ts';

/** What a build is made from. A file of secrets, such as `.env` or a key, is none of these. */
const SOURCE_FILE = /(\.([cm]?[jt]sx?|mdx?|css|s[ac]ss|less|json)|(^|[\\/])\.babelrc)$/;
const LARGEST_BYTES = 20e6;
/** A generated file can be one line. */
const LONGEST_LINE = 400;
/** The editor's launcher tells only of a failure, which comes at once. */
const EDITOR_START_MS = 500;

/** Whoever can send a trace to a server must not get to choose which of its folders is read. */
export function projectFolderOf({ session, upload }: HostedTrace): string {
  const folder = session.status.summary?.build?.folder;
  if (upload || !folder || !isAbsolute(folder)) throw new TraceError('This trace names no project on this computer.');
  return folder;
}

export async function setAgreement(settings: Settings, folder: string, agreed: boolean): Promise<void> {
  if (agreed && !(await stat(join(folder, 'package.json')).catch(() => null))) {
    throw new TraceError(`The project is not on this computer: ${folder} has no package.json.`);
  }
  const others = settings.current.shownProjects.filter((one) => one !== folder);
  settings.update({ shownProjects: agreed ? [...others, folder] : others });
}

const leadsOut = (path: string): boolean => isAbsolute(path) || path.split(sep)[0] === '..';

/** The file's real path, which lies in the folder wherever its links lead. */
async function agreedPath(settings: Settings, folder: string, file: string): Promise<string> {
  if (!settings.current.shownProjects.includes(folder)) throw new TraceError(`You have not agreed to show ${folder}.`);
  const outside = new TraceError(`${file} is outside the project’s folder, so it is not read.`);
  if (isAbsolute(file) || leadsOut(relative(folder, join(folder, file)))) throw outside;
  const [root, path] = await Promise.all([realpath(folder), realpath(join(folder, file))]).catch(() => {
    throw new TraceError(`${file} is no longer in ${folder}.`);
  });
  if (leadsOut(relative(root, path))) throw outside;
  if (!SOURCE_FILE.test(path) || !(await stat(path)).isFile()) throw new TraceError(`${file} is not a source file.`);
  return path;
}

export interface WantedSource {
  folder: string;
  file: string;
  /** From 1. */
  lines: number[];
  recordedAtMs: number | null;
}

export async function readSource(settings: Settings, wanted: WantedSource): Promise<SourceLines> {
  const { folder, file, lines, recordedAtMs } = wanted;
  const path = await agreedPath(settings, folder, file);
  const { size, mtimeMs } = await stat(path);
  if (size > LARGEST_BYTES) throw new TraceError(`${file} is too large to show.`);
  const all = (await readFile(path, 'utf8')).replace(/\r?\n$/, '').split(/\r?\n/);
  return {
    lines: lines.flatMap((line) => (line <= all.length ? { line, text: all[line - 1].slice(0, LONGEST_LINE) } : [])),
    lineCount: all.length,
    hasChanged: recordedAtMs !== null && mtimeMs > recordedAtMs,
  };
}

export async function openInEditor(settings: Settings, folder: string, file: string, line: number): Promise<void> {
  const path = await agreedPath(settings, folder, file);
  const { default: launchEditor } = await import('launch-editor');
  await new Promise((resolve, reject) => {
    launchEditor(`${path}:${line}`, undefined, () =>
      reject(new TraceError('No editor could be opened. Start yours first, or set LAUNCH_EDITOR to its command.')),
    );
    setTimeout(resolve, EDITOR_START_MS);
  });
}

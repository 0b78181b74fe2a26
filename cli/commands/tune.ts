import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline/promises';
import { NotStarted } from '../../recorder/command.ts';
import { messageOf, TraceError } from '../../trace-store/index.ts';
import { type Aim, CannotBuild, MOST_TURNS, scriptsOf, tune, Variant } from '../../tuner/index.ts';
import { interrupted } from '../interrupt.ts';
import { asMarkdown } from '../reports/document-markdown.ts';
import { asText } from '../reports/document-text.ts';
import { tuneJson, tuneReport } from '../reports/tune-report.ts';
import { printable, printJson, shellWord } from '../terminal.ts';
import { TuneFiles } from './tune-files.ts';

interface TuneFlags {
  yes?: boolean;
  allow?: 'all';
  aim: Aim;
  minutes: number;
  try?: string;
  output?: string;
  json?: boolean;
  markdown?: boolean;
}

const INTERRUPTED_STATUS = 130;

const say = (line: string) => process.stderr.write(`${printable(line)}\n`);

/** The scripts that the command names, with those that run before and after them and those that they name in turn. */
function scriptsThatRun(command: string[]): [name: string, text: string][] {
  const scripts = scriptsOf({ variant: new Variant(), folder: process.cwd() });
  const named = (words: string[]) =>
    words.some((word) => /^(npm|pnpm|yarn|bun|node|turbo|npm-run-all|run-[sp])$/.test(word)) ? words : [];
  const words = new Set(named(command));
  for (const word of words) {
    const running = scripts.filter(([name]) => [word, `pre${word}`, `post${word}`].includes(name));
    for (const [name, text] of running) for (const next of [name, ...named(text.split(/[\s&|;'"]+/))]) words.add(next);
  }
  return scripts.filter(([name]) => words.has(name));
}

async function hasConsent(command: string[], { yes, minutes }: TuneFlags): Promise<boolean> {
  say('Spanscope will copy this project to a temporary folder, and run this there:');
  say(`  ${command.map(shellWord).join(' ')}`);
  for (const [name, text] of scriptsThatRun(command)) say(`    ${name}: ${text}`);
  say(
    `It runs at least twice, and 3 to ${4 * MOST_TURNS + 2} times more for each change that is tried, for at most ${minutes} minutes.`,
  );
  say('It also runs "next start" on 127.0.0.1 and asks for a few pages.');
  say('If the command deploys, uploads or migrates anything, that happens every time.');
  if (yes) return true;
  if (!process.stdin.isTTY) throw new TraceError('There is no terminal to ask in. Add --yes if this is safe.');
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question('Go on? [y/N] ').catch(() => '');
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

function patchIn(file: string): string {
  try {
    return readFileSync(file === '-' ? 0 : file, 'utf8');
  } catch (error) {
    throw new TraceError(`Cannot read the patch ${file}: ${messageOf(error)}`);
  }
}

const nextCommands = ({ patch, before, after }: TuneFiles): string[] => [
  ...(patch ? [`git apply ${shellWord(patch)}`] : []),
  ...(before && after ? [`spanscope ${shellWord(before)} ${shellWord(after)}`] : []),
];

export async function tuneCommand(command: string[], flags: TuneFlags): Promise<void> {
  const patch = flags.try === undefined ? undefined : patchIn(flags.try);
  const files = new TuneFiles(flags.output);
  if (!(await hasConsent(command, flags))) return;
  const stop = new AbortController();
  interrupted().then(() => stop.abort());
  try {
    const result = await tune({
      command,
      cwd: process.cwd(),
      env: process.env,
      aim: flags.aim,
      allowAll: flags.allow === 'all',
      budgetMs: flags.minutes * 60_000,
      patch,
      signal: stop.signal,
      onProgress: (line) => say(`spanscope: ${line}`),
      keepRecordings: (before, after) => files.keepRecordings(before, after),
    });
    if (result.patch) files.writePatch(result.patch);
    const { stdout } = process;
    if (flags.json)
      printJson({ ...tuneJson(result), patch: files.patch, recordings: { before: files.before, after: files.after } });
    else if (flags.markdown) stdout.write(asMarkdown(tuneReport(result, [])));
    else stdout.write(`\n${asText(tuneReport(result, nextCommands(files)), stdout)}`);
    if (flags.markdown) for (const line of nextCommands(files)) say(`spanscope: Next: ${line}`);
  } catch (error) {
    if (error instanceof NotStarted) throw new TraceError(`Cannot run "${command[0]}": ${error.message}`);
    if (error instanceof CannotBuild) for (const line of error.output.split('\n')) say(`  ${line}`);
    if (!stop.signal.aborted) throw error;
    process.exitCode = INTERRUPTED_STATUS;
  }
}

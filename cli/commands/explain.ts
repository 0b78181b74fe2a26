import { messageOf, Queries, readTrace } from '../../trace-store/index.ts';
import { openForCommand } from '../read.ts';
import { asText } from '../reports/document.ts';
import { asMarkdown } from '../reports/document-markdown.ts';
import { explanationJson } from '../reports/explain-json.ts';
import { details, opening, shortAnswer } from '../reports/explain-report.ts';
import { printable, printJson } from '../terminal.ts';

interface ExplainOptions {
  json?: boolean;
  markdown?: boolean;
}

export async function explain(file: string, { json, markdown }: ExplainOptions): Promise<void> {
  const queries = await openForCommand(file);
  const explanation = queries.ask('explain', {});
  const warnings = queries.warnings.map(({ message }) => message);
  if (json) printJson(explanationJson(explanation));
  else if (markdown) process.stdout.write(asMarkdown([...opening(explanation), ...details(explanation, warnings)]));
  else process.stdout.write(asText([...opening(explanation), ...details(explanation)], process.stdout));
}

/** As one word of a command that the user may paste. */
function shellWord(path: string): string {
  const word = path.startsWith('-') ? `./${path}` : path;
  if (/^[\w./:@+=,-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Prints the short answer for a finished recording on standard error. It never fails: the recording matters more. */
export async function printShortAnswer(file: string): Promise<void> {
  const { stderr } = process;
  try {
    const queries = new Queries(await readTrace(file));
    queries.refresh();
    const explanation = queries.ask('explain', {});
    if (explanation.input === 'other') return;
    stderr.write(`\n${asText(shortAnswer(explanation, `spanscope explain ${shellWord(file)}`), stderr)}`);
  } catch (error) {
    stderr.write(`spanscope: The recording is kept, but could not be explained: ${printable(messageOf(error))}\n`);
  }
}

import { pipeline } from 'node:stream/promises';
import { BuildQueries } from '../../diagnosis/index.ts';
import { findTrace, messageOf, preferBuildTrace, readTrace, writeWhole } from '../../trace-store/index.ts';
import { openForCommand } from '../read.ts';
import { asMarkdown } from '../reports/document-markdown.ts';
import { asText } from '../reports/document-text.ts';
import { explanationJson } from '../reports/explain-json.ts';
import { explanationPage } from '../reports/explain-page.ts';
import { details, opening, shortAnswer } from '../reports/explain-report.ts';
import { printable, printJson, shellWord } from '../terminal.ts';

interface ExplainOptions {
  json?: boolean;
  markdown?: boolean;
  html?: string;
}

async function answerFor(file: string) {
  const queries = await openForCommand(preferBuildTrace(file), BuildQueries);
  return { queries, explanation: queries.ask('explain', {}), warnings: queries.warnings.map(({ message }) => message) };
}

/** Reads the trace only when the page is asked for, by which time its file is known to be writable. */
async function* pageFor(file: string): AsyncGenerator<Uint8Array> {
  const { queries, explanation, warnings } = await answerFor(file);
  yield Buffer.from(explanationPage(queries, explanation, warnings));
}

export async function explain(file: string, { json, markdown, html }: ExplainOptions): Promise<void> {
  const { stdout } = process;
  if (html === '-') return pipeline(pageFor(file), stdout, { end: false });
  if (html !== undefined) return void (await writeWhole(html, findTrace(preferBuildTrace(file)), pageFor(file)));
  const { explanation, warnings } = await answerFor(file);
  if (json) printJson(explanationJson(explanation));
  else if (markdown) stdout.write(asMarkdown([...opening(explanation), ...details(explanation, warnings)]));
  else stdout.write(asText([...opening(explanation), ...details(explanation)], stdout));
}

/** Prints the short answer for a finished recording on standard error. It never fails: the recording matters more. */
export async function printShortAnswer(file: string): Promise<void> {
  const { stderr } = process;
  try {
    const queries = new BuildQueries(await readTrace(file));
    queries.refresh();
    const explanation = queries.ask('explain', {});
    if (explanation.input === 'other') return;
    stderr.write(
      `\n${asText(shortAnswer(explanation, `spanscope explain ${shellWord(file.startsWith('-') ? `./${file}` : file)}`), stderr)}`,
    );
  } catch (error) {
    stderr.write(`spanscope: The recording is kept, but could not be explained: ${printable(messageOf(error))}\n`);
  }
}

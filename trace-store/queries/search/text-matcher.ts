// Tests plain texts against a search. A regular expression can take exponential time, so it runs under a time limit.
import { createContext, Script } from 'node:vm';
import { checkpoint } from '../../base/checkpoint.ts';
import { hasText, type SearchText, spellingsOf, syntaxFaultOf, wordsOf } from '../../protocol/index.ts';

/** A batch takes about a millisecond. A newer request can take over between two. */
const TEXTS_A_BATCH = 4096;
const BATCH_LIMIT_MS = 1000;
const WHOLE_LIMIT_MS = 10_000;
const TOO_SLOW = 'This regular expression takes too long. Avoid a repeat within a repeat, as in (a+)+.';

/** One byte for each text, 1 if it matches; or the reason why the pattern could not be used. */
export type PatternResult = Uint8Array | { fault: string };

let sandbox: { script: Script; context: { work?(): void } } | undefined;

/** Returns whether `work` ended in time. Node's `vm` is the only way to interrupt a running regular expression. */
function endsWithin(timeout: number, work: () => void): boolean {
  sandbox ??= { script: new Script('work()'), context: createContext({}) };
  sandbox.context.work = work;
  try {
    sandbox.script.runInContext(sandbox.context, { timeout });
    return true;
  } catch (error) {
    // Backtracking through a long text can also run out of stack.
    if (error instanceof RangeError || (error as { code?: string }).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT')
      return false;
    throw error;
  } finally {
    sandbox.context.work = undefined;
  }
}

export function testPattern(source: string, count: number, textAt: (index: number) => string): PatternResult {
  const fault = syntaxFaultOf({ text: source, regex: true });
  if (fault) return { fault };
  const pattern = new RegExp(source, 'i');
  const found = new Uint8Array(count);
  let spentMs = 0;
  for (let from = 0; from < count; from += TEXTS_A_BATCH) {
    checkpoint();
    const texts = Array.from({ length: Math.min(TEXTS_A_BATCH, count - from) }, (_, nth) => textAt(from + nth));
    const began = performance.now();
    const ended = endsWithin(BATCH_LIMIT_MS, () => {
      for (let nth = 0; nth < texts.length; nth++) found[from + nth] = Number(pattern.test(texts[nth]));
    });
    spentMs += performance.now() - began;
    if (!ended || spentMs > WHOLE_LIMIT_MS) return { fault: TOO_SLOW };
  }
  return found;
}

/** The rows whose text matches: all of them if nothing is searched for, and none if the pattern cannot be used. */
export function keepMatching<Row>(rows: Row[], textOf: (row: Row) => string, search?: SearchText | null): Row[] {
  if (!search || !hasText(search)) return rows;
  if (search.regex) {
    const found = testPattern(search.text, rows.length, (index) => textOf(rows[index]));
    return 'fault' in found ? [] : rows.filter((_, index) => found[index] === 1);
  }
  const words = wordsOf(search.text.toLowerCase()).map(spellingsOf);
  return rows.filter((row) => {
    const text = textOf(row).toLowerCase();
    return words.every((spellings) => spellings.some((word) => text.includes(word)));
  });
}

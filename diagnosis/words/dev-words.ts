// The words for the page loads and edits of `next dev`.
import type { DevTimes, DevWait, Explanation } from '../../trace-store/protocol/explain.ts';
import { counted, formatWallTime } from './amounts.ts';

/** A part of a wait is worth naming from this share on. */
const NAMED_SHARE = 0.1;

/** `a request to api.test from lib/api.js:4 (3.0 s); compiling (0.9 s)` */
export const waitedFor = ({ parts, wallUs }: DevWait): string =>
  parts
    .filter((part, index) => index === 0 || part.wallUs >= NAMED_SHARE * wallUs)
    .map((part) => `${part.name} (${formatWallTime(part.wallUs)})`)
    .join('; ');

function sentencesOn(noun: string, { count, medianUs, slowest: [wait] }: DevTimes): string {
  const took = `${wait.name}, took ${formatWallTime(wait.wallUs)}${wait.parts.length > 0 ? `, and waited for ${waitedFor(wait)}` : ''}.`;
  return count === 1
    ? `The only ${noun}, of ${took}`
    : `${counted(count, noun)} took a median of ${formatWallTime(medianUs)}. The slowest, of ${took}`;
}

/** One for the page loads and one for the edits, where there were any. */
export const devParagraphs = ({ dev }: Explanation): string[] =>
  [dev?.pageLoads && sentencesOn('page load', dev.pageLoads), dev?.edits && sentencesOn('edit', dev.edits)].flatMap(
    (text) => text ?? [],
  );

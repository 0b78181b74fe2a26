import { NO_TEXT_ID } from '../../store/builder.ts';
import type { FaultCount } from '../common/fault-count.ts';
import { type Steps, stepIsDue } from '../common/steps.ts';
import { type Events, KIND } from './events.ts';

/** How far down the open events an end looks for its begin. */
const SEARCH_DEPTH = 256;

/**
 * Pairs the begins and ends of one track, given in order of time. Writers put events of the same instant in any
 * order, so a mismatch counts only if it outlasts its instant. A begin that stays unpaired keeps its kind.
 */
export function* pairEvents(
  events: Events,
  order: Uint32Array,
  isAsync: boolean,
  strayEnds: Pick<FaultCount, 'add'>,
): Steps {
  const open: number[] = [];
  /** In this instant: begins whose parent ended first, and ends that found no begin. */
  const outlived: number[] = [];
  const early: number[] = [];
  /** An end that came just before a begin of its name. It is that begin's only if no other comes. */
  let spareEnds: Map<number, number> | undefined;
  let now = Number.NaN;
  let mayHaveStrays = false;

  /** An end without a name closes whatever began last. */
  const find = (among: number[], event: number) => {
    const wanted = events.name(event);
    for (let at = among.length - 1; at >= 0 && at >= among.length - SEARCH_DEPTH; at--) {
      if (wanted !== NO_TEXT_ID && events.name(among[at]) !== wanted) continue;
      // Async events of one id nest across categories, but an end closes only a begin of its own.
      if (!isAsync || events.category(event) === NO_TEXT_ID || events.category(among[at]) === events.category(event))
        return at;
    }
    return -1;
  };
  const pair = (begin: number, itsEnd: number) => {
    events.setKind(begin, KIND.pairedBegin);
    events.setEnd(begin, events.start(itsEnd));
    events.setKind(itsEnd, KIND.pairedEnd);
    events.setLink(itsEnd, begin);
  };

  for (let position = 0; position < order.length; position++) {
    if (stepIsDue()) yield;
    const event = order[position];
    if (events.kind(event) !== KIND.begin && events.kind(event) !== KIND.end) continue;
    if (events.start(event) !== now) {
      now = events.start(event);
      if (outlived.length + early.length > 0) outlived.length = early.length = 0;
    }
    if (events.kind(event) === KIND.begin) {
      const spare = find(early, event);
      if (spare >= 0) {
        spareEnds ??= new Map();
        spareEnds.set(event, early.splice(spare, 1)[0]);
      }
      if (open.length > 0) events.setLink(event, open[open.length - 1]);
      open.push(event);
      continue;
    }
    const late = events.name(event) === NO_TEXT_ID ? -1 : find(outlived, event);
    const at = find(open, event);
    if (late >= 0) pair(outlived.splice(late, 1)[0], event);
    else if (at < 0) {
      early.push(event);
      mayHaveStrays = true;
    } else if (at === open.length - 1) pair(open.pop() as number, event);
    else {
      const [begin, ...inside] = open.splice(at);
      pair(begin, event);
      for (const inner of inside) (isAsync || events.start(inner) === now ? open : outlived).push(inner);
    }
  }

  for (const [begin, spare] of spareEnds ?? []) if (events.kind(begin) === KIND.begin) pair(begin, spare);
  for (let position = 0; mayHaveStrays && position < order.length; position++) {
    if (events.kind(order[position]) === KIND.end) strayEnds.add(events.end(order[position]));
    if (stepIsDue()) yield;
  }
}

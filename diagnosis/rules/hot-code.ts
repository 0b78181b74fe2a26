// What the rules share that name the function in which their time went.
import { sumOf } from '../../trace-store/base/lists.ts';
import type { Build } from '../model/build.ts';
import { type CodeUse, codeUsesOf, type HotCode, hottestOf, isWait, usedUs } from '../model/code.ts';
import { counted } from '../words/amounts.ts';
import { awaited, calledName, placeName } from '../words/code.ts';

/** The user's file or the package that has at least half of `wallUs`, among the code that passes the test. */
export const hotCodeIn = (build: Build, wallUs: number, wanted: (use: CodeUse) => boolean): HotCode | null =>
  hottestOf(codeUsesOf(build).filter(wanted), wallUs / 2);

/** A whole sentence. */
export function whereTimeGoes({ owner, place, heaviest, uses }: HotCode): string {
  const where = place ? placeName(place) : owner;
  if (isWait(heaviest)) {
    const count = sumOf(uses, (use) => (isWait(use) && use.kind === heaviest.kind ? use.count : 0));
    return `The longest wait is for ${awaited(heaviest.kind, heaviest.target)}, which ${where} asks for${count > 1 ? ` ${counted(count, 'time')}` : ''}.`;
  }
  const called = place && calledName(heaviest);
  const collectingUs = sumOf(uses, (use) => (isWait(use) ? 0 : use.collectingUs));
  const collecting =
    collectingUs > sumOf(uses, usedUs) / 3 ? ' Much of that is collecting the garbage that it makes.' : '';
  return `The largest part goes to ${where}${called ? `, which calls ${called}` : ''}.${collecting}`;
}

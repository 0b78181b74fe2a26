import assert from 'node:assert';
import type { TraceWarning } from '../trace-store/protocol/index.ts';
import { NO_TEXT_ID, type Sample, type TextOrId, TOP_LEVEL, type TraceBuilder } from '../trace-store/store/builder.ts';

const amount = (value: number) => assert(Number.isSafeInteger(value) && value >= 0, `${value} is no whole amount`);

/** Holds a format to the builder's contract, which the store would forgive silently. It is also far cheaper to make. */
export class CheckingBuilder implements Omit<TraceBuilder, 'build' | 'kernelAccess'> {
  private described = false;
  private readonly textIds = new Map([['', NO_TEXT_ID]]);
  private readonly started = [true];
  private readonly lanes: { span: number; from: number; to: number }[][] = [];

  describe(): void {
    this.described = true;
  }

  reserveSpan(): number {
    assert(this.described, 'a span came before the description');
    return this.started.push(false) - 1;
  }

  startSpan(span: number, parent: number, start: number, category: TextOrId, name: TextOrId): void {
    assert(this.started[span] === false && parent !== span && parent in this.started, 'a span started wrongly');
    assert(this.isText(category) && this.isText(name), 'a name is no text');
    amount(start);
    this.started[span] = true;
  }

  addArgument(span: number, key: string, value: string): void {
    this.endSpan(span);
    assert(typeof key === 'string' && typeof value === 'string', 'an argument is no text');
  }

  textId(text: string): number {
    assert(typeof text === 'string', 'an argument is no text');
    if (!this.textIds.has(text)) this.textIds.set(text, NO_TEXT_ID + this.textIds.size);
    return this.textIds.get(text) as number;
  }

  textIdOfBytes(bytes: Uint8Array, start: number, end: number): number {
    assert(start >= 0 && start <= end && end <= bytes.length, 'an argument lies outside its bytes');
    return this.textId(Buffer.from(bytes.subarray(start, end)).toString());
  }

  addArgumentByIds(span: number, key: number, value: number): void {
    this.endSpan(span);
    assert(this.isText(key) && this.isText(value), 'an argument has an id that was never given');
  }

  private isText(text: TextOrId): boolean {
    return typeof text === 'string' || (text >= NO_TEXT_ID && text < NO_TEXT_ID + this.textIds.size);
  }

  endSpan(span: number): void {
    assert(span !== TOP_LEVEL && this.started[span], `span ${span} has not started`);
  }

  excludeFromCpu(span: number): void {
    this.endSpan(span);
  }

  withdrawInterval(span: number, from: number, to: number): void {
    this.addLooseInterval(span, from, to);
    for (const [lane, intervals] of this.lanes.entries()) {
      this.lanes[lane] = intervals.flatMap((one) => {
        if (one.span !== span) return one;
        const rest = [
          { ...one, to: Math.min(one.to, from) },
          { ...one, from: Math.max(one.from, to) },
        ];
        return rest.filter((part) => part.from < part.to);
      });
    }
  }

  addLane(): number {
    return this.lanes.push([]) - 1;
  }

  renameLane(lane: number): void {
    assert(lane in this.lanes, `there is no lane ${lane}`);
  }

  addInterval(lane: number, span: number, from: number, to: number): void {
    this.addLooseInterval(span, from, to);
    const intervals = this.lanes[lane];
    const before = intervals.findLastIndex((one) => one.from < to);
    assert(before < 0 || intervals[before].to <= from, "a lane's intervals overlap");
    intervals.splice(before + 1, 0, { span, from, to });
  }

  addLooseInterval(span: number, from: number, to: number): void {
    this.endSpan(span);
    for (const value of [from, to, to - from]) amount(value);
  }

  addHeap(span: number, ...figures: number[]): void {
    this.endSpan(span);
    figures.forEach(amount);
  }

  addSample(sample: Sample): void {
    for (const value of Object.values(sample)) amount(value ?? 0);
  }

  addCounter(_name: string, time: number, value: number): void {
    amount(time);
    assert(Number.isFinite(value), `a counter is ${value}`);
  }

  warn({ message }: TraceWarning): void {
    assert(!/NaN|undefined|Infinity/.test(message), message);
  }

  withdrawWarning(): void {}
}

import { messageOf, Superseded } from './connection.ts';

/** A request that has been out this long is overtaken by a new question rather than waited for. */
const PATIENCE_MS = 100;
/** While a file loads, refreshing a view may take about one part in this many of the reader's time. */
const LOADING_REST = 8;
const LONGEST_LIVE_REST_MS = 500;

export interface ChannelEnds<Params, Answer> {
  send(params: Params): Promise<Answer>;
  onAnswer(answer: Answer, params: Params): void;
  onError(message: string): void;
  /** Whether the user is waiting: a question is open whose answer has not been seen yet. */
  onWaiting(waiting: boolean): void;
}

/** One view's line of questions: a request is in flight, and only the newest of those behind it is ever sent. */
export class Channel<Params, Answer> {
  private wanted: { params: Params } | null = null;
  private answered: { params: Params } | null = null;
  private flight: { question: { params: Params }; since: number } | null = null;
  private outdated = false;
  private loading = false;
  private lastTook = 0;
  private lastLanded = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly ends: ChannelEnds<Params, Answer>) {}

  ask(params: Params): void {
    this.wanted = { params };
    this.advance();
  }

  /** The trace has changed: ask the same again, at a pace that leaves the reader its time. */
  refresh(loading: boolean): void {
    this.outdated = true;
    this.loading = loading;
    this.advance();
  }

  stop(): void {
    this.wanted = null;
    this.flight = null;
    this.advance();
  }

  private advance(): void {
    clearTimeout(this.timer);
    const { wanted, flight } = this;
    const isNew = wanted !== null && wanted !== this.answered;
    this.ends.onWaiting(isNew);
    if (!wanted || flight?.question === wanted || (!isNew && !this.outdated)) return;
    const rest = this.loading ? this.lastTook * LOADING_REST : Math.min(this.lastTook, LONGEST_LIVE_REST_MS);
    const due = flight ? flight.since + PATIENCE_MS : isNew ? 0 : this.lastLanded + rest;
    const wait = due - performance.now();
    if (wait > 0) this.timer = setTimeout(() => this.advance(), wait);
    else void this.fly(wanted);
  }

  private async fly(question: { params: Params }): Promise<void> {
    const flight = { question, since: performance.now() };
    this.flight = flight;
    this.outdated = false;
    try {
      const answer = await this.ends.send(question.params);
      // An overtaken answer is still newer than what is on screen.
      if (this.flight) this.ends.onAnswer(answer, question.params);
    } catch (error) {
      if (this.flight === flight && !(error instanceof Superseded)) this.ends.onError(messageOf(error));
    }
    if (this.flight !== flight) return;
    this.flight = null;
    this.answered = question;
    this.lastLanded = performance.now();
    this.lastTook = this.lastLanded - flight.since;
    this.advance();
  }
}

import { messageOf, Superseded } from './connection.ts';

/** A new request waits this long for the one in flight, and is then sent anyway. */
const LONGEST_WAIT_MS = 100;
/** While a file loads, a view waits this many times its last request's duration before refreshing, to let it load. */
const PAUSE_FACTOR_WHILE_LOADING = 8;
const LONGEST_LIVE_PAUSE_MS = 500;

export interface ChannelCallbacks<Params, Answer> {
  send(params: Params): Promise<Answer>;
  onAnswer(answer: Answer, params: Params): void;
  onError(message: string): void;
  /** Whether the answer on screen is missing or out of date. A trace that still loads has its own progress bar for the latter. */
  onWaiting(waiting: boolean): void;
}

/** Sends one view's requests, one at a time. Of those that pile up meanwhile, only the newest is sent. */
export class Channel<Params, Answer> {
  private wanted: { params: Params } | null = null;
  private answered: { params: Params } | null = null;
  private flight: { question: { params: Params }; since: number } | null = null;
  private outdated = false;
  private loading = false;
  private lastDurationMs = 0;
  private lastAnsweredAt = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly callbacks: ChannelCallbacks<Params, Answer>) {}

  ask(params: Params): void {
    this.wanted = { params };
    this.advance();
  }

  /** Repeats the last request because the trace has changed, but not so often that it slows the loading. */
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
    const isRefreshing = wanted !== null && !this.loading && (this.outdated || flight !== null);
    this.callbacks.onWaiting(isNew || isRefreshing);
    if (!wanted || flight?.question === wanted || (!isNew && !this.outdated)) return;
    const pause = this.loading
      ? this.lastDurationMs * PAUSE_FACTOR_WHILE_LOADING
      : Math.min(this.lastDurationMs, LONGEST_LIVE_PAUSE_MS);
    const due = flight ? flight.since + LONGEST_WAIT_MS : isNew ? 0 : this.lastAnsweredAt + pause;
    const wait = due - performance.now();
    if (wait > 0) this.timer = setTimeout(() => this.advance(), wait);
    else void this.send(wanted);
  }

  private async send(question: { params: Params }): Promise<void> {
    const flight = { question, since: performance.now() };
    this.flight = flight;
    this.outdated = false;
    try {
      const answer = await this.callbacks.send(question.params);
      // Show the answer even if a newer request has been sent: it is still newer than what is on screen.
      if (this.flight) this.callbacks.onAnswer(answer, question.params);
    } catch (error) {
      if (this.flight === flight && !(error instanceof Superseded)) this.callbacks.onError(messageOf(error));
    }
    if (this.flight !== flight) return;
    this.flight = null;
    this.answered = question;
    this.lastAnsweredAt = performance.now();
    this.lastDurationMs = this.lastAnsweredAt - flight.since;
    this.advance();
  }
}

import type { Steps } from '../common/steps.ts';
import type { JsonRecord } from './record.ts';

/** One of the formats that are written as JSON. */
export interface JsonDialect {
  /** False if the object is not one of its records. */
  add(record: JsonRecord): boolean;
  /** What it holds that is not yet in the store. */
  readonly heldBytes: number;
  /** Puts all that was added in the store; `final` if no more is expected. Throws `ReadAnew` if it cannot in place. */
  settle(final: boolean): Steps;
  /** Warns of what is missing, on the view that the file is whole. */
  finish(): void;
}

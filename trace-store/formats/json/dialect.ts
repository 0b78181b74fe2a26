import type { TraceBuilder } from '../../store/builder.ts';
import type { Steps } from '../common/steps.ts';
import type { JsonRecord } from './record.ts';
import type { HeldBytes, MemberKind } from './splitter.ts';

/** A format that is written as JSON. Its first bytes do not tell it from the others, so all are offered the file. */
export interface JsonFormat {
  /** The members of a top-level object that it reads. The items of a top-level array come under the key `''`. */
  members: ReadonlyMap<string, MemberKind>;
  /** Its array may lack the closing bracket. An empty array is taken for this format. */
  endsOpen?: boolean;
  openDialect(builder: TraceBuilder): JsonDialect;
}

/** Reads one file of a JSON format. It writes nothing to the builder until it is `recognised`. */
export interface JsonDialect {
  /** Whether the input so far proves that the file has this format. The other dialects then get no more of it. */
  readonly recognised: boolean;
  /** What it holds that is not yet in the store. */
  readonly heldBytes?: number;
  beginMember?(key: string): void;
  /** False if the object is not one of its records. */
  add(record: JsonRecord, key: string): boolean;
  /** Once it is recognised: a quicker way, for as many records from `at` on as it can. Returns where it stopped. */
  addMany?(held: HeldBytes, at: number): number;
  addNumber?(key: string, value: number): void;
  /** The value is undefined if it is damaged. */
  addValue?(key: string, value: unknown): void;
  /** Puts all that was added in the store. Throws `ReadAnew` if that would change what is there already. */
  settle?(): Steps;
  /** Called when the file seems complete, to warn of what is missing. */
  finish?(): void;
  /** For a file that no dialect recognised: what is wrong with it, if it came close to this format. */
  refusal?(firstDamage: number | null): string | undefined;
}

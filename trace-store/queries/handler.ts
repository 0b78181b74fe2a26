import type { AnswerOf, ParamsOf, TraceMethod, Transform } from '../protocol/index.ts';
import type { Snapshot } from '../store/snapshot/snapshot.ts';
import type { Store } from '../store/store.ts';
import type { IdPlaces } from './stable-ids/id-places.ts';
import type { Forest } from './trees/forest.ts';

/** The kinds of work that keep arrays as long as the trace's spans. */
export type Work = 'trees' | 'transforms' | 'findings';

/** What a handler works from. */
export interface QueryContext {
  readonly store: Store;
  readonly snapshot: Snapshot;
  readonly forest: Forest;
  /** More of the file is expected. */
  readonly growing: boolean;
  /** The trees after these transforms. Only one such forest is kept, so other transforms invalidate the last result. */
  forestOf(transforms?: Transform[]): Forest;
  /** Near the memory limit, frees the forests and all else that earlier requests have cached. */
  makeRoomFor(work: Work): void;
  /** Caches one value for each slot. `make` is called again when the key or the forest has changed. */
  latest<Value>(slot: string, key: unknown, make: () => Value): Value;
}

type IdsIn<Field extends string, Data> = [IdPlaces<Data>] extends [never]
  ? { [Name in Field]?: undefined }
  : { [Name in Field]: IdPlaces<Data> };

/** Answers one method, and says where the ids are in its parameters and its answer, if they have any. */
export type Handler<Method extends TraceMethod> = {
  answer(context: QueryContext, params: ParamsOf<Method>): AnswerOf<Method>;
} & IdsIn<'paramIds', ParamsOf<Method>> &
  IdsIn<'answerIds', AnswerOf<Method>>;

export type Handlers<Requests> = { [Method in keyof Requests & TraceMethod]: Handler<Method> };

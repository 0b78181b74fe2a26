// What trace-events*.ts and formats/chrome/ share. It is both AssemblyScript and TypeScript.

// An event's row. Times are nanoseconds, and names are string ids.
//
//   word   0      1      2      3      4       5      6          7
//        [ start (f64) | end (f64)   | track | name | category | link + 1 (29 bits), kind (3) ]
export const EVENT_WORDS: u32 = 8;
export const TRACK_WORD: u32 = 4;
export const NAME_WORD: u32 = 5;
export const CATEGORY_WORD: u32 = 6;
export const KIND_WORD: u32 = 7;
export const KIND_BITS: u32 = 3;
export const KIND_MASK: u32 = (1 << KIND_BITS) - 1;

/** `X` and the instants. */
export const COMPLETE: u32 = 0;
/** `B` and `b` before an end is found for them. */
export const BEGIN: u32 = 1;
export const END: u32 = 2;
export const PAIRED_BEGIN: u32 = 3;
export const PAIRED_END: u32 = 4;
/** An `X` without a duration: it never ended. */
export const UNFINISHED: u32 = 5;

// What the reader says of a batch, in doubles. Its rows lack their tracks, and an argument is three words: its event,
// key and value.
export const BATCH_EVENTS: u32 = 0;
export const BATCH_ARGUMENTS: u32 = 1;
export const BATCH_FIRST: u32 = 2;
export const BATCH_LAST: u32 = 3;
/** 1 if it has an `X` or a `B`. */
export const BATCH_HAS_THREAD_TIME: u32 = 4;

// What tells an event's track, in doubles:
//
//   on a thread   [ place in the input | a number for its pid        | one for its tid ]
//   async         [ NEW_KEY            | its key's address           | the key's end   ]
//                 [ SAME_KEY           | an earlier row with its key |                 ]
export const OWNER_DOUBLES: u32 = 3;
export const NEW_KEY: i32 = -1;
export const SAME_KEY: i32 = -2;

// An interval that nesting has no lane for, in doubles:   [ span | from | to ]
export const LOOSE_DOUBLES: u32 = 3;

// The layouts and codes that the kernel and its callers share. This one file is both AssemblyScript and TypeScript,
// so it holds nothing but constants.

// A paged array grows without moving: a directory holds the address of each page of records.
//
//   directory  [ page 0 | page 1 | 0 | 0 … ]        record i is at  directory[i >> PAGE_BITS] + (i & PAGE_MASK) × size
export const PAGE_BITS: u32 = 14;
export const PAGE_MASK: u32 = (1 << PAGE_BITS) - 1;

// A span's record, in 32-bit words:
//
//   word   0        1        2        3
//        [ start tick (f64) | parent | state ]        state:  31  30     29     28       27 … 0
//                                                           [ -  | ENDED | WAITS | STARTED | label ]
export const SPAN_WORDS: u32 = 4;
export const PARENT_WORD: u32 = 2;
export const STATE_WORD: u32 = 3;
export const LABEL_MASK: u32 = (1 << 28) - 1;
export const STARTED: u32 = 1 << 28;
export const WAITS: u32 = 1 << 29;
export const ENDED: u32 = 1 << 30;
/** Holds the spans whose parent never came. */
export const ORPHANAGE_SPAN: i32 = 1;
/** While a tree is built: in place of the parent of a span that was only named. */
export const NOT_STARTED: i32 = -1;

// A label's cell, in 32-bit words:   [ previous cell | key | value | first follower ]
export const CELL_WORDS: u32 = 4;
export const KEY_WORD: u32 = 1;
export const VALUE_WORD: u32 = 2;

// The strings that every store has from the start.
export const EMPTY_STRING: u32 = 1;
export const FALSE_STRING: u32 = 2;
export const TRUE_STRING: u32 = 3;
export const THREAD_STRING: u32 = 4;
export const BLOCKING_STRING: u32 = 5;

// What a search writes for a string. 0 means no match.
export const CONTAINS: u8 = 1;
/** No match in ASCII, but the string has other letters, which JavaScript has to compare. */
export const NOT_ASCII: u8 = 2;

// The places in which a label has a string that is searched for, as bits. Only the first `name` is the name argument.
export const IN_HEAD: u32 = 1;
export const IN_NAME_ARGUMENT: u32 = 2;
export const IN_OTHER_ARGUMENT: u32 = 4;
/** Set if the label has a `name` argument, whether or not that matches. */
export const HAS_NAME_ARGUMENT: u32 = 8;

// Why the Turbopack decoder stopped.
export const ROW_WHOLE: i32 = 0;
export const ROW_CUT: i32 = 1;
export const ROW_BAD: i32 = 2;
export const NEEDS_SAMPLE_LAYOUT: i32 = 3;
/** A row that is over one of the two limits below, or damage that looks like one. */
export const TEXT_TOO_LONG: i32 = 4;
export const TOO_MANY_VALUES: i32 = 5;

/** The limits on a Turbopack row. Anything beyond them is dropped. */
export const MAX_STRING_BYTES: u32 = 16 << 20;
export const MAX_VALUES: u32 = 4096;
/** The decoder reads this far past the last byte, and expects zeros. */
export const INPUT_PADDING: u32 = 128;

// A sample layout has a bit for each field that follows `memory` in a Turbopack sample.
export const HAS_PRESSURE: i32 = 1;
export const HAS_FOOTPRINT: i32 = 2;
export const HAS_WORKERS: i32 = 4;

/** How many bytes of blocks the kernel can be given at once. */
export const BLOCK_INPUT_BYTES = 1 << 16;

// What trace-events.ts writes and formats/chrome/quick-events.ts reads. It is both AssemblyScript and TypeScript.
//
// An event's row, in doubles:   [ phase letter | name | category | pid | tid | start | duration | place | arguments ]
//
// Names are string ids, times are nanoseconds, and `place` is the event's offset in the input. Its `arguments` are that
// many of the pairs of string ids, key and value, which follow each other in a list of their own.
export const EVENT_DOUBLES: u32 = 9;
export const EVENT_PHASE: u32 = 0;
export const EVENT_NAME: u32 = 1;
export const EVENT_CATEGORY: u32 = 2;
export const EVENT_PID: u32 = 3;
export const EVENT_TID: u32 = 4;
export const EVENT_START: u32 = 5;
export const EVENT_DURATION: u32 = 6;
export const EVENT_PLACE: u32 = 7;
export const EVENT_ARGUMENTS: u32 = 8;

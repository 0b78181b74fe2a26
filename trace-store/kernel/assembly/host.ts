// What the kernel calls in JavaScript. The build writes `KernelImports` in ../interface.ts from it.

/** Throws. */
export declare function outOfMemory(): void;
export declare function takeBlock(lane: u32, from: f64, to: f64, bytes: usize, length: u32, entries: u32): void;
/** Returns a new lane's address. */
export declare function laneForThread(thread: f64): usize;
/** Returns the id of the number's text. */
export declare function internFloat(value: f64): u32;
/** `values` holds `count` pairs of string ids. */
export declare function takeEvent(parent: u32, time: f64, values: usize, count: u32): void;
export declare function takeSample(time: f64, memory: f64, pressure: f64, footprint: f64, workers: f64): void;

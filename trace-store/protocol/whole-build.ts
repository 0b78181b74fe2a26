// The words that a recording of a whole build uses for its spans and samples.
export {};

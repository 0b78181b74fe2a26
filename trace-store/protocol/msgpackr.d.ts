// The package ships no types for this build, which has the same interface as its main one.
declare module 'msgpackr/index-no-eval' {
  export * from 'msgpackr';
}

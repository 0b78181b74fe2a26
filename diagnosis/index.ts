// The one way into the diagnosis, for the command line.
export { BuildQueries } from './queries.ts';
export * from './words/index.ts';

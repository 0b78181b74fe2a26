// What the terminal, the reports and the window say about a build. It needs nothing of Node, so the renderer imports it.
export * from '../model/span-meanings.ts';
export * from './advice.ts';
export * from './amounts.ts';
export * from './answer-changes.ts';
export * from './answer-words.ts';
export * from './commands.ts';
export * from './comparison-notes.ts';
export * from './dev-words.ts';
export * from './differences.ts';
export * from './incomplete-build.ts';
export * from './system-cpu.ts';

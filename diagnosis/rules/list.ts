import { config } from './config.ts';
import { css } from './css.ts';
import { fileTracing } from './file-tracing.ts';
import { importPattern } from './import-pattern.ts';
import { invalidation } from './invalidation.ts';
import { loader } from './loader.ts';
import { machine } from './machine.ts';
import { hugeModule } from './module.ts';
import { outOfMemory } from './out-of-memory.ts';
import { heavyPackage } from './package.ts';
import { prerender } from './prerender.ts';
import type { Rule } from './rule.ts';
import { typeCheck } from './type-check.ts';
import { workers } from './workers.ts';

/** Each rule sees only what those before it have left, so the more specific come first. */
export const RULES: Rule[] = [
  outOfMemory,
  invalidation,
  fileTracing,
  importPattern,
  loader,
  css,
  heavyPackage,
  hugeModule,
  workers,
  prerender,
  typeCheck,
  config,
  machine,
];

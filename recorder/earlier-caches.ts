// The bundlers' caches as they are before the command starts. A build script may delete them before Next.js looks.
import { dirname, join } from 'node:path';
import type { BuildEvent } from '../trace-store/index.ts';
import { bytesIn } from './system.ts';
import type { TracePlaces } from './trace-places.ts';

/** Next.js's own trace lies in its output folder, as the caches do. */
export const earlierCaches = ({ next }: TracePlaces): BuildEvent[] =>
  next
    .flatMap(({ path }) => ['turbopack', 'webpack'].map((bundler) => join(dirname(path), 'cache', bundler)))
    .map((folder) => ({ type: 'earlierCache', at: 0, folder, bytes: bytesIn(folder) }) as const)
    .filter(({ bytes }) => bytes > 0);

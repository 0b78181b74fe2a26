import { join } from 'node:path';

/** The files that `npm run build` puts beside the program. */
export interface Distribution {
  workerFile: string;
  preloadFile: string;
  rendererFolder: string;
  sampleFile: string;
  /** Holds package.json, so Electron can be started on it. */
  packageFolder: string;
}

export const distributionIn = (dist: string): Distribution => ({
  workerFile: join(dist, 'worker.cjs'),
  preloadFile: join(dist, 'preload.cjs'),
  rendererFolder: join(dist, 'renderer'),
  sampleFile: join(dist, 'sample', 'build-16.5.bin.gz'),
  packageFolder: join(dist, '..'),
});

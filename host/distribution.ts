import { join } from 'node:path';

/** The files that `npm run build` puts beside the program. */
export interface Distribution {
  workerFile: string;
  preloadFile: string;
  rendererFolder: string;
  iconFile: string;
  sampleFile: string;
  /** Holds package.json, so Electron can be started on it. */
  packageFolder: string;
}

export const distributionIn = (dist: string): Distribution => ({
  workerFile: join(dist, 'worker.cjs'),
  preloadFile: join(dist, 'preload.cjs'),
  rendererFolder: join(dist, 'renderer'),
  iconFile: join(dist, 'icon.png'),
  // In an installed app it lies beside the archive, since a trace has to be a real file.
  sampleFile: join(dist.replace(/\.asar(?=[\\/]dist$)/, '.asar.unpacked'), 'sample', 'build-16.5.bin.gz'),
  packageFolder: join(dist, '..'),
});

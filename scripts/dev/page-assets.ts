// Takes the place of host/page-assets.ts under `npm run dev`: it reads the page's files anew after each build.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { readPageAssets as readOnce } from '../../host/page-assets.ts';

export function readPageAssets(folder: string): Pick<ReturnType<typeof readOnce>, 'get'> {
  let assets = readOnce(folder);
  let readFor = 0;
  return {
    get(path) {
      const builtAt = statSync(join(folder, 'built.js')).mtimeMs;
      if (builtAt !== readFor) [assets, readFor] = [readOnce(folder), builtAt];
      return assets.get(path);
    },
  };
}

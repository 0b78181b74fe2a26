import { distributionIn } from '../host/distribution.ts';
import { refuseUnreadable } from './first-look.ts';
import { interrupted } from './interrupt.ts';
import { launch } from './launch.ts';

export async function open(files: string[]): Promise<void> {
  await refuseUnreadable(files, distributionIn(__dirname).workerFile);
  const app = await launch(files);
  await Promise.race([app.closed, interrupted()]);
  await app.close();
}

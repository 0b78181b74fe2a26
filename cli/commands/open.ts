import { distributionIn } from '../../host/distribution.ts';
import { interrupted } from '../interrupt.ts';
import { launch } from '../launch/launch.ts';
import { refuseUnreadable } from '../refuse-unreadable.ts';

export async function open(files: string[]): Promise<void> {
  await refuseUnreadable(files, distributionIn(__dirname).workerFile);
  const stop = interrupted();
  const app = await Promise.race([launch(files), stop]);
  // Interrupted while it was starting: exiting also ends the download or the app.
  if (!app) process.exit();
  await Promise.race([app.closed, stop]);
  await app.close();
}

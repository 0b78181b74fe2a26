// The bundler's cache: turning it on or off, and ending what throws it away.
import { randomBytes } from 'node:crypto';
import { isExact } from '../../diagnosis/index.ts';
import { withBuildScript } from '../edits/steps.ts';
import { type Experiment, experimentOf, type Proposer } from './experiment.ts';

const DELETING_OUTPUT = /\b(rm -(rf|fr|r)|rimraf) +(\.\/)?\.next\/? *(&&|;) */;
const ACTIONS_KEY = { variable: 'NEXT_SERVER_ACTIONS_ENCRYPTION_KEY', bytes: 32 };

export const cache: Proposer = ({ aim, explanation, rebuild, command }) => {
  const { cache: verdict, wallUs } = rebuild ?? explanation;
  if (!verdict || aim === 'memory') return [];
  const promise = (aim === 'rebuild' ? verdict.compileUs : verdict.writingUs) / wallUs;
  return verdict.remedies.flatMap((remedy): Experiment | [] => {
    // A cold build can only gain from writing no cache, and what that costs a rebuild is for the user to accept.
    if (aim === 'cold') return isExact(remedy) && remedy.name === 'turn-cache-off' ? experimentOf(remedy, promise) : [];
    const experiment = { ...experimentOf(remedy, promise), givesUp: null };
    if (remedy.name === 'fixed-actions-key') {
      const key = randomBytes(ACTIONS_KEY.bytes).toString('base64');
      return { ...experiment, onlyIf: null, edit: ({ variant }) => variant.withVariable(ACTIONS_KEY.variable, key) };
    }
    if (remedy.name !== 'stop-deleting-cache') return isExact(remedy) ? experiment : [];
    return {
      ...experiment,
      edit: (app) => withBuildScript(app, command, (script) => script.replace(DELETING_OUTPUT, '')),
    };
  });
};

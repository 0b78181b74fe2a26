// What the probe keeps of the URLs and paths that it sees. Only it can know the variables that `.env` files add.
import { keptUrl, safeBundlerText } from './probe/words.ts';
import { orNull } from './system.ts';

const SHORTEST_SECRET = 6;
/** Their values are ordinary words, which may well stand in a host or a route too. */
const PUBLIC_VARIABLE = /^(NODE_ENV|USER|LOGNAME|HOSTNAME|npm_package_name|npm_lifecycle_event)$/;

/** Turbopack and Turborepo later put a proxy in its place, to learn which variables a build depends on. */
const environment = process.env;

/** As pairs of name and value, the longest value first. */
const possibleSecrets = (env: NodeJS.ProcessEnv) =>
  (Object.entries(env) as [string, string][])
    .filter(([name, value]) => value.length >= SHORTEST_SECRET && !PUBLIC_VARIABLE.test(name))
    .sort(([, a], [, b]) => b.length - a.length);

const hostOf = (text: string): string | null => (text.includes('://') ? orNull(() => new URL(text).host) : null);

/** The URL's host. A host can be a secret too, so one that comes from a variable is written as `$NAME`. */
export function fetchedHost(url: string, env = environment): string {
  const secrets = possibleSecrets(env);
  const host = hostOf(url);
  const sources = host
    ? secrets.filter(([, value]) => hostOf(value) === host || host.includes(value.toLowerCase()))
    : [];
  // Several variables may share a host, so the one that this URL begins with is the best guess.
  const [name] = sources.find(([, value]) => url.startsWith(value)) ?? sources[0] ?? [];
  return keptUrl(name ? `$${name}/` : url);
}

/** A prerendered path is a page of the site, and so is kept, with `$NAME` for any variable's value. */
export function prerenderedPath(path: string, env = environment): string {
  let kept = path;
  for (const [name, value] of possibleSecrets(env)) {
    const encoded = encodeURIComponent(Buffer.from(value).toString());
    for (const form of [value, encoded]) kept = kept.replaceAll(form, () => `$${name}`);
  }
  return kept.replace(/[?#].*/s, '');
}

/** The files of a webpack request, `loader?options!file?query`. */
export const bareRequest = (request: string): string => safeBundlerText(request).replace(/\?[^!]*/g, '');

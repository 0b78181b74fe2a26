// Keeps environment values, credentials and queries out of the text that a recording stores.

const SHORTEST_SECRET = 6;
/** Their values are the names of programs, modes and folders, which a recording is about. */
const HARMLESS =
  /^(npm_(?!config__|config_\/\/).*|_|PWD|OLDPWD|INIT_CWD|HOME|USER|LOGNAME|SHELL|NODE|NODE_ENV|TMPDIR)$/;
const HIDDEN = '…';

/** Returns a function that writes `$NAME` wherever a text holds that variable's value. */
export function environmentHider(env: NodeJS.ProcessEnv): (text: string) => string {
  const secrets = Object.entries(env)
    .filter(([name, value = '']) => value.length >= SHORTEST_SECRET && !HARMLESS.test(name))
    .flatMap(([name, value = '']) =>
      [value, encodeURIComponent(Buffer.from(value).toString())].map((form) => ({ name, form })),
    )
    .sort((a, b) => b.form.length - a.form.length);
  return (text) =>
    secrets.reduce((rest, { name, form }) => (rest.includes(form) ? rest.split(form).join(`$${name}`) : rest), text);
}

/** A URL, or a URL's path, without its credentials, query and fragment. */
export const bareUrl = (url: string): string => url.replace(/[?#].*/s, '').replace(/\/\/[^/]*@/, '//');

/** The options of Next.js's own loaders that say which route or file a module is for. */
const TELLING_OPTION = /^(name|names|page|pagePath|absolutePagePath|server)=/;

/** A webpack request, `loader?options!file?query`, without inline source, and without options that may hold anything. */
export const bareRequest = (request: string): string =>
  request
    .replace(/\b(data:[\w/+.-]*)[;,].*/s, `$1,${HIDDEN}`)
    .replace(/\/\/[^/!]*@/g, '//')
    .replace(/\?([^!]*)/g, (_, query: string, at: number, whole: string) => {
      const isOfNextLoader = /(next-[\w-]+-loader(\/index)?(\.js)?|__barrel_optimize__)$/.test(whole.slice(0, at));
      const kept = isOfNextLoader ? query.split('&').filter((option) => TELLING_OPTION.test(option)) : [];
      return kept.length > 0 ? `?${kept.join('&')}` : '';
    });

const PLAIN_WORDS = /^[\w\s@.,/\\:=+~&|?%#-]*$/;
const SECRET_OPTION = /^-.*(token|secret|key|pass|auth)[^=]*$|^(-e|-p|--eval|--print)$/i;

/** A command as it may be shown: without assigned values, source text, or what follows an option such as `--token`. */
export function bareCommand(command: string[], env: NodeJS.ProcessEnv): string {
  const words = command.flatMap((word, at) =>
    PLAIN_WORDS.test(word) && !SECRET_OPTION.test(command[at - 1] ?? '') ? word.split(/\s+/) : [HIDDEN],
  );
  const bare = words.map((word, at) =>
    SECRET_OPTION.test(words[at - 1] ?? '') ? HIDDEN : bareUrl(word).replace(/=.*/s, `=${HIDDEN}`),
  );
  return environmentHider(env)(bare.join(' '));
}

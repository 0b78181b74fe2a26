// What is safe to show of the URLs in a trace. A URL may carry a password, a token in its path or query, or a whole
// file as `data:`, and reports get published. So these functions name what is kept, and drop everything else.
//
// The kernel's `nextPossibleUrl` picks the strings that come here. A new pattern must contain one of its marks.

const HIDDEN = '…';

/** These name the app's own source files, and no server. */
const SOURCE_SCHEME = /^(file|webpack|webpack-internal|turbopack|rsc):/i;

/** A URL's scheme, host and port. An ellipsis stands for any path, query or fragment. */
export function safeUrl(url: string): string {
  const [start = ''] = /^([a-z][a-z\d+.-]*:)?\/*/i.exec(url) ?? [];
  const rest = url.slice(start.length);
  const [authority] = rest.split(/[/\\?#]/, 1);
  const host = authority.slice(authority.lastIndexOf('@') + 1);
  // With a slash in it, a password would pass for the host.
  const mayBePassword = authority.includes(':') && !authority.includes('@') && rest.includes('@');
  if (!start.endsWith('/') || mayBePassword || !/^([\p{L}\d_.$-]+|\[[\da-f:.]+\])(:\d+)?$/iu.test(host)) {
    return start + HIDDEN;
  }
  const after = rest.slice(authority.length);
  return start + host + (after.length > 1 ? `/${HIDDEN}` : after);
}

/** A payload may hold any character, so nothing marks its end, and all that follows it goes too. */
const withoutPayload = (text: string): string =>
  text.replace(/\b(data:(?:[\w.+-]{1,99}\/[\w.+-]{1,99}(?=[;,])|(?=[;,]))).*/is, `$1,${HIDDEN}`);

/** Turbopack writes a request in quoted parts: `data uri "image/png" "base64" "…"` or `uri "https:" "//host/path"`. */
function safeQuotedRequest(request: string): string {
  if (/^uri "(node|bun):" "[\w/]+"$/.test(request)) return request;
  const mediaType = /^data uri "[\w/.+-]*/.exec(request);
  if (mediaType) return `${mediaType[0]}" ${HIDDEN}`;
  const [, scheme, rest] = /^uri "([a-z][a-z\d+.-]*:|\/\/)" "([^"]*)/i.exec(request) ?? [];
  return scheme ? `uri "${scheme}" "${safeUrl(scheme + rest).slice(scheme.length)}"` : `uri ${HIDDEN}`;
}

/** The options with which Next.js tells its own templates and loaders which route or file a module is for. */
const ROUTE_OPTION = /^(name|names|page|pagePath|absolutePagePath|server)=/;
const MADE_BY_NEXT = /(next-[\w-]+-loader(\/index)?|__barrel_optimize__|build\/templates\/[\w-]+)(\.js)?$/;
/** Queries that only choose how a file is loaded. */
const LOADER_SWITCH = /^(raw|url|inline|module|react|worker|__next_[a-z_]+)$/;
const LONGEST_FILE_NAME = 100;

function safeQuery(query: string, before: string): string {
  const isOfNext = MADE_BY_NEXT.test(before.slice(-LONGEST_FILE_NAME).replaceAll('\\', '/'));
  const kept = query.split('&').filter((part) => LOADER_SWITCH.test(part) || (isOfNext && ROUTE_OPTION.test(part)));
  return `?${kept.join('&') || HIDDEN}`;
}

/** A URL or a query may have spaces in it, so each runs on up to what the bundler writes after it. */
const patternsEndingAt = (end: string) => ({
  url: new RegExp(
    `(?:\\b[a-z][a-z\\d+.-]{1,30}://|\\b(?:https?|wss?):/|(?<![^\\s"'(!])//(?=\\S)).*?(?=${end}|$)`,
    'gis',
  ),
  query: new RegExp(`(?<=\\S)\\?(?=\\S)(.*?)(?=${end}|$)`, 'gs'),
});
/** In `[project]/a.js?query { inner assets } [layer] (kind)`, any of the last three may be missing. */
const TURBOPACK_NAME = patternsEndingAt(
  String.raw` \{ \w+ => "| \[[\w -]+\](?: [(<{]|"|$)| \((?:static|css|ecmascript)\b`,
);
/** In `loader?options!file?query`, the mark parts the loaders from the file. */
const WEBPACK_REQUEST = patternsEndingAt(String.raw`!(?=$|[=!]|\.{0,2}/|[a-z]:\\|[\w@/-]{1,99}-loader|__barrel)`);

/** A name or an argument in a bundler's trace. Of a URL it keeps the host, and of `data:` the media type. */
export function safeBundlerText(text: string): string {
  const quoted = text.search(/(?<=^| or )(data )?uri "/);
  if (quoted >= 0) return safeBundlerText(text.slice(0, quoted)) + safeQuotedRequest(text.slice(quoted));
  const { url, query } = /^\[[\w-]+\]\//.test(text) ? TURBOPACK_NAME : WEBPACK_REQUEST;
  return withoutPayload(text)
    .replace(url, (found) => (SOURCE_SCHEME.test(found) ? found : safeUrl(found)))
    .replace(query, (_, found: string, at: number, whole: string) => safeQuery(found, whole.slice(0, at)));
}

/**
 * A name or an argument in a profile or a browser's trace. There a URL's path is the name of the user's script, so it
 * stays, with the line and column. The credentials, the query, the fragment and a `data:` payload go.
 */
export function safeScriptText(text: string): string {
  return withoutPayload(text).replace(/\b[a-z][a-z\d+.-]{1,30}:\/\/[^\s"]*/gi, (url) => {
    const [, address, place = ''] = /^(.*?)((?::\d{1,9}){1,2}\)?)?$/s.exec(url) as RegExpExecArray;
    return address.replace(/(?<=:\/\/)[^/?#]*@/, '').replace(/([?#]).+/s, `$1${HIDDEN}`) + place;
  });
}

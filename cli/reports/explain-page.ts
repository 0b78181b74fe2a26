// The answer as one HTML file. It has no script, and its policy lets it load nothing, whatever a trace may hold.
import { version } from '../../package.json';
import type { Explanation, Queries } from '../../trace-store/index.ts';
import { asHtml, escaped } from './document-html.ts';
import { chartsHtml } from './explain-charts.ts';
import { details, opening } from './explain-report.ts';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

const STYLE = `
:root { color-scheme: light dark; --ground: #fff; --text: #1b1f27; --muted: #5b6372; --line: #d6d9df; --tint: #e6eefd;
  --memory: #2f6fe0; --second: #8a63d2; --pressure: #d9622b; --threads: #1f9488 }
@media (prefers-color-scheme: dark) {
  :root { --ground: #16181d; --text: #e8eaee; --muted: #9ea6b4; --line: #363b45; --tint: #1f2f4b;
    --memory: #6ba2ff; --second: #b79af2; --pressure: #f5925e; --threads: #45c2b4 }
}
body { max-width: 60em; margin: 2em auto; padding: 0 1em; background: var(--ground); color: var(--text);
  font: 15px/1.5 system-ui, sans-serif; font-variant-numeric: tabular-nums; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.45em; line-height: 1.3 }
h1 + p, footer, th, .legend, .ruler { color: var(--muted) }
h2 { margin: 1.8em 0 .4em; font-size: 1.05em }
p { margin: .3em 0 }
ol, ul { padding-left: 1.5em }
ol > li { margin: 1em 0 }
code { font: .9em ui-monospace, Menlo, Consolas, monospace }
table { border-collapse: collapse }
th, td { padding: .2em 1.4em .2em 0; border-bottom: 1px solid var(--line); text-align: right; white-space: nowrap;
  vertical-align: top }
th { font-weight: 400 }
.words { text-align: left; white-space: normal }
footer { margin-top: 2em; font-size: .85em }
figure { margin: 1.6em 0; font-size: .8em }
.row { display: grid; grid-template-columns: min(17em, 36%) 1fr; padding: 4px 0; border-bottom: 1px solid var(--line) }
.plot { position: relative; min-height: 1.9em }
.chart .plot { height: 3.6em }
.chart.memory .plot { height: 9em }
.plot > * { position: absolute; top: 0; height: 100%; box-sizing: border-box; white-space: nowrap }
.ruler span { padding-left: 4px; border-left: 1px solid var(--line) }
.phase { overflow: hidden; border-right: 1px solid var(--ground); background: var(--tint); line-height: 1.9em;
  text-indent: 5px; text-overflow: ellipsis }
.rise { min-width: 2px; background: var(--tint) }
svg { width: 100%; overflow: visible; pointer-events: none }
path { fill: none; stroke: var(--colour); stroke-width: 1.5; vector-effect: non-scaling-stroke }
path.second { stroke-dasharray: 4 3 }
.legend p { margin: 0 }
.legend b { color: var(--text); font-weight: 600; white-space: nowrap }
i { display: inline-block; width: 14px; margin: 0 6px 4px 0; border-top: 2px solid var(--colour) }
i.rise { height: 10px; margin-bottom: 0; border: 0 }
i.second { border-top-style: dashed }
.memory { --colour: var(--memory) }
.second { --colour: var(--second) }
.pressure { --colour: var(--pressure) }
.threads { --colour: var(--threads) }
`;

export function explanationPage(queries: Queries, explanation: Explanation, warnings: string[]): string {
  const nextVersion = explanation.nextVersion ? `Next.js ${escaped(explanation.nextVersion)} · ` : '';
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(explanation.headline)}</title>
<style>${STYLE}</style>
<main>
${asHtml(opening(explanation))}
${chartsHtml(queries, explanation)}
${asHtml(details(explanation, warnings))}
</main>
<footer>${nextVersion}Written by Spanscope ${version}</footer>
</html>
`;
}

import { escapeHtml } from '../report/html.js';
import { counted } from '../report/text-trace.js';
import { pagePath } from './folder.js';
import { errorOf } from './job.js';
import { groupsOf, tally, withStatus, type Entry, type Group, type Line } from './summary.js';

/** Text that is markup already. Whatever else is put into a page is escaped. */
class Markup {
  constructor(readonly text: string) {}
}

type Content = string | number | Markup | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  return escapeHtml(String(content));
}

const markup = (pieces: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(pieces.reduce((text, piece, i) => text + render(values[i - 1]) + piece));

const STYLE = markup`
:root { color-scheme: light dark; --faint: #59636e; --rule: #d1d9e0; --link: #0b5cc4; --bad: #b3261e }
@media (prefers-color-scheme: dark) {
  :root { --faint: #9ba5b0; --rule: #3d444d; --link: #79b4ff; --bad: #ff9086 }
}
body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: anywhere }
h1 { font-size: 1.4rem; margin: 0 }
h2 { font-size: 1.1rem; margin: 2rem 0 .5rem }
h3 { font-size: 1rem; margin: 0 }
a { color: var(--link) }
article { border: 1px solid var(--rule); border-radius: 6px; padding: .75rem 1rem; margin: .75rem 0 }
dl { display: grid; grid-template-columns: 4.5rem 1fr; gap: .15rem .75rem; margin: .5rem 0 }
dt, summary, .faint { color: var(--faint); font-weight: normal }
dd { margin: 0 }
code, pre { font: 13px/1.5 ui-monospace, monospace; white-space: pre-wrap }
pre { margin: .25rem 0 0 }
summary { cursor: pointer }
ul { columns: 16rem; margin: .5rem 0 0; padding-left: 1.25rem }
.failed { border-left: 3px solid var(--bad) }
`;

const UNSLICED: readonly (readonly [Line['status'], string])[] = [
  ['failed', 'Failed'],
  ['not-sliceable', 'Not sliceable'],
  ['nothing-to-slice', 'Nothing to slice'],
];

const link = ({ job, result }: Line): Markup => markup`<a href="${result}">${job}</a>`;

function groupCard({ id, members, outline }: Group, hasPage: (path: string) => boolean): Markup {
  const [first] = members;
  const page = pagePath(first.job);
  const row = (name: string, value: Content | undefined): Content =>
    value === undefined ? [] : markup`<dt>${name}</dt><dd>${value}</dd>`;
  const code = (text: string): Markup => markup`<code>${text}</code>`;
  const others = members.length > 1 ? ` and ${counted(members.length - 1, 'other job')}` : '';
  const kept =
    first.steps && ` · ${first.steps.kept} of ${counted(first.steps.total, 'step')} kept`;
  return markup`<article class="group" id="group-${id}">
<h3><a href="${hasPage(page) ? page : first.result}">${first.job}</a>${others}
<span class="faint">· ${first.module ?? ''}${kept ?? ''}</span></h3>
<dl>${[
    row('Because', first.reason),
    row('From', code(outline.from)),
    row('Steps', outline.steps),
    row('To', code(outline.to)),
  ]}</dl>
<details><summary>${counted(members.length, 'result')}</summary>
<ul>${members.map((line) => markup`<li>${link(line)}</li>`)}</ul></details>
</article>
`;
}

function unslicedCard(line: Line): Markup {
  const cause = line.error ? errorOf(line.error).describe() : '';
  return markup`<article class="${line.status}"><h3>${link(line)}</h3><pre>${cause}</pre></article>\n`;
}

/** The page that lists a batch's groups, and the jobs that gave no slice. It has no script. */
export function indexPage(
  entries: readonly Entry[],
  total: number,
  hasPage: (path: string) => boolean,
): string {
  const section = (heading: string, cards: readonly Markup[]): Content =>
    cards.length > 0 ? markup`<h2>${heading}</h2>\n${cards}` : [];
  const groups = groupsOf(entries).map((group) => groupCard(group, hasPage));
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>maude-slice batch</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${tally(entries, total)}</h1>
<p class="faint">The jobs of a group have the same slice, up to the names of holes.</p>
${section('Groups', groups)}
${UNSLICED.map(([status, title]) => section(title, withStatus(entries, status).map(unslicedCard)))}
</body>
</html>
`.text;
}

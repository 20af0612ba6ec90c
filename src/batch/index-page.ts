import { counted } from '../report/words.js';
import { pagePath, reportPath } from './folder.js';
import { errorOf } from './job.js';
import { markup, pageOf, type Content, type Markup } from './markup.js';
import { causesOf, tally, withStatus, type Cause, type Entry, type Line } from './summary.js';

const STYLE = markup`
h2 { font-size: 1.1rem; margin: 2rem 0 .5rem }
h3 { font-size: 1rem; margin: 0 }
article { border: 1px solid var(--rule); border-radius: 6px; padding: .75rem 1rem; margin: .75rem 0 }
dl { display: grid; grid-template-columns: 4.5rem 1fr; gap: .15rem .75rem; margin: .5rem 0 }
dt, summary { color: var(--faint) }
dd { margin: 0 }
pre { margin: .25rem 0 0 }
summary { cursor: pointer }
ul { margin: .5rem 0 0; padding-left: 1.25rem }
form { display: flex; gap: .75rem; align-items: center; position: sticky; top: 0; padding: .5rem 0;
  background: Canvas }
input, select { font: inherit; padding: .25rem .5rem }
input { flex: 1; min-width: 0 }
.failed { border-left: 3px solid var(--bad) }
[hidden] { display: none }
`;

/** A job is shown if each word is in its own line or in its card's heading. The browser's Back keeps the words. */
const FILTER = markup`
const form = document.querySelector('form');
const textOf = (elements) => [...elements].map((e) => e.textContent).join(' ').toLowerCase();
const cards = [...document.querySelectorAll('article')].map((card) => ({
  card,
  shared: textOf(card.querySelectorAll('.module, dd, pre')),
  jobs: [...card.querySelectorAll('.job')].map((job) => ({ job, text: textOf([job]) })),
}));
const total = cards.reduce((sum, { jobs }) => sum + jobs.length, 0);
function filter() {
  const words = form.words.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const status = form.status.value;
  let shown = 0;
  for (const { card, shared, jobs } of cards) {
    const own = words.filter((word) => !shared.includes(word));
    const wanted = !status || card.classList.contains(status);
    const before = shown;
    for (const { job, text } of jobs) {
      job.hidden = !(wanted && own.every((word) => text.includes(word)));
      if (!job.hidden) shown++;
    }
    card.hidden = shown === before;
    const members = card.querySelector('details');
    if (members && own.length > 0) members.open = true;
  }
  for (const section of document.querySelectorAll('section'))
    section.hidden = !section.querySelector('article:not([hidden])');
  form.count.value = shown === total ? '' : shown + ' of ' + total + ' jobs';
}
form.hidden = false;
form.addEventListener('input', filter);
form.addEventListener('submit', (event) => event.preventDefault());
addEventListener('pageshow', () => setTimeout(filter));
`;

const UNSLICED: readonly (readonly [Line['status'], string])[] = [
  ['failed', 'Failed'],
  ['not-sliceable', 'Not sliceable'],
  ['nothing-to-slice', 'Nothing to slice'],
];

/** So few members are listed at once. */
const MOST_OPEN = 5;

type HasPage = (path: string) => boolean;

function member({ job, reason, steps }: Line, hasPage: HasPage): Markup {
  const kept = steps && `${steps.kept} of ${counted(steps.total, 'step')} kept`;
  const about = [reason, kept].filter(Boolean).join(' · ');
  const page = hasPage(pagePath(job)) ? markup` · <a href="${pagePath(job)}">explore</a>` : '';
  return markup`<li class="job"><a href="${reportPath(job)}">${job}</a> <span class="faint">${about}${page}</span></li>\n`;
}

function causeCard({ id, members, outline }: Cause, hasPage: HasPage): Markup {
  const [first] = members;
  const page = hasPage(pagePath(first.job)) ? pagePath(first.job) : reportPath(first.job);
  const row = (name: string, value: Content | undefined): Content =>
    value === undefined ? [] : markup`<dt>${name}</dt><dd>${value}</dd>`;
  const code = (text: string): Markup => markup`<code>${text}</code>`;
  const others = members.length > 1 ? ` and ${counted(members.length - 1, 'other job')}` : '';
  // Of shards that share a folder, each leaves a page for its own first job of a group.
  const groups = new Set<string | undefined>();
  const list = members.map((line) =>
    member(line, groups.has(line.group) || !groups.add(line.group) ? () => false : hasPage),
  );
  return markup`<article class="sliced" id="cause-${id}">
<h3><a href="${page}">${first.job}</a>${others} <span class="faint module">· ${first.module ?? ''}</span></h3>
<dl>${[
    row('Because', first.reason),
    row('Steps', outline.steps),
    row('From', code(outline.from)),
    row('To', code(outline.to)),
  ]}</dl>
<details${members.length <= MOST_OPEN ? ' open' : ''}><summary>${counted(members.length, 'job')}, with ${counted(groups.size, 'distinct slice')}</summary>
<ul>${list}</ul></details>
</article>
`;
}

function unslicedCard({ job, status, error }: Line): Markup {
  const cause = error ? errorOf(error).describe() : '';
  return markup`<article class="${status}"><h3 class="job">${job}</h3><pre>${cause}</pre></article>\n`;
}

/** The page that lists a batch's causes, and the jobs that gave no slice. Only its filter needs a script. */
export function indexPage(entries: readonly Entry[], total: number, hasPage: HasPage): string {
  const sections = [
    ['sliced', 'Causes', causesOf(entries).map((cause) => causeCard(cause, hasPage))] as const,
    ...UNSLICED.map(
      ([status, title]) => [status, title, withStatus(entries, status).map(unslicedCard)] as const,
    ),
  ].filter(([, , cards]) => cards.length > 0);
  const options = sections.map(
    ([status]) => markup`<option value="${status}">${status.replaceAll('-', ' ')}</option>`,
  );
  const body = markup`<h1>${tally(entries, total)}</h1>
<form hidden>
<input type="search" name="words" aria-label="Filter" placeholder="Filter by job, rule, proposition or message">
<select name="status" aria-label="Status"><option value="">any status</option>${options}</select>
<output name="count" class="faint"></output>
</form>
${sections.map(([, title, cards]) => markup`<section><h2>${title}</h2>\n${cards}</section>\n`)}
<footer>Jobs have one cause if the same thing failed, by the same rules in the same causal order, and the same cases of functions.</footer>`;
  return pageOf({ title: 'maude-slice batch', body, style: STYLE, script: FILTER });
}

import type { Report } from '../report/json.js';
import { resultPath } from './folder.js';
import { markup, pageOf } from './markup.js';

/** A job's text report as a page. It is the same whichever shard writes it, so it links to no index. */
export const reportPage = (job: string, text: string): string =>
  pageOf({
    title: job,
    body: markup`<h1>${job}</h1>
<pre>${text}</pre>
<footer><a href="../${resultPath(job, 'sliced')}">The result as JSON</a></footer>`,
  });

/** What can be told of a slice from its JSON alone. */
export function plainText({ reason, sequent, states }: Report): string {
  const lines = states?.flatMap(({ index, term, step }) => {
    const place = step?.file === undefined ? '' : `  ${step.file}:${step.line}`;
    return [...(step ? [`  ↓ ${step.label ?? step.kind}${place}`] : []), `${index}  ${term}`];
  });
  return [
    ...(reason ? [`Because    ${reason}`, ''] : []),
    ...(lines ?? [`From       ${sequent.from}`, `To         ${sequent.to}`]),
    '',
    `Condition  ${sequent.condition}`,
  ].join('\n');
}

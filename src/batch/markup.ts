import { createHash } from 'node:crypto';
import { escapeHtml } from '../report/html.js';

/** Text that is markup already. Whatever else is put into a page is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = string | number | Markup | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  return escapeHtml(String(content));
}

export const markup = (pieces: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(pieces.reduce((text, piece, i) => text + render(values[i - 1]) + piece));

const STYLE = markup`
:root { color-scheme: light dark; --faint: #59636e; --rule: #d1d9e0; --link: #0b5cc4; --bad: #b3261e }
@media (prefers-color-scheme: dark) {
  :root { --faint: #9ba5b0; --rule: #3d444d; --link: #79b4ff; --bad: #ff9086 }
}
body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: anywhere }
h1 { font-size: 1.4rem; margin: 0 }
a { color: var(--link) }
code, pre { font: 13px/1.5 ui-monospace, monospace; white-space: pre-wrap }
footer { margin-top: 2rem }
.faint, footer { color: var(--faint); font-weight: normal }
`;

interface Page {
  readonly title: string;
  readonly body: Markup;
  readonly style?: Markup;
  readonly script?: Markup;
}

/** A page that loads nothing, and runs no script but its own. */
export function pageOf({ title, body, style, script }: Page): string {
  const hash = script && createHash('sha256').update(script.text).digest('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'${hash ? `; script-src 'sha256-${hash}'` : ''}`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
<title>${title}</title>
<style>${STYLE}${style ?? ''}</style>
</head>
<body>
${body}
${script ? markup`<script>${script}</script>` : ''}
</body>
</html>
`.text;
}

import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { escapeHtml } from '../report/html.js';
import type { Reason, WhyReport } from '../why/explain/answers.js';

const SCRIPT = `const host = acquireVsCodeApi();
addEventListener('click', ({ target: { dataset } }) => {
  if (dataset.file) host.postMessage({ type: 'open-statement', file: dataset.file, line: +dataset.line });
});`;

const STYLE = `
body { margin: 1.5em 0; line-height: 1.6; font-family: var(--vscode-editor-font-family, monospace); }
h1 { font: 600 1em var(--vscode-font-family, sans-serif); margin: 1.5em 0 0.3em; opacity: 0.7; }
p { margin: 0; overflow-wrap: anywhere; }
ul { list-style: none; margin: 0; padding: 0; }
li { margin: 0.3em 0; }
li ul { margin-left: 0.4em; padding-left: 1em; border-left: 1px solid var(--vscode-panel-border, gray); }
button { all: unset; cursor: pointer; margin-right: 1ch; color: var(--vscode-textLink-foreground); }
button:hover, button:focus-visible { text-decoration: underline; }`;

/** Recurses on the depth of an answer, which is small. */
function listOf(reasons: readonly Reason[]): string {
  const items = reasons.map(({ label, file, line, text, because }) => {
    const name = label ? `<b>${escapeHtml(label)}</b> ` : '';
    const place = file
      ? `<button data-file="${escapeHtml(file)}" data-line="${line}">${escapeHtml(basename(file))}:${line}</button> `
      : '';
    return `<li>${name}${place}${escapeHtml(text)}${listOf(because)}</li>`;
  });
  return items.length > 0 ? `<ul>${items.join('')}</ul>` : '';
}

/** An answer to "Why not?" as a page for an editor, on which each place is a link. */
export function whyPage({ normalForm, answers }: WhyReport): string {
  const hash = createHash('sha256').update(SCRIPT).digest('base64');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'">
<style>${STYLE}</style>
</head>
<body>
<h1>Why it goes no further</h1>
${listOf(answers) || '<p>No call is stuck, and no rule comes near.</p>'}
<h1>Where it ends</h1>
<p>${escapeHtml(normalForm)}</p>
<script>${SCRIPT}</script>
</body>
</html>
`;
}

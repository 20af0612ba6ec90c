import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { SliceError } from '../errors.js';
import { ForwardSlice } from '../slice/forward/forward.js';
import { pack } from '../trace/portable.js';
import type { Findings } from './findings.js';
import { DATA_ID, type PageData } from './html-data.js';
import { verificationText } from './text.js';

/** Beside the bundle that this is part of, or in the build folder when this runs from its source. */
const VIEWER_PLACES = ['./viewer.js', '../../dist/viewer.js'];

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

interface Viewer {
  readonly script: string;
  readonly hash: string;
}

/** Read once, since a batch makes a page for many of its jobs. */
let viewer: Promise<Viewer> | undefined;

async function readViewer(): Promise<Viewer> {
  for (const place of VIEWER_PLACES) {
    const script = await readFile(new URL(place, import.meta.url), 'utf8').catch(() => undefined);
    if (script !== undefined)
      return { script, hash: createHash('sha256').update(script).digest('base64') };
  }
  throw new SliceError('self-check', "the page's script, dist/viewer.js, is missing", {
    hint: 'install maude-slice again, or run npm run build in its folder',
  });
}

export interface HtmlOptions {
  /** Open on real values, and not on the claim's numbered holes. */
  readonly values?: boolean | undefined;
}

/** One file that holds the run and the slicer, and opens on the slice that was asked for. */
export async function htmlReport(
  findings: Findings,
  values = true,
  flags: readonly string[] = [],
): Promise<string> {
  const { source, slice, verification, proofTerm } = findings;
  const forward = slice instanceof ForwardSlice;
  const { query } = source;
  const data: PageData = {
    source: { ...source, query: query.command === 'trace' ? { ...query, text: undefined } : query },
    // The default state depends on the direction, which the page can change.
    criteria: slice.criteria.map((one) =>
      one.kind === 'goal'
        ? one
        : { ...one, state: one.state ?? (forward ? 0 : slice.full.lastState) },
    ),
    direction: forward ? 'forward' : 'backward',
    guards: forward ? 'symbolic' : slice.guards,
    origins: !forward && slice.origins,
    flags,
    verified: verification && verificationText(verification),
    proofTerm,
    values,
    whyNot: findings.whyNot ?? [],
  };
  const recording = gzipSync(JSON.stringify(pack(slice.full.recording, data))).toString('base64');
  const { script, hash } = await (viewer ??= readViewer());
  // The browser itself then refuses any other script, and any request.
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>${escapeHtml(source.module)}: ${query.command} · maude-slice</title>
</head>
<body>
<p>This page slices a Maude run in the browser. If this line stays, allow its script, or save it and open the file.</p>
<script type="application/gzip" id="${DATA_ID}">${recording}</script>
<script>${script}</script>
</body>
</html>
`;
}

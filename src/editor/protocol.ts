// What the server and the VS Code extension say to each other beyond the Language Server Protocol.
import type { Range } from 'vscode-languageserver';

/** The server's commands. The first three take a document's URI and a line, counted from 1. */
export const COMMANDS = {
  slice: 'maude-slice.slice',
  shortest: 'maude-slice.shortest',
  why: 'maude-slice.why',
  clear: 'maude-slice.clear',
  setup: 'maude-slice.setup',
} as const;

/** The `initializationOptions`. */
export interface Settings {
  /** The path of Maude. */
  readonly maude?: string | undefined;
  readonly lenient?: boolean | undefined;
  /** Seconds for a run. */
  readonly timeout?: number | undefined;
  /** True for an editor that takes the two notifications below. Others get the page in a browser. */
  readonly showsPages?: boolean | undefined;
}

export const SHOW_PAGE = 'maude-slice/page';
export interface Page {
  readonly title: string;
  readonly html: string;
  /** The files that a click on the page may lead to. */
  readonly files: readonly string[];
}

export const SHOW_MARKS = 'maude-slice/marks';
export interface MarkedRanges {
  readonly uri: string;
  readonly ranges: readonly Range[];
}

/** What a page posts to its host when a step is clicked. */
export interface OpenStatement {
  readonly type: 'open-statement';
  readonly file: string;
  readonly line: number;
}

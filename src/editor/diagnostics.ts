import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DiagnosticSeverity, Range, type Diagnostic } from 'vscode-languageserver/node.js';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { SliceError } from '../errors.js';
import { diagnose } from '../maude/session/diagnose.js';
import { identify } from '../source/folders.js';
import { scan } from '../source/scanner.js';
import { pathOf, textsOf } from './documents.js';
import type { Settings } from './protocol.js';
import { readerOf } from './unsaved.js';

/** How long the user must pause before Maude is asked. */
const PAUSE_MILLISECONDS = 300;
const LOADING_SECONDS = 30;

export interface Surroundings {
  readonly documents: () => readonly TextDocument[];
  readonly settings: () => Settings;
  readonly publish: (document: TextDocument, diagnostics: Diagnostic[]) => void;
  /** Is told of a failure that is not the file's, such as a missing Maude. */
  readonly fail: (error: unknown) => void;
}

interface Check {
  readonly timer: NodeJS.Timeout;
  readonly controller: AbortController;
}

/** Keeps the diagnostics of the open documents up to date, with one Maude at a time. */
export class Checker {
  private readonly checks = new Map<string, Check>();
  /** For each document, the files that it loads. */
  private readonly loads = new Map<string, ReadonlySet<string>>();
  private queue: Promise<void> = Promise.resolve();

  constructor(private readonly surroundings: Surroundings) {}

  /** Checks a document again, and those that load it; with no URI, all of them. */
  changed(uri?: string): void {
    const file = uri === undefined ? undefined : identify(pathOf(uri));
    for (const document of this.surroundings.documents()) {
      if (file && document.uri !== uri && !this.loads.get(document.uri)?.has(file)) continue;
      this.stop(document.uri);
      const controller = new AbortController();
      const enqueue = (): void => {
        this.queue = this.queue.then(() => this.check(document, controller.signal));
      };
      this.checks.set(document.uri, { timer: setTimeout(enqueue, PAUSE_MILLISECONDS), controller });
    }
  }

  closed(document: TextDocument): void {
    this.stop(document.uri);
    this.loads.delete(document.uri);
    this.surroundings.publish(document, []);
    // Its unsaved text is gone.
    this.changed(document.uri);
  }

  private stop(uri: string): void {
    const check = this.checks.get(uri);
    clearTimeout(check?.timer);
    check?.controller.abort();
    this.checks.delete(uri);
  }

  private async check(document: TextDocument, signal: AbortSignal): Promise<void> {
    const { documents, settings, publish, fail } = this.surroundings;
    try {
      signal.throwIfAborted();
      const { program, errors, warnings } = await diagnose(pathOf(document.uri), {
        maude: settings().maude,
        read: readerOf(textsOf(documents())),
        limits: { seconds: LOADING_SECONDS },
        signal,
      });
      signal.throwIfAborted();
      this.loads.set(document.uri, new Set(program.files.map(({ path }) => identify(path))));
      publish(document, diagnosticsOf(document, errors, warnings));
    } catch (error) {
      if (signal.aborted) return;
      const ofFile = error instanceof SliceError && error.code !== 'maude-failed';
      publish(document, ofFile ? diagnosticsOf(document, [error], []) : []);
      if (!ofFile) fail(error);
    }
  }
}

function diagnosticsOf(
  document: TextDocument,
  errors: readonly SliceError[],
  warnings: readonly SliceError[],
): Diagnostic[] {
  const path = pathOf(document.uri);
  const lines = document.getText().split(/\r\n|\r|\n/);
  const isHere = ({ location }: SliceError): boolean => !location || location.file === path;
  const diagnostic = (error: SliceError, severity: DiagnosticSeverity): Diagnostic => {
    const { location, message, hint } = error;
    const elsewhere = isHere(error) ? undefined : location;
    const line = elsewhere ? lineThatLoads(document, elsewhere.file) : (location?.line ?? 1) - 1;
    const place = elsewhere ? `${basename(elsewhere.file)}:${elsewhere.line}: ` : '';
    return {
      range: rangeIn(lines[line] ?? '', line, elsewhere ? '' : message),
      severity,
      source: 'maude',
      message: place + message + (hint ? `\n${hint}` : ''),
      relatedInformation: elsewhere && [
        {
          location: {
            uri: pathToFileURL(elsewhere.file).href,
            range: Range.create(elsewhere.line - 1, 0, elsewhere.line, 0),
          },
          message,
        },
      ],
    };
  };
  const all = [
    ...errors.map((error) => diagnostic(error, DiagnosticSeverity.Error)),
    ...warnings.filter(isHere).map((error) => diagnostic(error, DiagnosticSeverity.Warning)),
  ];
  // Maude repeats itself for each module that imports the one at fault.
  return [
    ...new Map(all.map((each) => [`${each.range.start.line} ${each.message}`, each])).values(),
  ];
}

/** The word that a message blames, if the line has it just once; else all the line's text. */
function rangeIn(text: string, line: number, message: string): Range {
  const word = /(?:token|undeclared sort|module|variable) (\S+)/.exec(message)?.[1];
  const at = word ? text.indexOf(word) : -1;
  if (word && at >= 0 && at === text.lastIndexOf(word))
    return Range.create(line, at, line, at + word.length);
  return Range.create(line, Math.max(0, text.search(/\S/)), line, text.trimEnd().length);
}

/** The `load` that names a file, or else the first, which is where a reader would start to look. */
function lineThatLoads(document: TextDocument, file: string): number {
  const loads = scan(document.getText()).filter((item) => item.kind === 'load');
  const stem = (path: string): string => basename(path, '.maude');
  const load = loads.find(({ name }) => stem(name) === stem(file)) ?? loads[0];
  return document.positionAt(load?.start ?? 0).line;
}

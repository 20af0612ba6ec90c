// How does one slice without leaving the editor? This is a language server: it puts a lens on each
// command, shows Maude's warnings as the user types, and marks the statements that a slice used.
//
//   red total(init) .   →  lens "Slice"  →  workspace/executeCommand maude-slice.slice [uri, 12]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  CancellationToken,
  createConnection,
  ErrorCodes,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  ShowMessageNotification,
  TextDocuments,
  TextDocumentSyncKind,
  type ClientCapabilities,
  type Connection,
  type ExecuteCommandParams,
} from 'vscode-languageserver/node.js';
import { TextDocument } from 'vscode-languageserver-textdocument';
import manifest from '../../package.json' with { type: 'json' };
import { SliceError } from '../errors.js';
import { lookForMaude } from '../maude/process/locate.js';
import { oneLine } from '../source/definitions.js';
import { Checker } from './diagnostics.js';
import {
  actionsAt,
  holds,
  lensesOf,
  pathOf,
  placeMarks,
  textsOf,
  TITLES,
  type PlacedMark,
} from './documents.js';
import type { Job, LensJob, Result } from './job.js';
import type { Mark } from './marks.js';
import {
  COMMANDS,
  SHOW_MARKS,
  SHOW_PAGE,
  type MarkedRanges,
  type Page,
  type Settings,
} from './protocol.js';
import { runJob } from './run-job.js';

const INSTALL = 'Install Maude';

/** Serves on standard input and output until the editor says to exit. `program` is our command. */
export function serve(program: string): void {
  new Server(createConnection(process.stdin, process.stdout), program).listen();
}

class Server {
  private readonly documents = new TextDocuments(TextDocument);
  private readonly checker: Checker;
  private settings: Settings = {};
  private client: ClientCapabilities = {};
  private marks: readonly Mark[] = [];
  private running: AbortController | undefined;
  /** Where pages go that a browser is to show. */
  private folder: string | undefined;
  private lastComplaint = '';

  constructor(
    private readonly connection: Connection,
    private readonly program: string,
  ) {
    this.checker = new Checker({
      documents: () => this.documents.all(),
      settings: () => this.settings,
      publish: ({ uri, version }, diagnostics) =>
        void connection.sendDiagnostics({ uri, version, diagnostics }),
      // Each key that is pressed would say it again.
      fail: (error) => String(error) !== this.lastComplaint && this.complain(error),
    });
  }

  listen(): void {
    const { connection, documents, checker } = this;
    connection.onInitialize(({ capabilities, initializationOptions }) => {
      this.client = capabilities;
      this.settings = (initializationOptions as Settings | null) ?? {};
      return {
        serverInfo: { name: manifest.name, version: manifest.version },
        capabilities: {
          textDocumentSync: TextDocumentSyncKind.Incremental,
          codeLensProvider: {},
          codeActionProvider: true,
          hoverProvider: true,
          inlayHintProvider: true,
          executeCommandProvider: { commands: Object.values(COMMANDS) },
        },
      };
    });
    documents.onDidChangeContent(({ document }) => {
      checker.changed(document.uri);
      if (this.marks.length > 0) this.sendMarks(document);
    });
    documents.onDidClose(({ document }) => checker.closed(document));
    connection.onDidChangeWatchedFiles(() => checker.changed());
    connection.onCodeLens(({ textDocument }) => {
      const document = documents.get(textDocument.uri);
      return document ? lensesOf(document) : [];
    });
    connection.onCodeAction(({ textDocument, range, context }) => {
      const document = documents.get(textDocument.uri);
      // An editor that names kinds is after fixes, which it may apply unasked on saving.
      return document && !context.only ? actionsAt(document, range.start.line) : [];
    });
    connection.onHover(({ textDocument, position }) => {
      const found = this.marksIn(textDocument.uri).find(({ range }) => holds(range, position));
      return (
        found && { contents: { kind: 'markdown', value: found.mark.hover }, range: found.range }
      );
    });
    connection.languages.inlayHint.on(({ textDocument, range: shown }) =>
      this.marksIn(textDocument.uri)
        .filter(({ range }) => holds(shown, range.end))
        .map(({ mark, range }) => ({
          position: range.end,
          label: mark.label,
          paddingLeft: true,
        })),
    );
    connection.onExecuteCommand((params, token) => this.execute(params, token));
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
      process.once(signal, () => process.exit(1));
    process.once('exit', () => {
      this.running?.abort();
      if (this.folder) rmSync(this.folder, { recursive: true, force: true });
    });
    documents.listen(connection);
    connection.listen();
  }

  /** Gives the report as text, or null if the user has been told why there is none. */
  private async execute(
    params: ExecuteCommandParams,
    request: CancellationToken,
  ): Promise<{ text: string } | null> {
    const { command, arguments: [uri, line] = [] } = params as {
      command: string;
      arguments?: unknown[];
    };
    if (command === COMMANDS.setup) return this.setUp(request);
    if (command === COMMANDS.clear) {
      this.running?.abort();
      this.setMarks([]);
      return null;
    }
    const kind = (Object.keys(TITLES) as LensJob['kind'][]).find(
      (each) => COMMANDS[each] === command,
    );
    if (!kind || typeof uri !== 'string' || typeof line !== 'number')
      throw new ResponseError(
        ErrorCodes.InvalidParams,
        `cannot do ${command} with these arguments`,
      );
    const { settings } = this;
    const job: LensJob = {
      kind,
      file: pathOf(uri),
      line,
      unsaved: textsOf(this.documents.all()),
      settings,
    };
    const title = `${kind === 'why' ? TITLES.why : TITLES.slice} ${basename(job.file)}:${line}`;
    this.setMarks([]);
    const result = await this.run(job, title, request);
    if (!result) return null;
    this.setMarks(result.marks);
    for (const warning of result.warnings) this.connection.console.warn(warning);
    this.show(kind, title, result);
    return { text: result.text };
  }

  private async setUp(request: CancellationToken): Promise<{ text: string } | null> {
    const result = await this.run({ kind: 'setup' }, 'Setting up Maude', request);
    if (!result) return null;
    this.tell(MessageType.Info, result.text);
    this.lastComplaint = '';
    this.checker.changed();
    return { text: result.text };
  }

  /** Does a job in the place of the one that is running, if any. */
  private async run(
    job: Job,
    title: string,
    request: CancellationToken,
  ): Promise<Result | undefined> {
    this.running?.abort();
    const controller = (this.running = new AbortController());
    const progress = await this.connection.window.createWorkDoneProgress();
    for (const token of [request, progress.token]) {
      if (token.isCancellationRequested) controller.abort();
      token.onCancellationRequested(() => controller.abort());
    }
    progress.begin(title, undefined, undefined, true);
    try {
      return await runJob(this.program, job, controller.signal, (message) =>
        progress.report(message),
      );
    } catch (error) {
      if (request.isCancellationRequested)
        throw new ResponseError(LSPErrorCodes.RequestCancelled, 'cancelled');
      if (!controller.signal.aborted) this.complain(error);
      return undefined;
    } finally {
      progress.done();
    }
  }

  private show(kind: LensJob['kind'], title: string, { html, text, files }: Result): void {
    const { connection } = this;
    if (this.settings.showsPages)
      return void connection.sendNotification(SHOW_PAGE, { title, html, files } satisfies Page);
    if (kind === 'why') return this.tell(MessageType.Info, text.trimEnd());
    this.folder ??= mkdtempSync(join(tmpdir(), 'maude-slice-'));
    const page = join(this.folder, 'slice.html');
    writeFileSync(page, html);
    const uri = pathToFileURL(page).href;
    const giveAddress = (): void => this.tell(MessageType.Info, `The slice is at ${uri}`);
    if (!this.client.window?.showDocument?.support) return giveAddress();
    connection.window
      .showDocument({ uri, external: true })
      .then(({ success }) => success || giveAddress(), giveAddress);
  }

  private tell(type: MessageType, message: string): void {
    void this.connection.sendNotification(ShowMessageNotification.type, { type, message });
  }

  private complain(error: unknown): void {
    this.lastComplaint = String(error);
    if (!(error instanceof SliceError)) return this.tell(MessageType.Error, String(error));
    if (error.code === 'maude-failed' && this.lacksMaude()) return void this.offerSetUp();
    const type = error.code === 'nothing-to-slice' ? MessageType.Info : MessageType.Error;
    this.tell(type, oneLine(error) + (error.hint ? ` (${error.hint})` : ''));
  }

  /** Setting up does not help where the user has named a Maude. */
  private lacksMaude(): boolean {
    return !this.settings.maude && !process.env.MAUDE_BIN && !lookForMaude();
  }

  private async offerSetUp(): Promise<void> {
    const choice = await this.connection.window
      .showWarningMessage('Maude was not found. It is needed to check and slice your files.', {
        title: INSTALL,
      })
      .catch(() => undefined);
    if (choice?.title === INSTALL) await this.setUp(CancellationToken.None);
  }

  private marksIn(uri: string): PlacedMark[] {
    const document = this.documents.get(uri);
    return document ? placeMarks(this.marks, document) : [];
  }

  private setMarks(marks: readonly Mark[]): void {
    this.marks = marks;
    for (const document of this.documents.all()) this.sendMarks(document);
    if (this.client.workspace?.inlayHint?.refreshSupport)
      this.connection.languages.inlayHint.refresh().catch(() => undefined);
  }

  private sendMarks({ uri }: TextDocument): void {
    if (!this.settings.showsPages) return;
    const ranges = this.marksIn(uri).map(({ range }) => range);
    void this.connection.sendNotification(SHOW_MARKS, { uri, ranges } satisfies MarkedRanges);
  }
}

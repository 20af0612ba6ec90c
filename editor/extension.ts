// Starts the language server, and shows what the protocol has no words for: pages and highlights.
import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node.js';
import {
  COMMANDS,
  SHOW_MARKS,
  SHOW_PAGE,
  type MarkedRanges,
  type OpenStatement,
  type Page,
  type Settings,
} from '../src/editor/protocol.js';

const { commands, window, workspace } = vscode;

let client: LanguageClient | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const highlights = new Highlights();
  const panel = new Panel(highlights);
  const watcher = workspace.createFileSystemWatcher('**/*.maude');
  const start = async (): Promise<void> => {
    // The server has Maude read the files, which is for a workspace that the user trusts.
    if (!workspace.isTrusted) return;
    await deactivate();
    highlights.clear();
    client = newClient(context.asAbsolutePath('server/cli.js'), watcher);
    client.onNotification(SHOW_PAGE, (page: Page) => panel.show(page));
    client.onNotification(SHOW_MARKS, (marks: MarkedRanges) => highlights.set(marks));
    await client.start();
  };
  const atCursor = (name: string, command: string): vscode.Disposable =>
    commands.registerTextEditorCommand(name, ({ document, selection }) => {
      void commands.executeCommand(command, document.uri.toString(), selection.active.line + 1);
    });
  context.subscriptions.push(
    watcher,
    atCursor('maude-slice.sliceAtCursor', COMMANDS.slice),
    atCursor('maude-slice.whyAtCursor', COMMANDS.why),
    window.onDidChangeVisibleTextEditors(() => highlights.draw()),
    workspace.onDidGrantWorkspaceTrust(start),
    workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration('maudeSlice') && start(),
    ),
  );
  void start();
}

export const deactivate = async (): Promise<void> => client?.dispose();

function newClient(module: string, fileEvents: vscode.FileSystemWatcher): LanguageClient {
  const configuration = workspace.getConfiguration('maudeSlice');
  const settings: Settings = {
    maude: configuration.get<string>('maude') || undefined,
    lenient: configuration.get<boolean>('lenient'),
    timeout: configuration.get<number | null>('timeout') ?? undefined,
    showsPages: true,
  };
  return new LanguageClient(
    'maude-slice',
    'Maude Slice',
    { module, args: ['lsp'], transport: TransportKind.stdio },
    {
      documentSelector: ['file', 'untitled'].map((scheme) => ({ scheme, language: 'maude' })),
      initializationOptions: settings,
      synchronize: { fileEvents },
    },
  );
}

/** The one page, beside the file. The marks go when it is closed. */
class Panel {
  private panel: vscode.WebviewPanel | undefined;
  private files: Page['files'] = [];
  /** The column of the file, to which a click on the page leads back. */
  private column = vscode.ViewColumn.One;

  constructor(private readonly highlights: Highlights) {}

  show({ title, html, files }: Page): void {
    this.files = files;
    const active = window.activeTextEditor?.viewColumn;
    if (active !== undefined && active !== this.panel?.viewColumn) this.column = active;
    const panel = (this.panel ??= this.create());
    panel.title = title;
    panel.webview.html = html;
    panel.reveal(undefined, true);
  }

  private create(): vscode.WebviewPanel {
    const panel = window.createWebviewPanel(
      'maude-slice',
      '',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] },
    );
    panel.onDidDispose(() => {
      this.panel = undefined;
      if (client?.isRunning()) void commands.executeCommand(COMMANDS.clear);
    });
    panel.webview.onDidReceiveMessage((message: OpenStatement) => this.open(message));
    return panel;
  }

  private async open({ type, file, line }: OpenStatement): Promise<void> {
    if (type !== 'open-statement' || !this.files.includes(file)) return;
    const untitled = workspace.textDocuments.find(
      ({ isUntitled, fileName }) => isUntitled && file.endsWith(`/${fileName}`),
    );
    const document = untitled ?? (await workspace.openTextDocument(file));
    const { lineNumber, firstNonWhitespaceCharacterIndex } = document.lineAt(
      Math.min(line, document.lineCount) - 1,
    );
    const start = new vscode.Position(lineNumber, firstNonWhitespaceCharacterIndex);
    const selection = new vscode.Range(start, start);
    // The page keeps the keys, so that the user can go on from step to step.
    const editor = await window.showTextDocument(document, {
      viewColumn: this.column,
      selection,
      preserveFocus: true,
    });
    this.highlights.choose(editor, start);
  }
}

/** The background of the statements that the last slice used, and a stronger one for the step at hand. */
class Highlights {
  private readonly ranges = new Map<string, vscode.Range[]>();
  private readonly look = window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor('maudeSlice.usedBackground'),
    overviewRulerColor: new vscode.ThemeColor('editorOverviewRuler.infoForeground'),
  });
  private readonly chosenLook = window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor('maudeSlice.chosenBackground'),
  });
  private chosen: { readonly uri: string; readonly start: vscode.Position } | undefined;

  /** An editor without the keys shows no cursor, so the place that a click led to is coloured. */
  choose({ document }: vscode.TextEditor, start: vscode.Position): void {
    this.chosen = { uri: document.uri.toString(), start };
    this.draw();
  }

  set({ uri, ranges }: MarkedRanges): void {
    this.chosen = undefined;
    this.ranges.set(
      uri,
      ranges.map(
        ({ start, end }) => new vscode.Range(start.line, start.character, end.line, end.character),
      ),
    );
    this.draw();
  }

  clear(): void {
    this.chosen = undefined;
    this.ranges.clear();
    this.draw();
  }

  draw(): void {
    for (const editor of window.visibleTextEditors) {
      const uri = editor.document.uri.toString();
      const used = this.ranges.get(uri) ?? [];
      const start = this.chosen?.uri === uri && this.chosen.start;
      const statement =
        start &&
        (used.find((range) => range.start.line === start.line) ?? new vscode.Range(start, start));
      editor.setDecorations(
        this.look,
        used.filter((range) => range !== statement),
      );
      editor.setDecorations(this.chosenLook, statement ? [statement] : []);
    }
  }
}

import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { CancellationToken, createMessageConnection } from 'vscode-languageserver/node.js';
import { startCli, type CliOptions } from '../support/cli.js';
import { afterTest, folderWith, type Files } from '../support/maude.js';

export async function until<T>(find: () => T | undefined | false): Promise<T> {
  for (let tries = 0; tries < 5000; tries++) {
    const found = find();
    if (found) return found;
    await sleep(20);
  }
  throw new Error(`it never came: ${find}`);
}

const CAPABILITIES = { window: { workDoneProgress: true, showDocument: { support: true } } };

/** An editor that talks to the real server. The test fails if the server leaves anything behind. */
export async function startEditor(files: Files, settings = {}, env: CliOptions['env'] = {}) {
  const folder = folderWith(files);
  const cli = startCli(['lsp', '--stdio'], { interactive: true, env });
  const connection = createMessageConnection(cli.child.stdout, cli.child.stdin);
  const heard: { method: string; params: any }[] = [];
  const answers: Record<string, unknown> = { 'window/showDocument': { success: true } };
  connection.onNotification((method, params) => void heard.push({ method, params }));
  connection.onUnhandledProgress((params) => heard.push({ method: '$/progress', params }));
  connection.onRequest((method, params) => {
    heard.push({ method, params });
    return answers[method] ?? null;
  });
  connection.listen();
  afterTest(async () => {
    cli.child.stdin.end();
    await cli.outcome.finally(() => connection.dispose());
  });
  await connection.sendRequest('initialize', {
    processId: null,
    rootUri: null,
    capabilities: CAPABILITIES,
    initializationOptions: settings,
  });
  const uriOf = (name: string): string => pathToFileURL(join(folder, name)).href;
  let version = 0;
  return {
    cli,
    connection,
    answers,
    uriOf,
    open: (name: string, text = String(files[name])) =>
      connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri: uriOf(name), languageId: 'maude', version: ++version, text },
      }),
    type: (name: string, text: string) =>
      connection.sendNotification('textDocument/didChange', {
        textDocument: { uri: uriOf(name), version: ++version },
        contentChanges: [{ text }],
      }),
    ask: (what: string, name: string, more = {}): Promise<any> =>
      connection.sendRequest(`textDocument/${what}`, {
        textDocument: { uri: uriOf(name) },
        ...more,
      }),
    execute: (command: object, token = CancellationToken.None): Promise<any> =>
      connection.sendRequest('workspace/executeCommand', command, token),
    /** Waits for a message that has not been taken yet. */
    async next(method: string, wanted: (params: any) => boolean = () => true): Promise<any> {
      const found = await until(() =>
        heard.find((each) => each.method === method && wanted(each.params)),
      );
      heard.splice(heard.indexOf(found), 1);
      return found.params;
    },
  };
}

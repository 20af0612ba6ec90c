import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, dirname, join } from 'node:path';
import { describe } from '@jest/globals';
import { chromium, type FrameLocator, type Page } from 'playwright-core';
import { findProgram } from '../../src/maude/process/locate.js';
import { ROOT } from '../support/cli.js';
import { afterTest, folderWith } from '../support/maude.js';
import { until } from './client.js';

const program = process.env.CODE_SERVER_BIN ?? '';
const executablePath = process.env.CHROMIUM_BIN || findProgram('chromium');

/** `npm test` says so when there is no code-server. */
export const inEditor = program && executablePath ? describe : describe.skip;

const SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'workbench.enableExperiments': false,
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'security.workspace.trust.startupPrompt': 'never',
  'remote.autoForwardPorts': false,
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'editor.wordWrap': 'on',
};

/** The packaged extension in a code-server on loopback, with a file open in a folder that is not yet trusted. */
export async function openInEditor(folder: string, file: string): Promise<Page> {
  execFileSync(process.execPath, [join(ROOT, 'scripts/extension.mjs'), '--built'], {
    stdio: 'pipe',
  });
  const home = folderWith({
    'data/User/settings.json': JSON.stringify(SETTINGS),
    'config.yaml': 'auth: none',
  });
  const env = {
    ...process.env,
    // It runs the first Node on the path, and needs the one that came with it.
    PATH: dirname(program) + delimiter + process.env.PATH,
    XDG_DATA_HOME: home,
    XDG_CONFIG_HOME: home,
    EXTENSIONS_GALLERY: '{}',
  };
  const flags = [
    ...['--config', join(home, 'config.yaml'), '--user-data-dir', join(home, 'data')],
    ...[
      '--extensions-dir',
      join(home, 'extensions'),
      '--disable-telemetry',
      '--disable-update-check',
    ],
  ];
  execFileSync(program, [...flags, '--install-extension', join(ROOT, 'dist/maude-slice.vsix')], {
    env,
    stdio: 'pipe',
  });
  const server = spawn(program, [...flags, '--disable-proxy', '--bind-addr', '127.0.0.1:0'], {
    env,
    detached: true,
  });
  const closed = once(server, 'close');
  afterTest(async () => {
    process.kill(-Number(server.pid), 'SIGKILL');
    await closed;
  });
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => (log += chunk));
  const address = await until(() => /http:\/\/127\.0\.0\.1:\d+/.exec(log)?.[0]);

  // No name resolves, so that the browser reaches nothing but the editor.
  const args = ['--disable-gpu', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  const browser = await chromium.launch({ executablePath, args });
  afterTest(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1600, height: 900 } });
  page.setDefaultTimeout(200_000);
  const payload = JSON.stringify([
    ['openFile', `vscode-remote://${new URL(address).host}${join(folder, file)}`],
  ]);
  await page.goto(`${address}/?${new URLSearchParams({ folder, payload })}`);
  await page.locator('.view-line').first().waitFor();
  return page;
}

export async function trustFolder(page: Page): Promise<void> {
  await page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).click();
  await page
    .getByRole('button', { name: /^Trust\b/ })
    .first()
    .click();
  await page
    .locator('.statusbar-item', { hasText: 'Restricted Mode' })
    .waitFor({ state: 'detached' });
  // The question is in a dialog or in a tab, depending on the release.
  const dialog = page.locator('.monaco-modal-editor-block');
  const holder = (await dialog.count()) > 0 ? dialog : page.locator('.tab.active');
  await holder.locator('.codicon-close').first().click();
}

/** The page that the extension shows beside the file. */
export const panelOf = (page: Page): FrameLocator =>
  page.frameLocator('iframe.webview').frameLocator('#active-frame');

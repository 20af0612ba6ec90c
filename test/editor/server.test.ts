import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { CancellationTokenSource, Range } from 'vscode-languageserver/node.js';
import { folderWith } from '../support/maude.js';
import { startEditor, until } from './client.js';
import VEND from './vend.maude';

type Editor = Awaited<ReturnType<typeof startEditor>>;

const ENDLESS =
  'mod UP is pr NAT . sort C . op c : Nat -> C . rl c(N:Nat) => c(s N:Nat) . endm\nsearch c(1) =>* c(0) .';

const TOUR = `load model-checker
mod TOUR is inc MODEL-CHECKER . ops a b c : -> State . op lost : -> Prop .
  rl a => b . rl b => c . rl a => c .
  eq c |= lost = true .
endm
red modelCheck(a,
  [] ~ lost) .`;

async function problemsIn(editor: Editor, name: string): Promise<string[]> {
  const { diagnostics } = await editor.next(
    'textDocument/publishDiagnostics',
    ({ uri }) => uri === editor.uriOf(name),
  );
  return diagnostics.map(
    ({ range: { start, end }, severity, message }: any) =>
      `${start.line + 1}:${start.character}-${end.character} ${severity === 1 ? 'error' : 'warning'} ${message}`,
  );
}

const hintsIn = async (editor: Editor, name: string): Promise<string[]> =>
  (await editor.ask('inlayHint', name, { range: Range.create(0, 0, 99, 0) })).map(
    ({ position, label }: any) => `${position.line + 1} ${label}`,
  );

const lens = (editor: Editor, kind: string, name: string, line: number): object => ({
  command: `maude-slice.${kind}`,
  arguments: [editor.uriOf(name), line],
});

describe('opening a file', () => {
  test('puts lenses on its commands, and runs none', async () => {
    const witness = join(folderWith(), 'ran');
    const text = `${ENDLESS}\nls > ${witness}\nvu-narrow c(0) =>* c(1) .\neof\nrew [2] c(0) .`;
    const editor = await startEditor({ 'a.maude': text });
    await editor.open('a.maude');
    const lenses = await editor.ask('codeLens', 'a.maude');
    expect(
      lenses.map(({ range, command }: any) => `${range.start.line + 1} ${command.title}`),
    ).toEqual(['2 Slice', '6 Slice', '6 Why not?']);
    expect([await problemsIn(editor, 'a.maude'), existsSync(witness)]).toEqual([[], false]);
    expect((await editor.execute(lenses[1].command)).text).toContain('c(2)');
  });

  test("shows Maude's warnings at their lines, as the user types", async () => {
    const editor = await startEditor({ 'vend.maude': VEND });
    await editor.open('vend.maude');
    expect(await problemsIn(editor, 'vend.maude')).toEqual([]);
    const typed = VEND.replace('Credit + 25', 'Credt + 25').replace('rew [3, 0, 1]', 'rew [3, 0]');
    await editor.type(
      'vend.maude',
      `fmod OLD is op a : -> Srot . endfm\n${typed}fmod OLD is endfm`,
    );
    expect(await problemsIn(editor, 'vend.maude')).toEqual([
      expect.stringMatching(/^9:52-57 error .*bad token Credt/),
      expect.stringMatching(/^14:.* error the term does not parse/),
      expect.stringMatching(/^1:22-26 warning .*undeclared sort Srot/),
    ]);
  });

  test('follows the unsaved text of a file that it loads', async () => {
    const editor = await startEditor({
      'main.maude': '\nload lib\nfmod M is pr LIB . endfm',
      'lib.maude': 'fmod LIB is endfm',
    });
    await editor.open('main.maude');
    expect(await problemsIn(editor, 'main.maude')).toEqual([]);
    await editor.open('lib.maude', 'fmod LIB is\n\n eq true = no . endfm');
    expect(await problemsIn(editor, 'lib.maude')).toEqual([
      expect.stringMatching(/^3:.*bad token no/),
    ]);
    expect(await problemsIn(editor, 'main.maude')).toEqual([
      expect.stringMatching(/^2:.* lib.maude:3: /),
    ]);
  });

  test('offers to install Maude when there is none', async () => {
    const empty = folderWith();
    const env = { MAUDE_BIN: undefined, PATH: empty, XDG_CACHE_HOME: empty };
    const editor = await startEditor({ 'vend.maude': VEND }, {}, env);
    await editor.open('vend.maude');
    expect((await editor.next('window/showMessageRequest')).actions).toEqual([
      { title: 'Install Maude' },
    ]);
  });
});

describe('a lens', () => {
  test('slices the unsaved text, shows the page, and marks statements with their values', async () => {
    const editor = await startEditor({ 'vend.maude': VEND });
    const text = VEND.replace('75', '25').replaceAll('\n', '\r\n');
    await editor.open('vend.maude', text);
    await editor.execute(lens(editor, 'slice', 'vend.maude', 14));
    const { uri } = await editor.next('window/showDocument');
    expect(readFileSync(new URL(uri), 'utf8')).toContain('<title>VEND: search');
    expect(await hintsIn(editor, 'vend.maude')).toEqual(
      expect.arrayContaining(['8 steps 1, 2', '10 step 3']),
    );
    const { contents } = await editor.ask('hover', 'vend.maude', {
      position: { line: 9, character: 8 },
    });
    expect(contents.value).toMatch(/step 3 +Purse = 2 +Credit = 50 +Stock = 0/);

    await editor.type('vend.maude', `\r\n${text.replace('+ 25', '+ 5')}`);
    const hints = await hintsIn(editor, 'vend.maude');
    expect([hints.includes('11 step 3'), hints.join().includes('steps')]).toEqual([true, false]);
    await editor.execute({ command: 'maude-slice.clear' });
    expect(await hintsIn(editor, 'vend.maude')).toEqual([]);
  });

  test('is a code action too, and shortens a counterexample', async () => {
    const editor = await startEditor({ 'tour.maude': TOUR });
    await editor.open('tour.maude');
    const actionsOn = (line: number, only?: string[]): Promise<any[]> =>
      editor.ask('codeAction', 'tour.maude', {
        range: Range.create(line - 1, 0, line - 1, 0),
        context: { diagnostics: [], only },
      });
    expect([await actionsOn(3), await actionsOn(7, ['source.fixAll'])]).toEqual([[], []]);
    const [whole, shortest] = await actionsOn(7);
    expect([whole.title, shortest.title]).toEqual(['Slice', 'Slice the shortest']);
    expect((await editor.execute(whole)).text).toMatch(/lost holds in state 2/);
    expect((await editor.execute(shortest)).text).toMatch(/lost holds in state 1/);
  });

  test('says why a run goes no further', async () => {
    const editor = await startEditor({ 'vend.maude': VEND }, { showsPages: true });
    await editor.open('vend.maude');
    const { text } = await editor.execute(lens(editor, 'why', 'vend.maude', 13));
    expect(text).toMatch(/sell +vend.maude:9 [^]*75 > 75/);
    expect((await editor.next('maude-slice/page')).html).toContain('data-line="9"');
    const { ranges } = await editor.next('maude-slice/marks', (marks) => marks.ranges.length > 0);
    expect(ranges).toContainEqual(Range.create(8, 2, 9, 23));
    expect(await hintsIn(editor, 'vend.maude')).toContainEqual(
      expect.stringMatching(/^10 Credit > price is 75 > .* false/),
    );
  });

  test('says so when there is nothing to slice', async () => {
    const editor = await startEditor({ 'vend.maude': VEND.replace('[4,', '[1,') });
    expect(await editor.execute(lens(editor, 'slice', 'vend.maude', 14))).toBeNull();
    expect((await editor.next('window/showMessage')).message).toMatch(/no solution/);
  });
});

describe('an endless run shows its progress, and leaves no Maude behind', () => {
  async function started(): Promise<{
    editor: Editor;
    source: CancellationTokenSource;
    work: Promise<unknown>;
    token: string;
  }> {
    const editor = await startEditor({ 'up.maude': ENDLESS });
    const source = new CancellationTokenSource();
    const work = editor
      .execute(lens(editor, 'slice', 'up.maude', 2), source.token)
      .catch(({ code }) => code);
    const { token } = await editor.next(
      '$/progress',
      ({ value }) => value.message === 'Maude is running',
    );
    return { editor, source, work, token };
  }

  test('when the request is cancelled', async () => {
    const { editor, source, work } = await started();
    source.cancel();
    expect(await work).toBe(-32800);
    await until(() => editor.cli.helpers().length === 0);
  });

  test('when its progress is cancelled', async () => {
    const { editor, work, token } = await started();
    await editor.connection.sendNotification('window/workDoneProgress/cancel', { token });
    expect(await work).toBeNull();
    await editor.next('$/progress', ({ value }) => value.kind === 'end');
    await until(() => editor.cli.helpers().length === 0);
  });

  test.each(['SIGTERM', 'SIGKILL'] as const)('when the server gets %s', async (signal) => {
    const { editor } = await started();
    editor.cli.child.kill(signal);
    expect((await editor.cli.outcome).stderr).toBe('');
  });
});

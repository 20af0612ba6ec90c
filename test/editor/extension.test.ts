import { expect, test } from '@jest/globals';
import { folderWith } from '../support/maude.js';
import { inEditor, openInEditor, panelOf, trustFolder } from './code-server.js';
import VEND from './vend.maude';

/** An editor takes long to start, so one test goes through all that a user does. */
const PATIENCE = 900_000;

inEditor('the packaged extension', () => {
  test(
    'leads from a lens to the page, and from a step back to its statement',
    async () => {
      const page = await openInEditor(folderWith({ 'vend.maude': VEND }), 'vend.maude');
      const panel = panelOf(page);
      const lenses = page.locator('.codelens-decoration a');
      const line = (text: string) => page.locator('.view-line', { hasText: text });
      const expectCursorOn = async (number: number): Promise<void> => {
        await page.locator('.active-line-number', { hasText: new RegExp(`^${number}$`) }).waitFor();
      };

      // The language's name shows that the extension is there, though it may not start Maude yet.
      await page.locator('.statusbar-item', { hasText: /^\s*Maude\s*$/ }).waitFor();
      expect(await lenses.count()).toBe(0);
      await trustFolder(page);
      await lenses.nth(2).waitFor();
      expect(await lenses.allTextContents()).toEqual(['Slice', 'Why not?', 'Slice']);

      await lenses.nth(2).click();
      await panel.locator('.opener', { hasText: 'sell' }).click();
      await expectCursorOn(9);
      await panel.locator('.opener', { hasText: 'insert' }).first().click();
      await expectCursorOn(8);
      // The page is light because the editor is.
      expect(await panel.locator('html').getAttribute('data-theme')).toBe('light');

      await line('if Credit').getByText('step').waitFor();
      await line('[sell]').getByText('sell').hover();
      const hover = page.locator('.monaco-hover', { hasText: 'The slice uses this once' });
      await hover.getByText(/Credit\s=\s100/).waitFor();

      await page.keyboard.press('Escape');
      await lenses.nth(1).click();
      const reason = panel.locator('li', { hasText: '75 > 75' }).first();
      await reason.getByRole('button', { name: 'vend.maude:9' }).click();
      await expectCursorOn(9);

      await line('eq price').getByText('75').dblclick();
      await page.keyboard.type('seventy');
      await page.locator('.squiggly-error').first().waitFor();
    },
    PATIENCE,
  );
});

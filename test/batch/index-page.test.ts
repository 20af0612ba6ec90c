import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from '@jest/globals';
import { folderWith } from '../support/maude.js';
import { inBrowser, textOf, textsOf, visit } from '../viewer/browser.js';
import { batch, manifest, MUTEX } from './support.js';

inBrowser('the index of a batch', () => {
  test('is filtered by words and by status, and opens a member as a report', async () => {
    const jobs = [
      ...[1, 2, 3, 4, 5, 6].map((n) => ({ name: `key ${n}`, term: `a(idle), b(idle), key(${n})` })),
      { name: 'inside', term: 'a(crit), b(idle), key(1)' },
      { name: 'misspelt', term: 'a(idel)' },
    ];
    const defaults = { file: 'mutex.maude', command: 'check', formula: '[] ~ both' };
    const folder = folderWith({ 'mutex.maude': MUTEX, 'jobs.json': manifest(jobs, defaults) });
    await batch(folder, 'jobs.json');
    const page = await visit(pathToFileURL(join(folder, 'slices/index.html')).href);
    const filter = page.getByRole('searchbox', { name: 'Filter' });
    const shown = () => textsOf(page.locator('li.job:visible > a, h3.job:visible'));

    expect(await textOf(page.locator('h1'))).toBe('8 jobs: 7 sliced (2 causes), 1 failed');
    await filter.fill('IDEL');
    expect(await shown()).toEqual(['misspelt']);
    expect(await textsOf(page.locator('h2:visible'))).toEqual(['Failed']);
    await filter.fill('enterA');
    expect(await page.locator('article:visible').count()).toBe(1);
    expect(await textOf(page.locator('output'))).toBe('6 of 8 jobs');
    await filter.fill('');
    await page.getByRole('combobox', { name: 'Status' }).selectOption('failed');
    expect(await shown()).toEqual(['misspelt']);
    await page.getByRole('combobox', { name: 'Status' }).selectOption('');

    await filter.fill('enterA 5');
    expect(await shown()).toEqual(['key 5']);
    await page.getByRole('link', { name: 'key 5' }).click();
    expect(await textOf(page.locator('pre'))).toMatch(/Because both holds.*enterB.*mutex.maude:15/);
    await page.goBack();
    await page.locator('output', { hasText: '1 of 8 jobs' }).waitFor();
    expect(await shown()).toEqual(['key 5']);
  });
});

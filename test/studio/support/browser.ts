// The page in Chromium, which is found on PATH or in CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import type { TestContext } from 'node:test';
import { type BrowserContextOptions, type Locator, type Page, chromium } from 'playwright-core';
import { PATIENCE_MS, type Server, atEnd, lazy } from './graph';

const browser = lazy(async () => {
  const launched = await chromium.launch({
    executablePath:
      process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic'],
  });
  atEnd(() => launched.close());
  return launched;
});

/** The test fails if the page throws, breaks its policy, opens an alert or asks another server. */
export async function open(
  t: TestContext,
  server: Server,
  fragment = '',
  options: BrowserContextOptions = {},
): Promise<Page> {
  const context = await (
    await browser()
  ).newContext({ viewport: { width: 1360, height: 900 }, ...options });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
  page.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) faults.push(message.text());
  });
  page.on('dialog', (dialog) => {
    if (dialog.type() !== 'confirm') faults.push(dialog.message());
    return dialog.accept();
  });
  page.on('request', (request) => {
    if (!request.url().startsWith(server.origin) && !request.url().startsWith('data:'))
      faults.push(request.url());
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(server.url + fragment);
  return page;
}

export function at(view: string, args: Record<string, string>): string {
  return `#/${view}?${new URLSearchParams(args).toString()}`;
}

export function button(within: Page | Locator, name: string | RegExp): Locator {
  return within.getByRole('button', { name, exact: true });
}

export function editor(page: Page): Locator {
  return page.getByRole('textbox', { name: 'Query text' });
}

export async function editorText(page: Page): Promise<string> {
  return (await editor(page).locator('.cm-line').allTextContents()).join('\n');
}

export async function setText(page: Page, text: string): Promise<void> {
  await editor(page).press('Control+a');
  await page.keyboard.insertText(text);
}

/** The text of each cell of each row. */
export function rowsOf(page: Page, table: string): Promise<string[][]> {
  return page
    .getByRole('table', { name: table })
    .locator('tbody tr')
    .evaluateAll((rows) =>
      rows.map((row) => Array.from(row.children, (cell) => cell.textContent.trim())),
    );
}

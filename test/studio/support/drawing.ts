// The gestures of the Draw view, all by mouse.
import assert from 'node:assert/strict';
import type { Locator, Page } from 'playwright-core';
import { button, editorText } from './browser';

export class Board {
  readonly picture: Locator;
  readonly inspector: Locator;

  constructor(readonly page: Page) {
    this.picture = page.getByRole('group', { name: 'Pattern', exact: true });
    this.inspector = page.getByRole('complementary', { name: 'Inspector' });
  }

  /** Waits until the picture and the text agree. */
  async settle(): Promise<void> {
    await this.page.locator('.studio[aria-busy=false]').waitFor();
  }

  async text(): Promise<string> {
    await this.settle();
    return editorText(this.page);
  }

  async select(figure: string | RegExp, index = 0): Promise<void> {
    await button(this.picture, figure).nth(index).click();
  }

  async press(...names: (string | RegExp)[]): Promise<void> {
    for (const name of names) await button(this.inspector, name).click();
  }

  async choose(list: string, option: string): Promise<void> {
    await this.inspector
      .getByRole('combobox', { name: list, exact: true })
      .selectOption({ label: option });
  }

  async toggle(name: string): Promise<void> {
    await this.inspector.getByRole('checkbox', { name, exact: true }).click();
  }

  /** Drags from the handle of a node to a free spot, or to a figure. */
  async drag(from: string, to?: string): Promise<void> {
    const { mouse } = this.page;
    await this.settle();
    await button(this.picture, `Pull from ${from}`).hover();
    await mouse.down();
    const box = await (to ? button(this.picture, to) : this.picture).boundingBox();
    assert.ok(box);
    await mouse.move(box.x + (to ? box.width / 2 : 5), box.y + (to ? box.height / 2 : 5), {
      steps: 3,
    });
    await mouse.up();
    await this.inspector.getByRole('heading', { name: /^From/ }).waitFor();
  }

  async pull(from: string, ...choices: string[]): Promise<void> {
    await this.drag(from);
    await this.press(...choices);
  }

  offers(): Promise<string[]> {
    return this.inspector
      .getByRole('group', { name: 'Links on offer' })
      .getByRole('button')
      .allTextContents();
  }

  /** The labels of all figures and frames. */
  async figures(): Promise<string[]> {
    await this.settle();
    const labels = await this.picture
      .locator('[role=button]:not(.handle)')
      .evaluateAll((figures) => figures.map((figure) => figure.ariaLabel ?? ''));
    return labels.sort();
  }

  /** The rows of a run, as the page shows them in JSON. */
  async run(): Promise<Record<string, unknown>[]> {
    await this.settle();
    await button(this.page, 'Run').click();
    await button(this.page, 'JSON').click();
    const json = await this.page.locator('.results[aria-busy=false] pre').textContent();
    return JSON.parse(json ?? '') as Record<string, unknown>[];
  }
}

import { chromium } from 'playwright-core';
import { afterAll, beforeEach, expect, onTestFinished } from 'vitest';
import { skipUnless } from '../support/public-data.js';
import { CHROMIUM, LOOPBACK_ONLY, NO_CHROMIUM } from './executable.js';

export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

/** One browser for the tests of a file, which are skipped where there is none. */
export function useChromium() {
  let browser;
  beforeEach((context) => skipUnless(context, CHROMIUM !== undefined, NO_CHROMIUM));
  afterAll(() => browser?.close());

  /** The test fails on a request to another origin, and on any error that is not `expected`. */
  return async function open(url, { expected = undefined, ...options } = {}) {
    browser ??= await chromium.launch({ executablePath: CHROMIUM, args: LOOPBACK_ONLY });
    const context = await browser.newContext({
      viewport: { width: 1280, height: 900 },
      ...options,
    });
    context.setDefaultTimeout(60_000);
    const page = await context.newPage();
    const faults = [];
    page.on('pageerror', (error) => faults.push(String(error)));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    context.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) faults.push(request.url());
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults.filter((fault) => !expected?.test(fault))).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** Waits for what a person would read there. */
export const textOf = (locator) =>
  expect.poll(async () => (await locator.allInnerTexts()).join('\n').replaceAll('\u00a0', ' '));

export const region = (page, name) => page.getByRole('region', { name, exact: true });
export const button = (within, name) => within.getByRole('button', { name, exact: true });
export const tab = (page, name) =>
  page.getByRole('navigation', { name: 'Pages' }).getByRole('link', { name });

export async function logReading(page, text) {
  const form = region(page, 'Log work');
  await form.getByLabel(/^Backlash/).fill(text);
  await button(form, 'Log reading').click();
  return form.getByRole('status');
}

import axe from 'axe-core';
import { chromium, type Browser, type Page } from 'playwright-core';
import { findChromium } from '../../scripts/programs.js';

// The rule also catches addresses written as numbers. A proxy would resolve names itself, past the rule.
const LOOPBACK_ONLY = [
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost, EXCLUDE 127.0.0.1',
  '--no-proxy-server',
  '--disable-quic',
];
const WCAG_22_AA = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];

/** A headless browser that reaches `localhost` and 127.0.0.1, and nothing else. */
export function launchBrowser(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('Chromium is not installed. Run `npm test`, or set CHROMIUM_PATH.');
  return chromium.launch({ executablePath, args: [...LOOPBACK_ONLY, '--disable-gpu'] });
}

/**
 * Does what leaves the page, and returns once the next has loaded whole, scripts included. An element is found as soon
 * as it is parsed, and a key press waits for nothing, so neither tells that.
 */
export async function leave(page: Page, act: () => Promise<unknown>): Promise<void> {
  await Promise.all([page.waitForEvent('load'), act()]);
}

export function leaveBy(page: Page, role: 'button' | 'link', name: string | RegExp): Promise<void> {
  return leave(page, () => page.getByRole(role, { name }).click());
}

export function leaveByEnter(page: Page): Promise<void> {
  return leave(page, () => page.keyboard.press('Enter'));
}

/** One line for each element that breaks WCAG 2.2 AA. The page's context needs JavaScript on, as axe runs inside it. */
export async function accessibilityViolations(page: Page): Promise<string[]> {
  await page.waitForLoadState();
  // Evaluated through the debugger, which a content security policy does not govern; a script tag would be blocked.
  await page.evaluate(axe.source);
  const options: axe.RunOptions = { runOnly: WCAG_22_AA, resultTypes: ['violations'], preload: false, iframes: false };
  const violations = await page.evaluate<axe.Result[]>(
    `axe.run(${JSON.stringify(options)}).then((results) => results.violations)`,
  );
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ target, failureSummary }) => `${id} at ${target.join(' ')}: ${failureSummary?.replace(/\s+/g, ' ')}`),
  );
}

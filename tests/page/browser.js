// Has newvm write a page, and opens it. NEWVM_BUILD names the build folder and CHROMIUM the browser.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

import { chromium } from 'playwright-core';

const build = process.env.NEWVM_BUILD ?? 'build';
let browser;
let folder;

export async function openBrowser() {
  folder = mkdtempSync(join(tmpdir(), 'newvm-page-'));
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
}

export async function closeBrowser() {
  await browser?.close();
  rmSync(folder, { recursive: true });
}

/**
 * @param {string[]} program options, then a bundled example or a fixture of e2e_trace
 * @param {import('playwright-core').BrowserContextOptions} [options]
 * @returns the page, and a list that grows by each console message, exception and request for anything else
 */
export async function openTrace(program, options = {}) {
  const file = join(folder, 'trace.html');
  rmSync(file, { force: true });
  const run = spawnSync(join(build, 'newvm'), ['trace', `--out=${file}`, '-cp', join(build, 'tests/e2e/trace'), ...program],
    { encoding: 'utf8', timeout: 120_000 });
  if (run.error || run.signal || run.stderr) throw new Error(`newvm failed: ${run.error ?? run.signal ?? run.stderr}`);

  await Promise.all(browser.contexts().map((context) => context.close()));
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, reducedMotion: 'reduce', ...options });
  const url = pathToFileURL(file).href;
  const faults = [];
  page.on('console', (message) => faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on('request', (request) => request.url() === url || faults.push(request.url()));
  await page.goto(url);
  return { page, faults };
}

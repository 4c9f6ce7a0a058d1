// The trace page in headless Chromium. .ci/page runs this, once the fixtures of e2e_trace are built.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';

import { closeBrowser, openBrowser, openTrace } from './browser.js';

before(openBrowser);
after(closeBrowser);

const LIFE = ['--class=Lamp', '-Xmx20m', '-Xmn10m', '-XX:MaxTenuringThreshold=2', '-XX:BiasedLockingStartupDelay=0', 'ObjectLife'];

const text = (page, selector) => page.locator(selector).first().innerText();
const texts = (page, selector) => page.locator(selector).allTextContents();
const goTo = (page, event, nth = 0) => page.locator('#life').getByText(event, { exact: true }).nth(nth).click();

// Draws each step in turn, and gives the widest that the page became.
const visitEveryStep = (page) => page.evaluate(() => {
  let widest = 0;
  for (let left = Number(document.getElementById('slider').max); left > 0; left--) {
    document.getElementById('forward').click();
    widest = Math.max(widest, document.documentElement.scrollWidth);
  }
  return widest;
});

test('stepping changes every panel', async () => {
  const { page, faults } = await openTrace(['NewPoint']);
  assert.equal(await text(page, '#event'), 'new');
  assert.match(await text(page, '#source .now'), /Point a = new Point\(3, 4\);/);
  assert.match(await text(page, '#bytecode .now'), /new #7 Point/);
  assert.equal(await page.locator('#object .unwritten').count(), 5);

  await page.keyboard.press('ArrowRight');
  assert.deepEqual(await texts(page, '#flow .box.now'), ['entry resolved?']);
  await goTo(page, 'mark');
  assert.deepEqual(await texts(page, '#object .fresh i'), ['01', '00', '00', '00', '00', '00', '00', '00']);
  assert.equal((await texts(page, '#mark .bits i')).join(''), '1'.padStart(64, '0'));
  assert.ok((await texts(page, '#flow .box.lit')).includes('prepare the class'));
  await goTo(page, 'dup');
  assert.equal(await page.locator('#stack .raw').count(), 2);

  await page.keyboard.press(']');
  await goTo(page, 'putfield', 1);
  assert.match(await text(page, '#object .fresh'), /int y = 12/);
  assert.match(await text(page, '#source .now'), /this\.y = y;/);
  assert.match(await text(page, '#locals'), /this\s*Point #2/);
  assert.deepEqual(await texts(page, '#heap .object'), ['#1 Point', '#2 Point']);
  assert.ok(!(await texts(page, '#flow .box.lit')).includes('prepare the class'));
  assert.deepEqual(faults, []);
});

test('buttons, keys, the list and play move through the steps', async () => {
  const { page, faults } = await openTrace(['NewPoint']);
  const position = async () => parseInt(await text(page, '#counter'));
  await page.click('#back');
  assert.equal(await position(), 1);
  await page.click('#creation-2');
  assert.equal(await position(), 20);
  await page.keyboard.press('ArrowLeft');
  assert.equal(await text(page, '#event'), 'ready');
  await page.keyboard.press('End');
  await page.click('#forward');
  assert.equal(await text(page, '#counter'), '35 / 35');

  await page.keyboard.press('Home');
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  await page.keyboard.press(' ');
  await page.clock.runFor(3000);
  assert.equal(await position(), 4);
  await page.keyboard.press(' ');
  await page.clock.runFor(3000);
  assert.equal(await position(), 4);
  assert.deepEqual(faults, []);
});

test('shows locks, moves, promotion and death', async () => {
  const { page, faults } = await openTrace(LIFE);
  await goTo(page, 'mark-change');
  assert.ok((await texts(page, '#mark small')).includes('epoch'));
  await goTo(page, 'move');
  assert.equal(await page.locator('#heap .survivor .pin').count(), 1);
  assert.match(await text(page, '#mark p'), /age 1/);
  await goTo(page, 'move', 2);
  assert.equal(await page.locator('#heap .old .pin').count(), 1);
  await goTo(page, 'death');
  assert.equal(await page.locator('#heap .pin').count(), 0);
  assert.deepEqual(faults, []);
});

test('draws every kind of step, on a narrow screen too', async () => {
  for (const program of [['Ways'], ['--stress=gc', 'Shapes'], ['Many', '2', '6'], ['Awkward']]) {
    const { page, faults } = await openTrace(program, { viewport: { width: 360, height: 700 } });
    assert.equal(await visitEveryStep(page), 360);
    assert.deepEqual(faults, []);
  }
});

test('names and strings stay text', async () => {
  const { page, faults } = await openTrace(['Awkward']);
  await goTo(page, 'putfield');
  assert.match(await text(page, '#note'), /名字 = String "<\/script><img src=x>"/);
  assert.match(await text(page, '#subject'), /thread <b>主线程<\/b>/);
  assert.equal(await page.locator('img').count(), 0);
  assert.deepEqual(faults, []);
});

test('follows the light or dark setting, and says when nothing was traced', async () => {
  const { page, faults } = await openTrace(['--class=Nothing', 'NewPoint']);
  const red = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)));
  assert.ok(await red() > 200);
  await page.emulateMedia({ colorScheme: 'dark' });
  assert.ok(await red() < 50);
  assert.ok(await page.isVisible('#nothing'));
  assert.deepEqual(faults, []);
});

test('holds over 10,000 steps', async () => {
  const { page, faults } = await openTrace(['--limit=0', 'Many', '600', '1']);
  await page.keyboard.press('End');
  assert.ok(parseInt(await text(page, '#counter')) > 10_000);
  assert.equal(await page.locator('#creations button').count(), 603);
  assert.deepEqual(faults, []);
});

// The trace page in headless Chromium. .ci/page runs this, once the fixtures of e2e_trace are built.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';

import { closeBrowser, openBrowser, openTrace } from './browser.js';

before(openBrowser);
after(closeBrowser);

const LIFE = ['--class=Lamp', '-Xmx20m', '-Xmn10m', '-XX:MaxTenuringThreshold=2', '-XX:BiasedLockingStartupDelay=0', 'ObjectLife'];

const FREE_LISTS = ['-Xms20M', '-Xmx20M', '-Xmn10M', '-XX:+UseConcMarkSweepGC', '-XX:-UseTLAB', '-XX:PretenureSizeThreshold=512K', '--class=byte[]', 'FreeLists'];

const text = (page, selector) => page.locator(selector).first().innerText();
const texts = (page, selector) => page.locator(selector).allTextContents();
const goTo = (page, event, nth = 0) => page.locator(`#life [data-event="${event}"]`).nth(nth).click();
const picture = (page) => page.getAttribute('#viewer', 'data-picture');

// Draws the first few steps of each kind, with `others` in every picture. Gives what went wrong, by step.
const visitEveryKind = (page, others) => page.evaluate((keys) => {
  const press = (key) => document.dispatchEvent(new KeyboardEvent('keydown', { key }));
  const overflows = (element) => element.scrollHeight > element.clientHeight + 1;
  const wrong = [];
  const slider = document.getElementById('slider');
  const lines = document.getElementById('events').textContent.trim().split('\n').map((line) => JSON.parse(line));
  const seen = new Map();
  for (const [step, { event }] of lines.filter((line) => line.label).entries()) {
    seen.set(event, (seen.get(event) ?? 0) + 1);
    if (seen.get(event) > (['mark-change', 'move', 'gc'].includes(event) && !keys ? 6 : 1)) continue;
    slider.value = step + 1;
    slider.dispatchEvent(new Event('input'));
    if (document.documentElement.scrollWidth > innerWidth) wrong.push(`${step}: too wide`);
    const parts = [document.documentElement, document.getElementById('picture'), document.querySelector('.story p')];
    if (innerWidth > 1200 && parts.some(overflows)) wrong.push(`${step}: scrolls`);
    for (const key of ['', ...keys]) {
      press(key);
      if (/undefined|NaN|\[object|page:/.test(document.getElementById('viewer').textContent)) wrong.push(`${step}: bad text ${key}`);
    }
  }
  return wrong;
}, others ? '1234' : '');

test('stepping changes every panel', async () => {
  const { page, faults } = await openTrace(['NewPoint']);
  assert.equal(await text(page, '#event'), 'new');
  assert.match(await text(page, '#source .now'), /Point a = new Point\(3, 4\);/);
  assert.match(await text(page, '#bytecode .now'), /new #7 Point/);
  assert.equal(await page.locator('#object .unwritten').count(), 5);

  await page.keyboard.press('ArrowRight');
  assert.deepEqual(await texts(page, '#flow .box.now'), ['entry resolved?']);
  await goTo(page, 'mark');
  assert.deepEqual(await texts(page, '#flow .stage.now'), ['4header']);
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
  assert.deepEqual(await texts(page, '.block:is(.object, .subject) b'), ['#1 Point', '#2 Point']);
  assert.ok(!(await texts(page, '#flow .box.lit')).includes('prepare the class'));

  await goTo(page, 'astore');
  assert.equal(await picture(page), 'referring');
  assert.match(await text(page, '.zone.classes'), /Klass Point/);
  assert.match(await text(page, '.zone.heap'), /Point #2[^]*Point\.class/);
  assert.deepEqual(await texts(page, '#output .coming'), ['63\n']);
  await page.keyboard.press('End');
  assert.deepEqual(await texts(page, '#output .coming'), []);
  assert.deepEqual(faults, []);
});

test('buttons, keys, the list and play move through the steps', async () => {
  const { page, faults } = await openTrace(['NewPoint']);
  const position = async () => parseInt(await text(page, '#counter'));
  await page.click('#back');
  await page.click('#back');
  assert.equal(await position(), 1);
  await page.click('#creation-2');
  assert.equal(await position(), 21);
  await page.keyboard.press('ArrowLeft');
  assert.equal(await text(page, '#event'), 'ready');
  await page.keyboard.press('End');
  await page.click('#forward');
  assert.equal(await text(page, '#counter'), '37 / 37');

  await page.keyboard.press('Home');
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  await page.evaluate(() => document.activeElement.blur());
  await page.keyboard.press(' ');
  await page.clock.runFor(3000);
  assert.equal(await position(), 4);
  await page.keyboard.press(' ');
  await page.clock.runFor(3000);
  assert.equal(await position(), 4);
  assert.deepEqual(faults, []);
});

test('the picture follows locks, moves, promotion and death, and the timeline leads to them', async () => {
  const { page, faults } = await openTrace(LIFE);
  await page.locator('#timeline .marker.lock').first().click();
  assert.equal(await picture(page), 'locking');
  assert.deepEqual(await texts(page, '#states .arrow.lit'), ['first lock']);
  assert.ok((await texts(page, '#mark small')).includes('epoch'));
  await goTo(page, 'mark-change', 3);
  assert.match(await text(page, '.holders'), /Lock record[^]*displaced mark[^]*hash 0x[^]*owner\s*main\s*count\s*1/);

  await page.keyboard.press('g');
  assert.equal(await picture(page), 'collecting');
  assert.deepEqual(await texts(page, '.space.from .chips button'), ['#1 Lampage 1']);
  await page.keyboard.press('ArrowRight');
  await goTo(page, 'move', 2);
  assert.deepEqual(await texts(page, '.space.old .chips button'), ['#1 Lamppromoted']);
  await goTo(page, 'death');
  assert.equal(await page.locator('.space .dead').count(), 1);
  assert.deepEqual(await texts(page, '.chips button'), []);
  assert.deepEqual(faults, []);
});

test('with handles, a move rewrites the handle alone', async () => {
  const { page, faults } = await openTrace(['--access=handles', ...LIFE]);
  await goTo(page, 'handle');
  await page.keyboard.press('1');
  assert.deepEqual(await texts(page, '#flow .box.now'), ['take a handle']);
  await goTo(page, 'move');
  assert.equal(await page.locator('.zone.pool .fresh s').count(), 1);
  assert.equal(await page.locator('.zone.frame .fresh').count(), 0);
  assert.deepEqual(faults, []);
});

test('holes in the old space are free', async () => {
  const { page, faults } = await openTrace(FREE_LISTS);
  await page.click('#creation-5');
  await goTo(page, 'old');
  assert.match(await text(page, '.space.old .caption'), /6\.9 MB free/);
  assert.equal(await page.locator('.space.old .hole').count(), 2);
  assert.equal(await page.locator('.space.old .subject').count(), 1);
  assert.deepEqual(faults, []);
});

test('switches between the languages', async () => {
  const { page, faults } = await openTrace(['--lang=zh', 'NewPoint']);
  await goTo(page, 'klass');
  assert.match(await text(page, '#note'), /类型指针/);
  assert.match(await text(page, '#object'), /对齐填充/);
  await page.click('#language');
  assert.match(await text(page, '#note'), /The klass pointer/);
  assert.doesNotMatch(await text(page, '#viewer'), /\p{Script=Han}/u);
  assert.deepEqual(faults, []);
});

test('no kind of step needs scrolling on a laptop, in either language', async () => {
  for (const program of [LIFE, ['--access=handles', ...LIFE], ['-XX:+UseCompactObjectHeaders', 'HashUnderLock'], ['HashUnderLock'], ['Literal'], FREE_LISTS]) {
    const { page, faults } = await openTrace(program, { viewport: { width: 1366, height: 650 } });
    assert.deepEqual(await visitEveryKind(page), [], program.join(' '));
    await page.click('#language');
    assert.deepEqual(await visitEveryKind(page), [], program.join(' '));
    assert.deepEqual(faults, []);
  }
});

test('draws every kind of step in every picture, on a phone too', async () => {
  for (const program of [['--class=Ways*', 'Ways'], ['--stress=gc', '--access=handles', 'Shapes'], ['Many', '3', '2'], ['--class=int[]', 'WeakDeath'],
    ['--all', '--limit=3', 'Awkward'], ['--limit=1', '-Xmn1m', 'Loop', '50000']]) {
    const { page, faults } = await openTrace(program, { viewport: { width: 360, height: 700 } });
    assert.deepEqual(await visitEveryKind(page, true), [], program.join(' '));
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

test('follows the settings for colour and motion, and says when nothing was traced', async () => {
  const { page, faults } = await openTrace(['--class=Nothing', 'NewPoint']);
  const red = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)));
  assert.ok(await red() > 200);
  await page.emulateMedia({ colorScheme: 'dark' });
  assert.ok(await red() < 50);
  assert.match(await text(page, '#note'), /Traced 0 creations/);
  assert.deepEqual(faults, []);

  const moving = (await openTrace(['NewPoint'])).page;
  const animation = () => moving.locator('.fresh .bytes i').first().evaluate((cell) => getComputedStyle(cell).animationName);
  await goTo(moving, 'mark');
  assert.equal(await animation(), 'none');
  await moving.emulateMedia({ reducedMotion: 'no-preference' });
  assert.equal(await animation(), 'arrive');
});

test('folds a loop, and holds over 10,000 steps when told not to', async () => {
  const folded = await openTrace(['--limit=0', 'Loop', '900']);
  assert.ok((await texts(folded.page, '#creations .fold')).includes('… 898 more'));
  const { page, faults } = await openTrace(['--limit=0', '--no-fold', 'Loop', '900']);
  await page.keyboard.press('End');
  assert.ok(parseInt(await text(page, '#counter')) > 10_000);
  assert.equal(await page.locator('#creations [id]').count(), 901);
  assert.deepEqual(faults, []);
});

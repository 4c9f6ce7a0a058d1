// node tests/page/picture.js retakes docs/trace-page.png and docs/trace-page.zh.png.
import { closeBrowser, openBrowser, openTrace } from './browser.js';

const LIFE = ['--class=Lamp', '-Xmx20m', '-Xmn10m', '-XX:MaxTenuringThreshold=2', '-XX:BiasedLockingStartupDelay=0', 'ObjectLife'];

await openBrowser();
for (const [language, path] of [['en', 'docs/trace-page.png'], ['zh', 'docs/trace-page.zh.png']]) {
  const { page } = await openTrace([`--lang=${language}`, ...LIFE], { viewport: { width: 1366, height: 700 }, deviceScaleFactor: 1.25 });
  await page.click('#life [data-event="klass"]');
  await page.mouse.move(0, 0);
  await page.screenshot({ path });
}
await closeBrowser();

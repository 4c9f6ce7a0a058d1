// node tests/page/picture.js retakes docs/trace-page.png, and measures how long a long trace takes to open.
import { closeBrowser, openBrowser, openTrace } from './browser.js';

await openBrowser();
const { page } = await openTrace(['-Xmx20m', 'NewPoint'], { deviceScaleFactor: 1.5 });
await page.click('#creation-2');
await page.locator('#life').getByText('putfield').first().click();
await page.mouse.move(0, 0);
await page.screenshot({ path: 'docs/trace-page.png', fullPage: true });

const long = (await openTrace(['--limit=0', 'Many', '600', '1'])).page;
const times = [];
for (let i = 0; i < 5; i++) {
  await long.reload();
  times.push(await long.evaluate(() => new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(() => resolve(Math.round(performance.now()))));
  })));
}
console.log(`Step ${await long.innerText('#counter')} is painted after ${times.join(', ')} ms`);
await closeBrowser();

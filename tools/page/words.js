// The page's two languages. Its own words come from the catalogue, and the trace's come in both.

/** @typedef {string | [english: string, chinese: string]} Text One string if both are the same. */

/** @type {Record<string, [english: string, plural: string, chinese: string]>} */
let catalogue = {};

/** @param {typeof catalogue} words */
export function learn(words) {
  catalogue = words;
}

export function isChinese() {
  return document.documentElement.lang.startsWith('zh');
}

/** @param {Text} text */
export function pick(text) {
  return typeof text === 'string' ? text : text[isChinese() ? 1 : 0];
}

/**
 * @param {string} code
 * @param {Record<string, string | number>} [facts]
 */
export function say(code, facts = {}) {
  const [english, plural, chinese] = catalogue[code];
  const pattern = isChinese() ? chinese : plural && facts.count !== 1 ? plural : english;
  return pattern.replace(/\{(\w+)(:grouped)?\}/g, (_, name, grouped) => (grouped ? facts[name].toLocaleString('en') : String(facts[name])));
}

/** Words the parts of the page that never change otherwise. */
export function translatePage() {
  for (const element of document.querySelectorAll('[data-say]')) element.textContent = say(element.getAttribute('data-say') ?? '');
  for (const element of document.querySelectorAll('[data-label]')) {
    const label = say(element.getAttribute('data-label') ?? '');
    element.setAttribute('aria-label', label);
    if (element instanceof HTMLButtonElement) element.title = label;
  }
}

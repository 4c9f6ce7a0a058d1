// Building the page. Text only ever becomes text nodes, so no class name or string can turn into markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Spells out control characters, which have no glyph. Source lines may keep their tabs.
 * @param {string} text
 */
function visible(text) {
  return text.replace(/(?!\t)\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/**
 * @param {string} tag
 * @param {string} classes
 * @param {...Child} children
 */
export function make(tag, classes, ...children) {
  const element = document.createElement(tag);
  if (classes) element.className = classes;
  for (const child of children) if (child) element.append(typeof child === 'string' ? visible(child) : child);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
export function makeSvg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} id
 * @param {Child[]} children
 */
export function fill(id, children) {
  const element = byId(id);
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
}

/** @param {string} text */
export function placeholder(text) {
  return make('p', 'placeholder', text);
}

/**
 * Scrolls a list, and never the page, so that one of its children is in the middle.
 * @param {HTMLElement} list
 * @param {Element | null} child
 */
export function centre(list, child) {
  if (!(child instanceof HTMLElement)) return;
  list.scrollTop = child.offsetTop - (list.clientHeight - child.offsetHeight) / 2;
  list.scrollLeft = child.offsetLeft - (list.clientWidth - child.offsetWidth) / 2;
}

/** @param {number} address */
export function hex(address) {
  return `0x${address.toString(16)}`;
}

/** @param {number} bytes */
export function sizeText(bytes) {
  if (bytes < 10 * 1024) return `${bytes.toLocaleString('en')} B`;
  return bytes < 2 ** 20 ? `${Math.round(bytes / 1024)} KB` : `${Number((bytes / 2 ** 20).toFixed(1))} MB`;
}

/** @param {string} className "demo.Shapes$Point" gives "Point" */
export function shortName(className) {
  const simple = className.replace(/.*\./, '');
  return simple.includes('$$') ? simple : simple.replace(/.*\$(?=\D)/, '');
}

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
 * @param {...Child} children
 */
export function makeSvg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(typeof child === 'string' ? visible(child) : child);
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
  for (const child of children) if (child) element.append(typeof child === 'string' ? visible(child) : child);
}

/** @param {string} text */
export function placeholder(text) {
  return make('p', 'placeholder', text);
}

/**
 * A button that goes to a step.
 * @param {string} classes
 * @param {number} index
 * @param {...Child} children
 */
export function link(classes, index, ...children) {
  const button = make('button', classes, ...children);
  button.dataset.step = String(index);
  return button;
}

/** The heads of quiet and of lit arrows, as `url(#head)` and `url(#headlit)`. */
export function arrowHeads() {
  return ['', 'lit'].map((state) => makeSvg('marker',
    { id: `head${state}`, class: state, viewBox: '0 0 6 6', refX: 6, refY: 3, markerWidth: 7, markerHeight: 7,
      markerUnits: 'userSpaceOnUse', orient: 'auto' },
    makeSvg('path', { d: 'M0 0 6 3 0 6z' })));
}

/**
 * @param {string} d
 * @param {boolean} lit
 * @param {...Child} children
 */
export function arrow(d, lit, ...children) {
  return makeSvg('g', { class: `arrow ${lit ? 'lit' : ''}` },
    makeSvg('path', { d, 'marker-end': `url(#head${lit ? 'lit' : ''})` }), ...children);
}

/**
 * @typedef {'left' | 'right' | 'top' | 'bottom'} Side
 * @typedef {[from: Element | undefined, leaves: Side, to: Element | undefined, enters: Side, lit?: boolean]} Connection
 */

/**
 * Draws curved arrows over a picture that the browser has laid out, so that they fit any width and either language.
 * @param {HTMLElement} picture
 * @param {Connection[]} connections
 */
export function connect(picture, connections) {
  const origin = picture.getBoundingClientRect();
  const anchor = (/** @type {Element} */ element, /** @type {Side} */ side) => {
    const box = element.getBoundingClientRect();
    const [dx, dy] = { left: [-1, 0], right: [1, 0], top: [0, -1], bottom: [0, 1] }[side];
    return { x: box.x - origin.x + (box.width * (1 + dx)) / 2, y: box.y - origin.y + (box.height * (1 + dy)) / 2, dx, dy };
  };
  const arrows = connections.toSorted((a, b) => Number(a[4] ?? false) - Number(b[4] ?? false)).map(([from, leaves, to, enters, lit]) => {
    if (!from || !to) return null;
    const [a, b] = [anchor(from, leaves), anchor(to, enters)];
    const reach = leaves === enters ? 26 : Math.max(14, Math.abs(a.dx === 0 ? b.y - a.y : b.x - a.x) * 0.55);
    return arrow(`M${a.x} ${a.y}C${a.x + a.dx * reach} ${a.y + a.dy * reach} ${b.x + b.dx * reach} ${b.y + b.dy * reach} ${b.x} ${b.y}`,
      lit ?? false);
  });
  picture.append(makeSvg('svg', { class: 'overlay', 'aria-hidden': 'true' }, ...arrowHeads(), ...arrows));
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

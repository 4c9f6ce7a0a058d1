// The heap at three scales: its spaces, each thread's TLAB, and the bytes around the object.
import { fill, hex, make, shortName, sizeText } from './dom.js';

/** @import { Bounds, Creation, Recording, Step } from './recording.js' */

/**
 * @typedef {{bottom: number, top: number, end: number}} Range
 * @typedef {{creation: Creation, address: number, size: number}} Located
 */

/** @type {['eden' | 'from' | 'to' | 'old', string, string][]} */
const SPACES = [['eden', 'eden', 'green'], ['from', 'survivor', 'teal'], ['to', 'survivor', 'teal'], ['old', 'old', 'amber']];
const MOST_TLAB_ROWS = 4;

/**
 * Addresses have 47 bits, so a number holds them exactly.
 * @param {Bounds} bounds
 * @returns {Range}
 */
function rangeOf([bottom, top, end]) {
  return { bottom: Number(bottom), top: Number(top), end: Number(end) };
}

/**
 * @param {Range} range
 * @param {number} address
 */
function holds(range, address) {
  return address >= range.bottom && address < range.end;
}

/**
 * Where the TLABs and the traced objects are once this step has happened.
 * @param {Recording} recording
 * @param {Step} step
 */
function replay(recording, step) {
  /** @type {Map<string, Bounds>} */
  const tlabs = new Map();
  /** @type {Map<Creation, Step>} */
  const latest = new Map();
  for (let i = 0; i <= step.index; i++) {
    const earlier = recording.steps[i];
    if (earlier.line.event === 'gc') tlabs.clear(); // a collection retires every TLAB
    tlabs.set(earlier.line.thread, earlier.heap.tlab);
    if (earlier.creation) latest.set(earlier.creation, earlier);
  }
  /** @type {Located[]} */
  const objects = [];
  for (const [creation, { line, shape }] of latest) {
    if (line.object && shape) objects.push({ creation, address: Number(line.object.address), size: shape.size });
  }
  const buffers = [...tlabs].map(([thread, bounds]) => ({ thread, ...rangeOf(bounds) }));
  return { tlabs: buffers.filter((tlab) => tlab.bottom !== 0), objects };
}

/**
 * The part of a strip that stands for the addresses `from` to `to`.
 * @param {Range} strip
 * @param {number} from
 * @param {number} to
 * @param {string} classes
 * @param {string} [label]
 */
function segment(strip, from, to, classes, label) {
  const [left, right] = [Math.max(from, strip.bottom), Math.min(to, strip.end)];
  if (right <= left) return null;
  const element = make('i', classes, label);
  const percent = (/** @type {number} */ bytes) => `${(100 * bytes) / (strip.end - strip.bottom)}%`;
  element.style.left = percent(left - strip.bottom);
  element.style.width = percent(right - left);
  return element;
}

/**
 * @param {string} title
 * @param {string} figures
 * @param {string} classes
 * @param {(HTMLElement | null | undefined)[]} segments
 */
function drawStrip(title, figures, classes, segments) {
  return make('div', classes,
    make('div', 'caption', make('b', '', title), make('span', 'faint', figures)), make('div', 'strip', ...segments));
}

/**
 * @param {Located | undefined} subject
 * @param {Range} range
 */
function pin(subject, range) {
  return subject && segment(range, subject.address, subject.address + subject.size, 'pin');
}

/**
 * @param {Located[]} objects
 * @param {Located | undefined} subject
 * @param {Range | undefined} container the TLAB or space in which the object is, or would go
 */
function drawCloseUp(objects, subject, container) {
  if (!container) return drawStrip('close up', 'no memory to show', 'close grey', []);
  const unit = Math.max(subject?.size ?? 0, 24);
  const bottom = Math.max(container.bottom, (subject?.address ?? container.top) - 3 * unit);
  const view = { bottom, top: container.top, end: Math.min(container.end, bottom + 6 * unit) };
  return drawStrip('close up', `${hex(view.bottom)} to ${hex(view.end)}`, 'close grey', [
    segment(view, view.bottom, view.top, 'used'),
    ...objects.map((object) => segment(view, object.address, object.address + object.size,
      object === subject ? 'object subject' : 'object', `#${object.creation.number} ${shortName(object.creation.className)}`)),
    segment(view, view.top, view.end, 'free', 'top'),
  ]);
}

/**
 * @param {Recording} recording
 * @param {Step} step
 */
export function drawHeap(recording, step) {
  const { tlabs, objects } = replay(recording, step);
  const subject = objects.find((object) => object.creation === step.creation);
  // The survivors swap roles at each collection but stay where they are.
  const spaces = SPACES.map(([key, name, tone]) => ({ key, name, tone, ...rangeOf(step.heap[key]) }));
  spaces.sort((a, b) => a.bottom - b.bottom);
  const spaceStrips = spaces.map((space) =>
    drawStrip(space.name, `${sizeText(space.top - space.bottom)} of ${sizeText(space.end - space.bottom)}`,
      `${space.name} ${space.tone}`, [
        segment(space, space.bottom, space.top, 'used'),
        ...tlabs.map((tlab) => segment(space, tlab.bottom, tlab.end, 'tlab blue')),
        pin(subject, space),
      ]));

  const own = tlabs.find((tlab) => tlab.thread === step.line.thread);
  const shown = [...(own ? [own] : []), ...tlabs.filter((tlab) => tlab !== own)].slice(0, MOST_TLAB_ROWS);
  const tlabStrips = shown.map((tlab) =>
    drawStrip(`TLAB of ${tlab.thread}`, `${sizeText(tlab.top - tlab.bottom)} of ${sizeText(tlab.end - tlab.bottom)}`,
      'blue', [segment(tlab, tlab.bottom, tlab.top, 'used'), pin(subject, tlab)]));
  if (shown.length === 0) tlabStrips.push(drawStrip('TLAB', 'none at present', 'grey', []));
  if (shown.length < tlabs.length) tlabStrips.push(make('div', 'faint', `and ${tlabs.length - shown.length} more`));

  const container = subject ? [...tlabs, ...spaces].find((range) => holds(range, subject.address)) : own;
  fill('heap', [
    make('div', 'spaces', ...spaceStrips),
    make('div', 'zooms', make('div', 'tlabs', ...tlabStrips), drawCloseUp(objects, subject, container)),
  ]);
}

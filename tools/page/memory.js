// What lies where in the heap at a step, and a close-up of the memory around its object.
import { hex, make, sizeText } from './dom.js';
import { say } from './words.js';

/** @import { Bounds, Creation, Recording, Step } from './recording.js' */

/**
 * @typedef {{bottom: number, top: number, end: number}} Range
 * @typedef {{address: number, size: number, kind: 'object' | 'filler' | 'hole', creation?: Creation, age?: number}} Block
 */

const BLOCKS_BEFORE = 3;

/**
 * Addresses have 47 bits, so a number holds them exactly.
 * @param {Bounds} bounds
 * @returns {Range}
 */
export function rangeOf([bottom, top, end]) {
  return { bottom: Number(bottom), top: Number(top), end: Number(end) };
}

/**
 * @param {Range} range
 * @param {number} address
 */
export function holds(range, address) {
  return address >= range.bottom && address < range.end;
}

/**
 * The TLABs, shown objects, fillers and holes once this step has happened.
 * @param {Recording} recording
 * @param {Step} step
 */
export function replay({ moments, steps }, step) {
  /** @type {Map<string, Bounds>} */
  const tlabs = new Map();
  /** @type {Map<Creation, Block>} */
  const objects = new Map();
  /** @type {Block[]} */
  let fillers = [];
  for (const { line, step: index } of moments.slice(0, step.moment + 1)) {
    if ((line.of ?? line.event) === 'gc') {
      tlabs.clear(); // a collection retires every TLAB, and empties eden
      fillers = [];
    }
    if (line.filler) fillers.push({ address: Number(line.filler), size: line.filler_size, kind: 'filler' });
    if (!line.label || line.event === 'fold') continue;
    const { creation, shape, thread, heap } = steps[index];
    tlabs.set(thread, heap.tlab);
    // The later moves of a folded object may be folded too, so it is only placed for as long as it is the subject.
    if (!creation || (creation !== step.creation && !creation.steps[0].line.maker)) continue;
    if (line.event === 'death' || line.event === 'throw') objects.delete(creation);
    if (!line.object || !shape) continue;
    const age = line.age ?? objects.get(creation)?.age;
    objects.set(creation, { address: Number(line.object.address), size: shape.size, kind: 'object', creation, age });
  }
  /** @type {Block[]} */
  const gaps = step.gaps.map(([address, size, isFiller]) => ({ address: Number(address), size, kind: isFiller ? 'filler' : 'hole' }));
  return {
    tlabs: [...tlabs].map(([thread, bounds]) => ({ thread, ...rangeOf(bounds) })).filter((tlab) => tlab.bottom !== 0),
    blocks: [...objects.values(), ...fillers, ...gaps].sort((a, b) => a.address - b.address),
  };
}

/**
 * The part of a strip that stands for these addresses.
 * @param {Range} strip
 * @param {number} address
 * @param {number} size
 * @param {string} classes
 */
export function segment(strip, address, size, classes) {
  const [left, right] = [Math.max(address, strip.bottom), Math.min(address + size, strip.end)];
  if (right <= left) return null;
  const element = make('i', classes);
  const percent = (/** @type {number} */ bytes) => `${(100 * bytes) / (strip.end - strip.bottom)}%`;
  element.style.left = `min(${percent(left - strip.bottom)}, 100% - 3px)`;
  element.style.width = percent(right - left);
  return element;
}

/**
 * @param {number} used
 * @param {Range} range
 */
export function usage(used, range) {
  return say('page:used-of', { used: sizeText(used), size: sizeText(range.end - range.bottom) });
}

/**
 * Where this step's object is, or is going.
 * @param {Step} step
 * @returns {[address: number, size: number] | undefined}
 */
export function allotted({ line, shape }) {
  if (line.object && shape) return [Number(line.object.address), shape.size];
  const address = { tlab: line.fits && line.top, 'tlab-refill': line.start, 'eden-cas': line.top, old: line.address }[line.event];
  return address ? [Number(address), line.size] : undefined;
}

/**
 * @param {string} classes
 * @param {string} name
 * @param {number} size
 */
function drawBlock(classes, name, size) {
  return make('div', `block ${classes}`, make('b', '', name), make('small', '', sizeText(size)));
}

/**
 * The last few blocks below the object, then the object, then the top of its TLAB or space. It is not to scale.
 * @param {Recording} recording
 * @param {Step} step
 */
export function drawCloseUp(recording, step) {
  const { tlabs, blocks } = replay(recording, step);
  const own = tlabs.find((tlab) => tlab.thread === step.thread);
  const [address, size] = allotted(step) ?? [own?.top ?? Number(step.heap.eden[1]), 0];
  const tlab = size === 0 ? own : tlabs.find((buffer) => holds(buffer, address));
  const key = /** @type {const} */ (['old', 'from']).find((name) => holds(rangeOf(step.heap[name]), address)) ?? 'eden';
  const space = rangeOf(step.heap[key]);
  const range = { ...(tlab ?? space) };
  range.top = Math.max(range.top, address + size); // the `tlab` step comes just before the bump

  const rows = [];
  const below = blocks.filter((block) => block.address >= space.bottom && block.address < address).slice(-BLOCKS_BEFORE);
  let reached = below[0]?.address ?? (tlab ? tlab.bottom : space.bottom);
  const skipTo = (/** @type {number} */ next) => {
    if (next > reached) rows.push(drawBlock('other', say('page:other-objects'), next - reached));
    reached = next;
  };
  let unmarked = tlab && tlab.bottom >= reached ? tlab.bottom : Infinity;
  const goTo = (/** @type {number} */ next) => {
    if (unmarked <= next) {
      skipTo(unmarked);
      rows.push(make('div', 'pointer start', `start ${hex(unmarked)}`));
      unmarked = Infinity;
    }
    skipTo(next);
  };
  for (const block of below) {
    goTo(block.address);
    const name = block.creation ? `#${block.creation.number} ${block.creation.name}` : say(block.kind === 'hole' ? 'page:hole' : 'page:filler');
    rows.push(drawBlock(block.kind, name, block.size));
    reached += block.size;
  }
  goTo(address);
  if (size > 0) rows.push(drawBlock('subject', `${step.creation ? `#${step.creation.number} ` : ''}${step.line.subject}`, size));
  reached += size;
  skipTo(range.top);
  rows.push(make('div', 'pointer', `top ${hex(range.top)}`), drawBlock('free', say('page:free'), range.end - range.top));

  const title = tlab ? say('page:tlab-of', { thread: tlab.thread }) : say({ eden: 'page:eden', from: 'page:from', old: 'page:old' }[key]);
  return make('div', `close-up ${tlab ? 'blue' : key === 'old' ? 'amber' : 'green'}`,
    make('div', 'caption', make('b', '', title),
      make('span', 'faint', usage(key === 'old' ? step.heap.old_used : range.top - range.bottom, range))),
    make('div', 'strip thin', segment(range, range.bottom, range.top - range.bottom, 'used'), segment(range, address, size, 'pin')),
    make('div', 'blocks', ...rows));
}

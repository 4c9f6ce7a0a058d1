// The picture of the whole heap. For a collection it is drawn before and after, with an arrow for each object that moved.
import { connect, hex, link, make, sizeText } from './dom.js';
import { allotted, holds, rangeOf, replay, segment, usage } from './memory.js';
import { say } from './words.js';

/** @import { Child, Connection } from './dom.js' */
/** @import { Block, Range } from './memory.js' */
/** @import { Recording, Step } from './recording.js' */

/** @typedef {Range & {key: 'eden' | 'from' | 'to' | 'old', used: number}} Space */

const SPACES = { eden: ['page:eden', 'green'], from: ['page:from', 'teal'], to: ['page:to', 'teal'], old: ['page:old', 'amber'] };
const MOST_CHIPS = 6;
const MOST_ARROWS = 24;

/**
 * In the order of their addresses: the survivors swap roles at each collection, but stay where they are.
 * @param {Step} step
 * @returns {Space[]}
 */
function spacesAt({ heap }) {
  return /** @type {const} */ (['eden', 'from', 'to', 'old']).map((key) => {
    const range = rangeOf(heap[key]);
    return { ...range, key, used: key === 'old' ? heap.old_used : range.top - range.bottom };
  }).sort((a, b) => a.bottom - b.bottom);
}

/**
 * @param {Step} collection
 * @param {Step | undefined} earlier the step before it, which knows how far up the old space's holes went
 * @returns {Space[]}
 */
function spacesBefore(collection, earlier) {
  const { swapped, eden_before: eden, from_before: from, old_before: old } = collection.line;
  return spacesAt(collection).map((space) => {
    const key = swapped && space.key === 'from' ? 'to' : swapped && space.key === 'to' ? 'from' : space.key;
    const used = { eden, from, to: 0, old }[key];
    const top = key === 'old' && earlier?.heap.old_used === old ? Number(earlier?.heap.old[1]) : space.bottom + used;
    return { ...space, key, used, top };
  });
}

/**
 * @param {Space[]} spaces
 * @param {Block[]} blocks
 * @param {Range[]} tlabs
 * @param {(block: Block) => string} classesOf
 * @param {boolean} namedAbove
 */
function drawRow(spaces, blocks, tlabs, classesOf, namedAbove) {
  /** @type {Map<number | undefined, Element | undefined>} by creation */
  const pins = new Map();
  const cells = spaces.map((space) => {
    const [label, tone] = SPACES[space.key];
    const strip = make('div', 'strip', segment(space, space.bottom, space.top - space.bottom, 'used'),
      ...tlabs.map((tlab) => segment(space, tlab.bottom, tlab.end - tlab.bottom, 'tlab blue')),
      ...blocks.filter((block) => holds(space, block.address)).map((block) => {
        const pin = segment(space, block.address, block.size, `${block.kind} ${classesOf(block)}`);
        if (pin) pin.title = `${block.creation ? `#${block.creation.number} ${block.creation.name}` : say(block.kind === 'hole' ? 'page:hole' : 'page:filler')} · ${hex(block.address)} · ${sizeText(block.size)}`;
        pins.set(block.creation?.number, pin ?? undefined);
        return pin;
      }));
    const caption = make('div', 'caption', make('b', '', say(label)), make('span', 'faint', usage(space.used, space)),
      space.key === 'old' && make('span', 'faint', say('page:free-in-all', { size: sizeText(space.end - space.bottom - space.used) })));
    return make('div', `space ${space.key} ${tone}`, ...(namedAbove ? [caption, strip] : [strip, caption]));
  });
  return { row: make('div', 'spaces', ...cells), cells, pins };
}

/**
 * The shown objects of a space, the subject first.
 * @param {Block[]} blocks
 * @param {Step} step
 * @param {Step[]} fates
 * @param {boolean} withAges
 */
function drawChips(blocks, step, fates, withAges) {
  const chips = blocks.toSorted((a, b) => Number(b.creation === step.creation) - Number(a.creation === step.creation)).slice(0, MOST_CHIPS).map(({ creation, age }) => {
    const fate = fates.findLast((other) => other.creation === creation);
    const isPromoted = fate?.line.to_space === 'old' && fate.line.from_space !== 'old';
    const remark = isPromoted ? say('page:promoted-chip') : withAges && age !== undefined && say('page:age', { age });
    return link(creation === step.creation ? 'now' : '', (fate ?? creation?.steps[0] ?? step).index,
      `#${creation?.number} ${creation?.name}`, remark && make('small', '', remark));
  });
  return make('div', 'chips', ...chips, blocks.length > MOST_CHIPS && make('span', 'faint', `+${blocks.length - MOST_CHIPS}`));
}

/**
 * @param {string} label
 * @param {...Child} value
 */
function figure(label, ...value) {
  return make('div', 'figure', make('small', 'faint', say(label)), make('b', '', ...value));
}

/** @param {Step} collection */
function drawFigures({ line }) {
  /** @type {{age: number, bytes: number}[]} */
  const ages = line.ages ?? [];
  return [
    figure('page:freed', sizeText(Math.max(0, line.used_before - line.used_after))),
    figure('page:moved', line.moved.toLocaleString('en')),
    figure('page:promoted', sizeText(line.promoted)),
    figure('page:rewritten', line.pointers_updated.toLocaleString('en')),
    figure('page:threshold', String(line.threshold)),
    ages.length > 0 && make('div', 'figure ages', make('small', 'faint', say('page:ages')),
      make('div', '', ...ages.map(({ age, bytes }) => make('span', 'teal', make('b', '', String(age)), sizeText(bytes))))),
  ];
}

/** @param {Step} step */
function drawLegend({ heap }) {
  const keys = [['used green', 'page:in-use'], ['tlab blue', 'page:tlab'], ['object', 'page:traced'], ['object dead', 'page:dead-key'],
    ['filler', 'page:filler'], ['hole', 'page:hole']];
  return make('div', 'legend', ...keys.map(([classes, label]) => make('span', '', make('span', 'strip', make('i', classes)), say(label))),
    heap.handles && make('span', '', say('page:handles-used', { count: heap.handles_used ?? 0 })));
}

/**
 * @param {Recording} recording
 * @param {Step} step
 * @param {HTMLElement} picture
 */
export function drawCollecting(recording, step, picture) {
  const { steps } = recording;
  const { collection } = step;
  /** @type {Step[]} */
  const fates = [];
  for (let i = (collection?.index ?? Infinity) + 1; steps[i] && steps[i].collection === collection; i++) fates.push(steps[i]);
  const fateOf = new Map(fates.filter(({ line }) => line.event !== 'reference').map((fate) => [fate.creation, fate]));
  const classesOf = (/** @type {Block} */ { creation }) => (creation && creation === step.creation ? 'subject' : '');

  // All of a collection's results are drawn at once, whichever of them this step tells.
  const last = { ...(fates.at(-1) ?? step), creation: step.creation };
  const { tlabs, blocks } = replay(recording, last);
  // Memory that has been taken for an object which has yet to be written.
  const taken = !step.line.object && step.creation && allotted(step);
  if (taken) blocks.push({ address: taken[0], size: taken[1], kind: 'object', creation: step.creation });
  const spaces = spacesAt(last);
  const after = drawRow(spaces, blocks, tlabs, classesOf, !collection);
  after.cells.forEach((cell, i) => cell.append(
    drawChips(blocks.filter((block) => block.creation && holds(spaces[i], block.address)), step, fates, spaces[i].key === 'from')));
  if (!collection) return picture.append(make('div', 'collecting still', after.row, drawLegend(step)));

  const earlier = steps[collection.index - 1];
  const known = earlier ? replay(recording, earlier).blocks.filter((block) => !fateOf.has(block.creation) || !block.creation) : [];
  /** @type {Block[]} */
  const judged = [...fateOf.values()].map(({ line, creation }) => ({ address: Number(line.from), size: line.size, kind: 'object', creation }));
  const before = drawRow(spacesBefore(collection, earlier), [...known, ...judged], [],
    (block) => `${classesOf(block)} ${block.creation && fateOf.get(block.creation)?.line.event === 'death' ? 'dead' : ''}`, true);
  const { kind, number } = collection.line;
  const drawing = make('div', 'collecting',
    make('h3', '', say(kind === 'young' ? 'page:before-young' : 'page:before-full', { number })), before.row,
    make('h3', 'between', say('page:after')), after.row,
    make('div', 'figures', ...drawFigures(collection)), drawLegend(step));
  picture.append(drawing);
  const moves = fates.filter((fate, i) => fate.line.event === 'move' && (i < MOST_ARROWS || fate.creation === step.creation));
  return connect(drawing, moves.map(({ line, creation }) => /** @type {Connection} */ (
    [before.pins.get(line.creation), 'bottom', after.pins.get(line.creation), 'top', creation === step.creation || step === collection])));
}

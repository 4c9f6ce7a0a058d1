// The picture of a lock: the states that a mark can have in this run, the edge just taken, and where the mark has gone.
import { arrow, arrowHeads, connect, make, makeSvg, placeholder } from './dom.js';
import { markOf, markText } from './object.js';
import { latestOf, LOCKING } from './recording.js';
import { card, cardRow } from './referring.js';
import { pick, say } from './words.js';

/** @import { Line, Recording, Step } from './recording.js' */

/** @type {Record<string, [label: string, x: number, y: number]>} Their centres. */
const STATES = {
  biasable: ['page:state-biasable', 80, 24],
  biased: ['page:state-biased', 262, 24],
  unlocked: ['page:state-unlocked', 80, 100],
  'stack-locked': ['page:state-stack-locked', 262, 100],
  'fast-locked': ['page:state-fast-locked', 262, 100],
  inflating: ['page:state-inflating', 382, 176],
  inflated: ['page:state-inflated', 210, 176],
};
const [HALF_WIDTH, HALF_HEIGHT] = [49, 17];

/** @type {[from: string, to: string, label?: string, x?: number, y?: number][]} Any other is drawn when it is taken. */
const EDGES = [
  ['biasable', 'biased', 'page:edge-first-lock', 171, 18],
  ['biasable', 'unlocked', 'page:edge-hash', 58, 66],
  ['biased', 'unlocked', 'page:edge-revoke', 150, 56],
  ['biased', 'stack-locked', 'page:edge-revoke-held', 314, 66],
  ['unlocked', 'stack-locked', 'page:edge-lock', 178, 91],
  ['stack-locked', 'unlocked', 'page:edge-unlock', 178, 117],
  ['unlocked', 'fast-locked', 'page:edge-lock', 171, 91],
  ['fast-locked', 'unlocked', 'page:edge-unlock', 171, 117],
  ['stack-locked', 'inflating', 'page:edge-inflate', 372, 132],
  ['inflating', 'inflated'],
  ['fast-locked', 'inflated', 'page:edge-inflate-fast', 286, 143],
  ['inflated', 'unlocked', 'page:edge-deflate', 96, 152],
];

/**
 * @param {string} from
 * @param {string} to
 * @param {boolean} hasReverse
 */
function edgePath(from, to, hasReverse) {
  const [[, x1, y1], [, x2, y2]] = [STATES[from], STATES[to]];
  if (from === to) {
    const side = from === 'biased' || from.endsWith('-locked') ? 1 : -1;
    const x = x1 + side * HALF_WIDTH;
    return `M${x} ${y1 - 8}c${side * 30} -14 ${side * 30} 30 0 16`;
  }
  const [dx, dy] = [x2 - x1, y2 - y1];
  const inside = Math.min((HALF_WIDTH + 2) / Math.abs(dx), (HALF_HEIGHT + 2) / Math.abs(dy));
  const aside = hasReverse ? 4 / Math.hypot(dx, dy) : 0;
  return `M${x1 + dx * inside + dy * aside} ${y1 + dy * inside - dx * aside}l${dx * (1 - 2 * inside)} ${dy * (1 - 2 * inside)}`;
}

/**
 * @param {Recording} recording
 * @param {string} state
 * @param {string | undefined} previous if this step took an edge
 */
function drawStates({ start }, state, previous) {
  const edges = EDGES.filter(([from, to]) => from in start.marks && to in start.marks);
  if (previous && !edges.some(([from, to]) => from === previous && to === state)) edges.push([previous, state]);
  const arrows = edges.map(([from, to, label, x = 0, y = 0]) =>
    arrow(edgePath(from, to, edges.some((other) => other[0] === to && other[1] === from)), from === previous && to === state,
      label && makeSvg('text', { x, y }, say(label))));
  const boxes = Object.entries(start.marks).map(([name, { tag }]) => {
    const [label, x, y] = STATES[name];
    return makeSvg('g', { class: `box ${name === state ? 'now' : name === previous ? 'lit' : ''}` },
      makeSvg('rect', { x: x - HALF_WIDTH, y: y - HALF_HEIGHT, width: 2 * HALF_WIDTH, height: 2 * HALF_HEIGHT, rx: 8 }),
      makeSvg('text', { x, y: y - 1 }, say(label)), makeSvg('text', { x, y: y + 11.5, class: 'tag' }, tag));
  });
  const viewBox = 'biased' in start.marks ? '0 0 436 198' : '0 62 350 136';
  return makeSvg('svg', { id: 'states', class: 'diagram', viewBox, role: 'img', 'aria-label': say('page:states') },
    ...arrowHeads(), ...arrows, ...boxes);
}

/**
 * The lock record, monitor or lock stack, or the thread that a bias names.
 * @param {Line} line
 */
function drawHolder(line) {
  const owner = [cardRow('green', say('page:owner'), line.owner ?? say('page:nobody')), cardRow('green', say('page:count'), String(line.count))];
  const displaced = line.displaced && cardRow('violet wraps', say('page:displaced'), line.displaced, make('small', '', pick(line.displaced_meaning)));
  if (line.monitor) {
    return card('amber', say('page:monitor'), line.monitor, displaced, ...owner,
      cardRow('grey', say('page:queues'), say('page:queue-lengths', { entering: line.entering, waiting: line.waiting })));
  }
  if (line.record) return card('blue', say('page:lock-record'), line.record, displaced, ...owner);
  if (line.state === 'fast-locked') {
    return card('blue', say('page:lock-stack'), undefined, cardRow('violet wraps', say('page:entries'), (line.lock_stack ?? []).join(' ')), ...owner);
  }
  if (line.state === 'biased') return card('blue', say('page:bias'), undefined, ...owner);
  return undefined;
}

/**
 * @param {Recording} recording
 * @param {Step} step
 * @param {HTMLElement} picture
 */
export function drawLocking(recording, step, picture) {
  const { line } = step;
  const mark = markOf(line.object);
  if (mark === undefined || !line.object?.state) return picture.append(placeholder(say('page:no-mark')));
  const state = line.object.state;
  const isLocking = LOCKING.has(line.event);
  const latest = latestOf(step, (earlier) => LOCKING.has(earlier.line.event))?.line;
  const holder = latest?.state === state ? drawHolder(latest) : undefined;
  const markRow = cardRow(`violet wraps ${line.event === 'mark-change' ? 'fresh' : ''}`, '', markText(mark));
  const object = card('subject', `${line.subject} #${line.creation}`, line.object.address, markRow,
    isLocking && cardRow('grey wraps', '', say(line.event === 'lock' ? 'page:not-rewritten' : 'page:was', { mark: line.from })),
    latest?.hash && !latest.displaced && holder && cardRow('teal', say('page:bits-hash'), latest.hash));
  const cards = make('div', 'holders', object, holder ?? placeholder(say(state === 'inflating' ? 'page:monitor-coming' : 'page:not-held')));
  const drawing = make('div', 'locking', drawStates(recording, state, isLocking ? line.previous ?? state : undefined), cards);
  picture.append(drawing);
  // Only a mark that holds an address points anywhere.
  const points = latest?.displaced || state === 'biased';
  return connect(drawing, points ? [[markRow, 'right', holder?.children[0], 'left', line.event === 'mark-change']] : []);
}

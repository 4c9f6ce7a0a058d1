// The picture of a creation: the path of `new` as a flow chart, in the five stages that the books give it, with the
// route that the recorded events took lit.
import { arrow, arrowHeads, make, makeSvg } from './dom.js';
import { drawCloseUp } from './memory.js';
import { STARTS } from './recording.js';
import { say } from './words.js';

/** @import { Recording, Step } from './recording.js' */

/** @typedef {[label: string, x: number, y: number, width: number, height: number, style?: string]} Box */

/** @type {Record<string, Box>} A box in a group comes after it. */
const BOXES = {
  start: ['', 88, 6, 104, 19, 'round'],
  resolve: ['page:flow-resolve', 78, 39, 124, 22, 'round'],
  check: ['page:flow-check', 78, 78, 124, 22, 'round'],
  tlab: ['page:flow-tlab', 78, 124, 124, 22, 'round'],
  bump: ['page:flow-bump', 78, 165, 124, 21],
  zero: ['page:flow-zero', 78, 230, 124, 21],
  mark: ['page:flow-mark', 78, 269, 84, 21],
  gap: ['page:flow-gap', 175, 269, 98, 21],
  klass: ['page:flow-klass', 286, 269, 88, 21],
  push: ['page:flow-push', 78, 312, 84, 21],
  construct: ['page:flow-construct', 175, 312, 98, 21],
  ready: ['page:flow-ready', 286, 312, 88, 21, 'round'],
  slow: ['page:flow-slow', 244, 6, 130, 94, 'group'],
  load: ['page:flow-load', 252, 26, 114, 20],
  link: ['page:flow-link', 252, 50, 114, 20],
  initialize: ['page:flow-initialize', 252, 74, 114, 20],
  shared: ['page:flow-shared', 244, 117, 130, 102, 'group'],
  'tlab-refill': ['page:flow-refill', 252, 135, 114, 18],
  'eden-cas': ['page:flow-eden', 252, 155.5, 114, 18],
  gc: ['page:flow-gc', 252, 176, 114, 18],
  old: ['page:flow-old', 252, 196.5, 114, 18],
  throw: ['page:flow-throw', 294, 232, 80, 19, 'round'],
};

/** @type {[label: string, top: number, bottom: number, boxes: string[]][]} */
const STAGES = [
  ['page:stage-check', 0, 106, ['start', 'resolve', 'check', 'slow', 'load', 'link', 'initialize']],
  ['page:stage-allocate', 109, 222, ['tlab', 'bump', 'shared', 'tlab-refill', 'eden-cas', 'gc', 'old']],
  ['page:stage-zero', 225, 257, ['zero']],
  ['page:stage-header', 260, 299, ['mark', 'gap', 'klass']],
  ['page:stage-construct', 302, 340, ['push', 'construct', 'ready']],
];

/** @type {[from: string, to: string, path: string, label?: [string, number, number]][]} */
const ARROWS = [
  ['start', 'resolve', 'M140 25V39'],
  ['resolve', 'check', 'M140 61V78', ['page:yes', 124, 73]],
  ['check', 'tlab', 'M140 100V124', ['page:yes', 124, 117]],
  ['tlab', 'bump', 'M140 146V165', ['page:yes', 124, 159]],
  ['resolve', 'slow', 'M202 50H244', ['page:no', 220, 45]],
  ['check', 'slow', 'M202 89H244', ['page:no', 220, 84]],
  ['slow', 'tlab', 'M309 100V111H176V124'],
  ['tlab', 'shared', 'M202 135H244', ['page:no', 220, 130]],
  ['bump', 'zero', 'M140 186V230'],
  ['shared', 'zero', 'M266 219V240.5H202'],
  ['shared', 'throw', 'M334 219V232'],
  ['zero', 'mark', 'M140 251V269'],
  ['mark', 'gap', 'M162 279.5H175'],
  ['gap', 'klass', 'M273 279.5H286'],
  ['klass', 'push', 'M330 290V300.5H140V312'],
  ['push', 'construct', 'M162 322.5H175'],
  ['construct', 'ready', 'M273 322.5H286'],
];

let chartHeight = 340;

/** A handle is taken once the header is written, so the constructor's row moves down for it. */
export function addHandleToFlow() {
  const room = 31;
  chartHeight += room;
  for (const name of ['push', 'construct', 'ready']) BOXES[name][2] += room;
  BOXES.handle = ['page:flow-handle', 250, 302, 124, 21];
  const [header, construct] = STAGES.slice(-2);
  header[2] += room;
  header[3].push('handle');
  construct[1] += room;
  construct[2] += room;
  ARROWS.splice(-3, 3, ['klass', 'handle', 'M330 290V302'], ['handle', 'push', 'M250 312.5H140V343'],
    ['push', 'construct', 'M162 353.5H175'], ['construct', 'ready', 'M273 353.5H286']);
}

/** @type {Record<string, string[]>} The boxes that an event passes through, unless one has its own name. */
const ROUTES = {
  load: ['slow', 'load'], link: ['slow', 'link'], initialize: ['slow', 'initialize'],
  'tlab-refill': ['shared', 'tlab-refill'], 'eden-cas': ['shared', 'eden-cas'], gc: ['shared', 'gc'], old: ['shared', 'old'],
  'klass-gap': ['gap'], length: ['gap'], dup: ['push'], astore: ['ready'],
  invokespecial: ['construct'], constructor: ['construct'], putfield: ['construct'], 'array-store': ['construct'],
};

/**
 * @param {Step} step
 * @param {string | undefined} before the box that the route has reached
 * @returns {string[]}
 */
function boxesOf({ line }, before) {
  if (STARTS.has(line.event)) return ['start'];
  if (line.event === 'tlab' && line.fits) return ['tlab', 'bump'];
  if (line.event === 'slow-path') return [before === 'tlab' ? 'shared' : 'slow'];
  if (line.event === 'ready' && !line.completed) return ['throw'];
  if (Object.hasOwn(ROUTES, line.event)) return ROUTES[line.event];
  return Object.hasOwn(BOXES, line.event) ? [line.event] : [];
}

/**
 * The shortest run of arrows between two boxes. An array skips the first questions, and its line runs through them.
 * @param {string} from
 * @param {string} to
 */
function arrowsBetween(from, to) {
  /** @type {[string, typeof ARROWS][]} */
  const queue = [[from, []]];
  for (const [box, arrows] of queue) {
    if (box === to) return to === 'throw' && arrows.length > 1 ? [] : arrows;
    for (const next of ARROWS) if (next[0] === box) queue.push([next[1], [...arrows, next]]);
  }
  return [];
}

/** @param {Step} step */
function routeUpTo(step) {
  /** @type {Set<string | (typeof ARROWS)[number]>} */
  const lit = new Set();
  let reached;
  let current;
  for (const earlier of step.creation?.steps ?? [step]) {
    if (earlier.index > step.index) break;
    const boxes = boxesOf(earlier, reached);
    for (const box of boxes) {
      lit.add(box);
      if (!ARROWS.some(([from, to]) => from === box || to === box)) continue;
      if (reached) arrowsBetween(reached, box).forEach((passed) => lit.add(passed));
      reached = box;
    }
    current = boxes.at(-1);
  }
  return { lit, current };
}

/**
 * @param {(typeof STAGES)[number]} stage
 * @param {number} index
 * @param {string | undefined} current
 */
function drawStage([label, top, bottom, boxes], index, current) {
  return makeSvg('g', { class: `stage ${boxes.includes(current ?? '') ? 'now' : ''}` },
    makeSvg('rect', { x: 0, y: top, width: 380, height: bottom - top, rx: 6 }),
    makeSvg('text', { x: 6, y: top + 13, class: 'count' }, String(index + 1)),
    makeSvg('text', { x: 6, y: top + 26 }, say(label)));
}

/**
 * @param {Recording} recording
 * @param {Step} step
 * @param {HTMLElement} picture
 */
export function drawCreating(recording, step, picture) {
  const { lit, current } = routeUpTo(step);
  const first = step.creation?.steps[0].line;
  /** @type {Record<string, string>} */
  const labels = { start: first && STARTS.has(first.event) ? first.how?.replace(/.*\./, '') ?? first.event : 'new' };
  if (recording.start.compact) Object.assign(labels, { mark: say('page:flow-compact-mark'), klass: say('page:flow-compact-klass') });

  const arrows = ARROWS.map((each) => {
    const [from, , d, label] = each;
    return arrow(d, lit.has(each), label && (!lit.has(each) || lit.has(from)) && makeSvg('text', { x: label[1], y: label[2] }, say(label[0])));
  });
  const boxes = Object.entries(BOXES).map(([name, [label, x, y, width, height, style = '']]) =>
    makeSvg('g', { class: `box ${style} ${lit.has(name) ? 'lit' : ''} ${name === current ? 'now' : ''}` },
      makeSvg('rect', { x, y, width, height, rx: style === 'round' ? height / 2 : 5 }),
      makeSvg('text', { x: x + width / 2, y: y + (style === 'group' ? 13.5 : height / 2 + 4) }, labels[name] ?? say(label))));
  picture.append(make('div', 'creating',
    makeSvg('svg', { id: 'flow', class: 'diagram', viewBox: `0 0 380 ${chartHeight}`, role: 'img', 'aria-label': say('page:flow') },
      ...arrowHeads(), ...STAGES.map((stage, i) => drawStage(stage, i, current)), ...arrows, ...boxes),
    drawCloseUp(recording, step)));
}

// The decision path of `new` as a flow chart, with the route that the recorded events took lit.
import { fill, makeSvg } from './dom.js';

/** @import { Step } from './recording.js' */

/** @typedef {[label: string, x: number, y: number, width: number, height: number, style?: string]} Box */

/** @type {Record<string, Box>} A box in a group comes after it. */
const BOXES = {
  start: ['new', 34, 1, 72, 22, 'round'],
  resolve: ['entry resolved?', 6, 39, 128, 24, 'round'],
  check: ['class initialised?', 6, 83, 128, 24, 'round'],
  tlab: ['fits the TLAB?', 6, 127, 128, 24, 'round'],
  bump: ['bump its top', 6, 171, 128, 22],
  zero: ['zero the body', 6, 211, 128, 22],
  mark: ['mark word', 6, 243, 128, 22],
  gap: ['klass gap or length', 6, 275, 128, 22],
  klass: ['klass pointer', 6, 307, 128, 22],
  push: ['push', 6, 339, 128, 22],
  construct: ['constructors', 6, 370, 128, 21, 'round'],
  slow: ['prepare the class', 172, 14, 122, 99, 'group'],
  load: ['load', 180, 35, 106, 21],
  link: ['link', 180, 60, 106, 21],
  initialize: ['initialise', 180, 85, 106, 21],
  shared: ['outside the TLAB', 172, 130, 122, 124, 'group'],
  'tlab-refill': ['new TLAB', 180, 151, 106, 21],
  'eden-cas': ['eden, by CAS', 180, 176, 106, 21],
  gc: ['collect', 180, 201, 106, 21],
  old: ['old space', 180, 226, 106, 21],
  throw: ['throw', 197, 280, 72, 22, 'round'],
};

/** @type {[from: string, to: string, path: string, label?: [string, number, number]][]} */
const ARROWS = [
  ['start', 'resolve', 'M70 23V39'],
  ['resolve', 'check', 'M70 63V83', ['yes', 54, 76]],
  ['check', 'tlab', 'M70 107V127', ['yes', 54, 120]],
  ['tlab', 'bump', 'M70 151V171', ['yes', 54, 164]],
  ['resolve', 'slow', 'M134 51H172', ['no', 150, 46]],
  ['check', 'slow', 'M134 95H172', ['no', 150, 90]],
  ['slow', 'tlab', 'M233 113V120H112V127'],
  ['tlab', 'shared', 'M134 139H172', ['no', 150, 152]],
  ['bump', 'zero', 'M70 193V211'],
  ['shared', 'zero', 'M172 222H134'],
  ['shared', 'throw', 'M233 254V280'],
  ['zero', 'mark', 'M70 233V243'],
  ['mark', 'gap', 'M70 265V275'],
  ['gap', 'klass', 'M70 297V307'],
  ['klass', 'push', 'M70 329V339'],
  ['push', 'construct', 'M70 361V370'],
];

/** @type {Record<string, string[]>} The boxes that an event passes through, unless one has its own name. */
const ROUTES = {
  new: ['start'], newarray: ['start'], anewarray: ['start'], multianewarray: ['start'], create: ['start'],
  load: ['slow', 'load'], link: ['slow', 'link'], initialize: ['slow', 'initialize'],
  'tlab-refill': ['shared', 'tlab-refill'], 'eden-cas': ['shared', 'eden-cas'],
  gc: ['shared', 'gc'], old: ['shared', 'old'],
  'klass-gap': ['gap'], length: ['gap'], invokespecial: ['construct'], constructor: ['construct'], putfield: ['construct'],
};

/**
 * @param {Step} step
 * @param {string | undefined} before the box that the route has reached
 * @returns {string[]}
 */
function boxesOf({ line }, before) {
  if (line.event === 'tlab' && line.fits) return ['tlab', 'bump'];
  if (line.event === 'slow-path') return [before === 'tlab' ? 'shared' : 'slow'];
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
    for (const arrow of ARROWS) if (arrow[0] === box) queue.push([arrow[1], [...arrows, arrow]]);
  }
  return [];
}

/** @param {Step} step */
function routeUpTo(step) {
  /** @type {Set<string | (typeof ARROWS)[number]>} */
  const lit = new Set();
  let reached;
  let current;
  for (const earlier of step.creation?.steps ?? []) {
    if (earlier.index > step.index) break;
    const boxes = boxesOf(earlier, reached);
    for (const box of boxes) {
      lit.add(box);
      if (!ARROWS.some(([from, to]) => from === box || to === box)) continue;
      if (reached) arrowsBetween(reached, box).forEach((arrow) => lit.add(arrow));
      reached = box;
    }
    current = boxes.at(-1);
  }
  return { lit, current };
}

/** @param {Step} step */
export function drawFlow(step) {
  const { lit, current } = routeUpTo(step);
  const heads = ['', 'lit'].map((state) => makeSvg('marker',
    { id: `head${state}`, class: state, viewBox: '0 0 6 6', refX: 6, refY: 3, markerWidth: 6, markerHeight: 6,
      markerUnits: 'userSpaceOnUse', orient: 'auto' },
    makeSvg('path', { d: 'M0 0 6 3 0 6z' })));
  const arrows = ARROWS.map((arrow) => {
    const [, , d, label] = arrow;
    const state = lit.has(arrow) ? 'lit' : '';
    return makeSvg('g', { class: `arrow ${state}` }, makeSvg('path', { d, 'marker-end': `url(#head${state})` }),
      label && (state === '' || lit.has(arrow[0])) ? makeSvg('text', { x: label[1], y: label[2] }, label[0]) : '');
  });
  const boxes = Object.entries(BOXES).map(([name, [label, x, y, width, height, style = '']]) =>
    makeSvg('g', { class: `box ${style} ${lit.has(name) ? 'lit' : ''} ${name === current ? 'now' : ''}` },
      makeSvg('rect', { x, y, width, height, rx: style === 'round' ? height / 2 : 5 }),
      makeSvg('text', { x: x + width / 2, y: y + (style === 'group' ? 15 : height / 2 + 4) },
        (name === 'start' && step.creation?.steps[0].line.event.replace('multianewarray', 'multi…')) || label)));
  fill('flow', [...heads, ...arrows, ...boxes]);
}

// The whole run at a glance: how full eden and the old space are, and when things happened. It runs in the order of
// events, not by the clock, which tracing distorts. Beside it is the program's output.
import { byId, fill, make, makeSvg, placeholder, sizeText } from './dom.js';
import { say } from './words.js';

/** @import { Moment, Recording, Step } from './recording.js' */

/** @type {Record<string, [label: string, key: string, y: number]>} */
export const LANES = {
  gc: ['page:lane-gc', 'g', 5],
  refill: ['page:lane-refill', 'r', 14],
  lock: ['page:lane-lock', 'l', 23],
  output: ['page:lane-output', 'o', 14],
};
const [HEIGHT, CHART_TOP, EDGE] = [60, 29, 6];

/** @type {number[]} Where each moment is, from 0 to 1. */
let offsets = [];

/** @param {Moment} moment */
export function laneOf({ line }) {
  /** @type {Record<string, string>} */
  const lanes = { gc: 'gc', 'tlab-refill': 'refill', 'mark-change': 'lock', lock: 'lock', output: 'output' };
  const event = line.of ?? line.event;
  return Object.hasOwn(lanes, event) ? lanes[event] : undefined;
}

/**
 * However many ticks there are, they leave the steps nearly half of the width.
 * @param {Moment[]} moments
 */
function spread(moments) {
  const ticks = moments.filter(({ line }) => line.event === 'tick').length;
  const tickWidth = Math.min(1, (1.25 * (moments.length - ticks)) / ticks);
  let sum = 0;
  const sums = moments.map(({ line }, i) => (sum += i === 0 ? 0 : line.event === 'tick' ? tickWidth : 1));
  return sums.map((offset) => offset / (sum || 1));
}

/** @param {number} moment */
function xOf(moment) {
  return Math.round(EDGE + offsets[moment] * (byId('timeline').clientWidth - 2 * EDGE));
}

/**
 * The step that is nearest to a click.
 * @param {Recording} recording
 * @param {number} x
 */
export function stepAt({ moments }, x) {
  const fraction = (x - byId('timeline').getBoundingClientRect().x - EDGE) / (byId('timeline').clientWidth - 2 * EDGE);
  const nearest = offsets.reduce((best, offset, i) => (Math.abs(offset - fraction) < Math.abs(offsets[best] - fraction) ? i : best), 0);
  return moments[nearest].step;
}

/**
 * @param {Moment[]} moments
 * @param {'eden' | 'old'} space
 * @param {number} most
 */
function drawUse(moments, space, most) {
  const y = (/** @type {number} */ bytes) => (HEIGHT - 1 - ((HEIGHT - 1 - CHART_TOP) * bytes) / most).toFixed(1);
  let d = `M${EDGE} ${HEIGHT}V${y(moments[0][space])}`;
  moments.forEach((moment, i) => {
    const peak = moment.line[`${space}_before`];
    if (peak !== undefined || moment[space] !== moments[i - 1]?.[space]) d += `H${xOf(i)}${peak === undefined ? '' : `V${y(peak)}`}V${y(moment[space])}`;
  });
  d += `H${xOf(moments.length - 1)}`;
  return makeSvg('path', { class: `use ${space}`, d: space === 'eden' ? `${d}V${HEIGHT}z` : d.replace(/^M(\S+) \S+?V/, 'M$1 ') });
}

/**
 * One for each few pixels of a lane. A step's is preferred to a tick's, since a click on it shows more.
 * @param {Moment[]} moments
 */
function drawMarkers(moments) {
  /** @type {Map<string, number>} */
  const kept = new Map();
  moments.forEach((moment, i) => {
    const lane = laneOf(moment);
    const place = lane && `${lane} ${Math.round(xOf(i) / 4)}`;
    if (place && (!kept.has(place) || (moments[kept.get(place) ?? 0].line.of && !moment.line.of))) kept.set(place, i);
  });
  return [...kept.values()].map((i) => {
    const lane = laneOf(moments[i]) ?? '';
    const [label, , y] = LANES[lane];
    const x = xOf(i);
    const shapes = { gc: `M${x - 4} ${y - 4}h8l-4 8z`, refill: `M${x - 1} ${y - 4}h2v8h-2z`, lock: `M${x} ${y - 4}l4 4-4 4-4-4z`, output: `M${x - 3} ${y - 3}h6v6h-6z` };
    return makeSvg('g', { class: `marker ${lane} ${moments[i].line.of ? 'folded' : ''}`, 'data-step': moments[i].step },
      makeSvg('title', {}, say(label)), makeSvg('rect', { x: x - 4, y: y - 5, width: 8, height: 10 }),
      makeSvg('path', { d: shapes[/** @type {keyof shapes} */ (lane)] }));
  });
}

/** @param {Recording} recording */
export function drawTimeline({ moments }) {
  offsets = spread(moments);
  const most = moments.reduce((bytes, { eden, old, line }) => Math.max(bytes, eden, old, line.eden_before ?? 0, line.old_before ?? 0), 1);
  fill('timeline', [makeSvg('svg', { height: HEIGHT, role: 'img', 'aria-label': say('page:timeline') },
    drawUse(moments, 'eden', most), drawUse(moments, 'old', most), ...drawMarkers(moments),
    makeSvg('path', { id: 'cursor', d: `M0 0V${HEIGHT}` }))]);
  const present = new Set(moments.map(laneOf));
  fill('lanes', [
    ...Object.entries(LANES).filter(([lane]) => present.has(lane)).map(([lane, [label, key]]) => {
      const button = make('button', `lane ${lane}`, make('i', ''), say(label));
      button.dataset.lane = lane;
      button.title = say('page:next-of-kind', { key });
      return button;
    }),
    make('span', 'lane eden', make('i', ''), say('page:eden')), make('span', 'lane old', make('i', ''), say('page:old')),
    make('span', 'faint', say('page:scale', { size: sizeText(most) })),
  ]);

  const pieces = moments.filter(({ line }) => line.event === 'output').map(({ line, step }) => {
    const piece = make('span', '');
    line.text.replaceAll('\r\n', '\n').split('\n').forEach((/** @type {string} */ text, /** @type {number} */ i) => piece.append(i > 0 ? '\n' : '', ...make('span', '', text).childNodes));
    piece.dataset.step = String(step);
    return piece;
  });
  fill('output', pieces.length > 0 ? pieces : [placeholder(say('page:no-output'))]);
}

/** @param {Step} step */
export function moveCursor(step) {
  byId('cursor').setAttribute('transform', `translate(${xOf(step.moment)})`);
  const output = byId('output');
  let latest;
  for (const piece of output.querySelectorAll('span')) {
    const isPrinted = Number(piece.dataset.step) <= step.index;
    piece.classList.toggle('coming', !isPrinted);
    if (isPrinted) latest = piece;
  }
  output.scrollTop = latest ? latest.offsetTop + latest.offsetHeight - output.clientHeight : 0;
}

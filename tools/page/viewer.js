// The controls: which step is shown, and the ways to get to another.
import { drawCode, drawFrame } from './code.js';
import { byId, centre, fill, make, shortName } from './dom.js';
import { drawFlow } from './flow.js';
import { drawHeap } from './heap.js';
import { drawMark, drawObject } from './object.js';
import { LATER_LIFE, readRecording } from './recording.js';

/** @import { Creation, Step } from './recording.js' */

const PLAY_MILLISECONDS = 1400;
const CHIPS_AROUND = 60;

const recording = readRecording(byId('events').textContent ?? '');
const slider = /** @type {HTMLInputElement} */ (byId('slider'));
let position = 0;
let timer = 0;

/**
 * @param {string} classes
 * @param {number} index the step that a click goes to
 * @param {...import('./dom.js').Child} children
 */
function link(classes, index, ...children) {
  const button = make('button', classes, ...children);
  button.dataset.step = String(index);
  return button;
}

/** @param {Creation} creation */
function creationLink({ number, className, origin, steps }) {
  const listing = origin && recording.listings[origin[0]];
  const line = listing?.code.find(([bci]) => bci === origin?.[1])?.[1] ?? -1;
  const path = steps.find((step) => step.line.event === 'push')?.line.path ?? 'failed';
  const button = link('', steps[0].index, make('b', '', `#${number} ${shortName(className)}`),
    make('small', 'faint', `${line < 0 ? '' : `line ${line} · `}${path}`));
  button.id = `creation-${number}`;
  button.title = className;
  return button;
}

/** @param {Step} step */
function drawStory(step) {
  const { creation, line } = step;
  byId('subject').textContent = `${creation ? `#${creation.number} ${creation.className} · ` : ''}thread ${line.thread}`;
  byId('event').textContent = line.event;
  fill('note', line.note.split(/`(new)`/).map((text, i) => (i % 2 === 0 ? text : make('code', '', text))));
  const life = creation?.steps ?? [step];
  const at = life.indexOf(step);
  fill('life', life.slice(Math.max(0, at - CHIPS_AROUND), at + CHIPS_AROUND).map((other) => {
    const tense = other === step ? 'now' : other.index < step.index ? 'past' : '';
    return link(`${tense} ${LATER_LIFE.has(other.line.event) ? 'later' : ''}`, other.index, other.line.event);
  }));
  centre(byId('life'), byId('life').querySelector('.now'));

  const previous = byId('creations').querySelector('.now');
  const chosen = creation ? byId(`creation-${creation.number}`) : null;
  if (previous === chosen) return;
  previous?.classList.remove('now');
  chosen?.classList.add('now');
  centre(byId('creations'), chosen);
}

/** @param {number} index */
function show(index) {
  position = Math.max(0, Math.min(index, recording.steps.length - 1));
  const step = recording.steps[position];
  slider.value = String(position + 1);
  byId('counter').textContent = `${position + 1} / ${recording.steps.length}`;
  drawStory(step);
  drawCode(recording, step);
  drawFrame(step);
  drawFlow(step);
  drawObject(step);
  drawMark(step);
  drawHeap(recording, step);
}

function pause() {
  clearInterval(timer);
  timer = 0;
  byId('play').textContent = 'Play';
}

/** @param {number} index */
function go(index) {
  pause();
  show(index);
}

function togglePlay() {
  if (timer) return pause();
  const last = recording.steps.length - 1;
  const advance = () => {
    show(position === last ? 0 : position + 1);
    if (position === last) pause();
  };
  byId('play').textContent = 'Pause';
  timer = window.setInterval(advance, PLAY_MILLISECONDS);
  return advance();
}

/** @param {number} direction */
function goToCreation(direction) {
  const starts = recording.creations.map((creation) => creation.steps[0].index);
  go((direction > 0 ? starts.find((start) => start > position) : starts.findLast((start) => start < position)) ?? position);
}

/** @type {Map<string, () => void>} */
const KEYS = new Map([
  ['ArrowRight', () => go(position + 1)],
  ['ArrowLeft', () => go(position - 1)],
  [']', () => goToCreation(1)],
  ['[', () => goToCreation(-1)],
  ['Home', () => go(0)],
  ['End', () => go(Infinity)],
  [' ', togglePlay],
]);

function listen() {
  byId('back').onclick = () => go(position - 1);
  byId('forward').onclick = () => go(position + 1);
  byId('play').onclick = togglePlay;
  slider.oninput = () => go(Number(slider.value) - 1);
  document.onclick = ({ target }) => {
    const index = target instanceof Element ? target.closest('button')?.dataset.step : undefined;
    if (index) go(Number(index));
  };
  document.onkeydown = (event) => {
    const action = KEYS.get(event.key);
    if (!action || event.ctrlKey || event.metaKey || (event.altKey && event.key.startsWith('Arrow'))) return;
    event.preventDefault();
    action();
  };
  // trace.html#12 opens at step 12.
  window.onhashchange = () => go((Math.trunc(Number(location.hash.slice(1))) || 1) - 1);
}

function openViewer() {
  const { start, end, steps, creations } = recording;
  byId('program').textContent = start.program;
  byId('rules').textContent = `HotSpot ${start.hotspot} rules`;
  byId('options').textContent = start.options.join(' ');
  if (steps.length === 0) {
    byId('nothing').hidden = false;
    byId('viewer').hidden = true;
    return;
  }
  fill('creations', creations.map(creationLink));
  fill('left-out', [
    end.left_out > 0 && `${end.left_out.toLocaleString('en')} more were left out. `,
    end.mark_changes_left_out > 0 && `${end.mark_changes_left_out.toLocaleString('en')} mark changes were left out.`,
  ]);
  slider.max = String(steps.length);
  listen();
  window.dispatchEvent(new HashChangeEvent('hashchange'));
}

openViewer();

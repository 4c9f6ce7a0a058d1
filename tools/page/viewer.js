// The controls: which step is shown, with which picture and in which language, and the ways to get to another.
import { drawCode, lineAt } from './code.js';
import { drawCollecting } from './collecting.js';
import { addHandleToFlow, drawCreating } from './creating.js';
import { byId, centre, fill, link, make } from './dom.js';
import { drawLocking } from './locking.js';
import { drawObject } from './object.js';
import { FATES, isLaterLife, LOCKING, readRecording, STARTS } from './recording.js';
import { drawReferring } from './referring.js';
import { drawTimeline, laneOf, LANES, moveCursor, stepAt } from './timeline.js';
import { isChinese, learn, pick, say, translatePage } from './words.js';

/** @import { Recording, Step } from './recording.js' */

const PLAY_MILLISECONDS = 1400;
const CHIPS_AROUND = 60;

/** @type {Record<string, (recording: Recording, step: Step, picture: HTMLElement) => void>} */
const PICTURES = { creating: drawCreating, referring: drawReferring, locking: drawLocking, collecting: drawCollecting, summary: drawSummary };

const recording = readRecording(byId('events').textContent ?? '');
const slider = /** @type {HTMLInputElement} */ (byId('slider'));
// What the list on the left names.
const chapters = recording.steps.filter(({ line }) => STARTS.has(line.event) || ['gc', 'end'].includes(line.event) || line.creations > 0);
let position = 0;
let timer = 0;

/**
 * The picture that tells this step best.
 * @param {Step} step
 */
function pictureFor({ line }) {
  const { event } = line;
  if (line.lines) return 'summary';
  if (LOCKING.has(event)) return 'locking';
  if (event === 'move' && line.handle) return 'referring';
  if (event === 'gc' || FATES.has(event) || line.chunk) return 'collecting';
  const refers = ['handle', 'astore', 'literal', 'mirror'].includes(event) || line.target_address || line.completed;
  return refers ? 'referring' : 'creating';
}

/**
 * For a fold, and for the end.
 * @param {Recording} _
 * @param {Step} step
 * @param {HTMLElement} picture
 */
function drawSummary(_, { line }, picture) {
  picture.append(make('div', 'summary', make('h3', '', say(line.event === 'end' ? 'page:totals' : 'page:folded')),
    make('ul', '', ...(line.lines ?? []).map((text) => make('li', '', ...withCode(pick(text))))),
    line.event === 'fold' && make('p', 'faint', say('page:how-to-unfold'))));
}

/**
 * The catalogue's `new` and `this` are code. The user's own backquotes are not.
 * @param {string} sentence
 */
function withCode(sentence) {
  return sentence.split(/`(new|this)`/).map((text, i) => (i % 2 === 0 ? text : make('code', '', text)));
}

/** @param {Step} step */
function chapterLink({ line, creation, index }) {
  const entry = (/** @type {string} */ classes, /** @type {string} */ title, /** @type {string} */ detail) =>
    link(classes, index, make('b', '', title), detail && make('small', 'faint', detail));
  if (line.event === 'gc') return entry('gc', say(line.kind === 'young' ? 'page:young-gc' : 'page:full-gc'), '');
  if (line.event === 'fold') return entry('fold', say('page:more', { count: line.creations }), '');
  if (!creation) return entry('fold', say('page:end'), '');
  const number = line.origin ? lineAt(recording.listings[line.origin[0]], line.origin[1]) : -1;
  const path = creation.steps.find((step) => step.line.event === 'push')?.line.path;
  const how = say(path === 'fast' ? 'page:fast' : path === 'slow' ? 'page:slow' : 'page:failed');
  const button = entry('', `#${creation.number} ${creation.name}`, number < 0 ? how : say('page:line-and-path', { line: number, path: how }));
  button.id = `creation-${creation.number}`;
  button.title = line.class;
  return button;
}

/** @param {Step} step */
function drawStory(step) {
  const { creation, line } = step;
  const hadFocus = byId('life').contains(document.activeElement);
  fill('subject', [creation && make('b', '', `#${creation.number} ${creation.name}`), !line.lines && say(step.thread ? 'page:thread' : 'page:unnamed-thread', { name: step.thread })]);
  fill('event', [pick(line.label)]);
  fill('note', withCode(pick(line.note)));
  const life = creation?.steps ?? [];
  const at = life.indexOf(step);
  fill('life', life.slice(Math.max(0, at - CHIPS_AROUND), at + CHIPS_AROUND).map((other) => {
    const tense = other === step ? 'now' : other.index < step.index ? 'past' : '';
    const chip = link(`${tense} ${isLaterLife(other) ? 'later' : ''}`, other.index, pick(other.line.label));
    chip.dataset.event = other.line.event;
    if (other !== step) chip.tabIndex = -1;
    return chip;
  }));
  const now = byId('life').querySelector('.now');
  centre(byId('life'), now);
  if (hadFocus && now instanceof HTMLElement) now.focus({ preventScroll: true });

  const chapter = [step, creation?.steps[0], step.collection].find((each) => each && chapters.includes(each));
  const previous = byId('creations').querySelector('.now');
  const current = chapter ? byId('creations').children[chapters.indexOf(chapter)] : null;
  if (previous === current) return;
  previous?.classList.remove('now');
  current?.classList.add('now');
  centre(byId('creations'), current);
}

/** @param {string} name */
function showPicture(name) {
  const step = recording.steps[position];
  byId('viewer').dataset.picture = name;
  for (const tab of byId('tabs').querySelectorAll('button')) tab.setAttribute('aria-pressed', String(tab.dataset.picture === name));
  drawCode(recording, step);
  fill('picture', []);
  PICTURES[name](recording, step, byId('picture'));
}

/**
 * @param {number} index
 * @param {string} [picture]
 */
function show(index, picture) {
  position = Math.max(0, Math.min(index, recording.steps.length - 1));
  const step = recording.steps[position];
  slider.value = String(position + 1);
  byId('counter').textContent = `${position + 1} / ${recording.steps.length}`;
  drawStory(step);
  showPicture(picture ?? pictureFor(step));
  drawObject(recording, step);
  moveCursor(step);
}

function pause() {
  clearInterval(timer);
  timer = 0;
  byId('play').textContent = say('page:play');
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
  byId('play').textContent = say('page:pause');
  timer = window.setInterval(advance, PLAY_MILLISECONDS);
  return advance();
}

/** @param {number} direction */
function goToChapter(direction) {
  const starts = chapters.map((step) => step.index);
  go((direction > 0 ? starts.find((start) => start > position) : starts.findLast((start) => start < position)) ?? position);
}

/**
 * To the next thing in a lane of the timeline, and after the last to the first.
 * @param {string} lane
 */
function goAlong(lane) {
  const moments = recording.moments.filter((moment) => laneOf(moment) === lane);
  go((moments.find((moment) => moment.step > position) ?? moments[0])?.step ?? position);
}

// Everything, for a new language or a new width.
function redraw() {
  translatePage();
  byId('play').textContent = say(timer ? 'page:pause' : 'page:play');
  byId('rules').textContent = say(recording.start.handles ? 'page:rules-with-handles' : 'page:rules', { version: recording.start.hotspot });
  fill('creations', chapters.map(chapterLink));
  drawTimeline(recording);
  show(position, byId('viewer').dataset.picture);
}

function switchLanguage() {
  document.documentElement.lang = isChinese() ? 'en' : 'zh-CN';
  redraw();
}

/** @type {Map<string, () => void>} */
const KEYS = new Map([
  ['ArrowRight', () => go(position + 1)],
  ['ArrowLeft', () => go(position - 1)],
  [']', () => goToChapter(1)],
  ['[', () => goToChapter(-1)],
  ['Home', () => go(0)],
  ['End', () => go(Infinity)],
  [' ', togglePlay],
]);
Object.keys(PICTURES).slice(0, 4).forEach((name, i) => KEYS.set(String(i + 1), () => showPicture(name)));
for (const [lane, [, key]] of Object.entries(LANES)) KEYS.set(key, () => goAlong(lane));

function listen() {
  byId('back').onclick = () => go(position - 1);
  byId('forward').onclick = () => go(position + 1);
  byId('play').onclick = togglePlay;
  byId('language').onclick = switchLanguage;
  slider.oninput = () => go(Number(slider.value) - 1);
  document.onclick = ({ target, clientX }) => {
    if (!(target instanceof Element)) return;
    const control = target.closest('[data-step], [data-lane], button[data-picture]');
    const { step, lane, picture } = /** @type {HTMLElement | null} */ (control)?.dataset ?? {};
    if (step) go(Number(step));
    else if (lane) goAlong(lane);
    else if (picture) showPicture(picture);
    else if (target.closest('#timeline')) go(stepAt(recording, clientX));
  };
  document.onkeydown = (event) => {
    const action = KEYS.get(event.key);
    if (!action || event.ctrlKey || event.metaKey || (event.altKey && !'[]'.includes(event.key))) return;
    // Space presses the button that the keyboard has been taken to.
    if (event.key === ' ' && document.querySelector('button:focus-visible:not([data-step])')) return;
    event.preventDefault();
    action();
  };
  // trace.html#12 opens at step 12.
  window.onhashchange = () => go(linkedStep());
  window.onresize = redraw;
}

function linkedStep() {
  return (Math.trunc(Number(location.hash.slice(1))) || 1) - 1;
}

function openViewer() {
  const { start, steps } = recording;
  learn(start.words);
  if (start.handles) addHandleToFlow();
  fill('program', [start.program]);
  fill('options', [start.options.join(' ')]);
  slider.max = String(steps.length);
  // The main class is initialised first, but the story starts with the first object.
  position = location.hash ? linkedStep() : chapters[0].index;
  listen();
  redraw();
}

openViewer();

// The picture of how references reach objects: the frame, the handle pool if there is one, the instances, and the klass
// with its Class object.
import { connect, make, placeholder, sizeText } from './dom.js';
import { PART_TONES } from './object.js';
import { pick, say } from './words.js';

/** @import { Child, Connection } from './dom.js' */
/** @import { Contents, Recording, Shape, Step, Value } from './recording.js' */

const MOST_SLOTS = 5;
const MOST_FIELDS = 3;
const MOST_OTHERS = 2;

/**
 * @param {string} classes
 * @param {string} title
 * @param {string | undefined} address
 * @param {...Child} rows
 */
export function card(classes, title, address, ...rows) {
  return make('div', `card ${classes}`, make('header', '', make('b', '', title), address && make('span', 'faint', address)), ...rows);
}

/**
 * @param {string} classes
 * @param {string} name
 * @param {...Child} value
 */
export function cardRow(classes, name, ...value) {
  return make('div', `cell ${classes}`, make('b', '', name), make('span', '', ...value));
}

/**
 * @param {string} name
 * @param {string} label
 * @param {Child[]} cards
 */
function zone(name, label, cards) {
  return make('div', `zone ${name}`, make('h3', '', say(label)), ...cards);
}

/**
 * The most telling few, in their own order.
 * @template T
 * @param {T[]} items
 * @param {number} most
 * @param {(item: T) => number} weight
 */
function chosen(items, most, weight) {
  const kept = new Set(items.toSorted((a, b) => weight(b) - weight(a)).slice(0, most));
  return items.filter((item) => kept.has(item));
}

// What has been drawn so far, and the arrows between it.
class Sketch {
  /** @type {Record<'frame' | 'pool' | 'heap' | 'classes', Child[]>} */
  zones = { frame: [], pool: [], heap: [], classes: [] };
  /** @type {Map<string | undefined, Element | undefined>} Where a reference to each instance ends: its card, or its handle's. */
  entrances = new Map();
  /** @type {Connection[]} */
  arrows = [];
  /** @type {[row: Element, inFrame: boolean, value: Value, lit: boolean][]} */
  references = [];

  /**
   * @param {HTMLElement} instance
   * @param {{address?: string, handle?: string}} value
   * @param {Child[]} [words] the handle's two, if they are drawn
   */
  addInstance(instance, { address, handle }, words = []) {
    this.zones.heap.push(instance);
    const entrance = handle ? card('amber', say('page:handle'), handle, ...words) : instance;
    this.entrances.set(address, entrance.children[0]);
    if (!handle) return;
    this.zones.pool.push(entrance);
    this.arrows.push([entrance.children[words.length > 0 ? 1 : 0], 'right', instance.children[0], 'left', words.length > 0 && entrance.querySelector('.fresh') !== null]);
  }
}

/**
 * @param {Sketch} sketch
 * @param {Step} step
 * @param {Contents} contents
 * @param {Shape} shape
 */
function addSubject(sketch, { line, creation }, contents, shape) {
  const isFresh = (/** @type {number} */ i) => contents.fresh?.includes(i) ?? false;
  const indices = [...shape.parts.keys()];
  const fields = indices.filter((i) => shape.parts[i].kind === 'field');
  const shown = chosen(fields, MOST_FIELDS, (i) => 2 * Number(isFresh(i)) + Number(i in contents.targets));
  // With compact headers the mark word is what names the klass.
  const header = Math.max(0, shape.parts.findIndex((part) => part.kind === 'klass'));
  const rows = [header, ...shown].map((i) => {
    const value = i === header ? shape.name : pick(contents.values[i] ?? '');
    const row = cardRow(`${PART_TONES[shape.parts[i].kind]} ${isFresh(i) ? 'fresh' : ''}`, pick(shape.parts[i].name), value);
    if (contents.targets[i]) sketch.references.push([row, false, contents.targets[i], isFresh(i)]);
    return row;
  });
  const hasMore = shown.length < fields.length || shape.parts.at(-1)?.kind === 'rest';
  const title = `${shape.name} #${creation?.number}`;
  const moved = line.event === 'move';
  if (moved) sketch.zones.heap.push(card('ghost grey', say('page:was-here'), line.from));
  const words = [
    cardRow(`green ${moved || line.event === 'handle' ? 'fresh' : ''}`, say('page:instance'), moved && make('s', '', line.from), contents.address),
    cardRow(`blue ${line.event === 'handle' ? 'fresh' : ''}`, 'Klass', shape.klass),
  ];
  sketch.addInstance(card('subject', title, contents.address, ...rows, hasMore && cardRow('grey', '…')), contents, words);

  const klass = addKlass(sketch, shape.name, shape.klass, shape.mirror, false);
  if (contents.handle) sketch.arrows.push([words[1], 'left', klass.children[0], 'left', line.event === 'handle']);
  else sketch.arrows.push([rows[0], 'left', klass.children[0], 'right']);
}

/**
 * @param {Sketch} sketch
 * @param {string} name
 * @param {string | undefined} address
 * @param {string | undefined} mirror the address of its Class object
 * @param {boolean} isNew
 */
function addKlass(sketch, name, address, mirror, isNew) {
  const row = cardRow('rose', say('page:mirror'), mirror ?? say('page:not-made'));
  const klass = card('blue', `Klass ${name}`, address, row);
  sketch.zones.classes.push(klass);
  if (!mirror) return klass;
  const mirrorCard = card(`rose last ${isNew ? 'new' : ''}`, `${name}.class`, mirror, cardRow('grey', say('page:statics')));
  sketch.zones.heap.push(mirrorCard);
  sketch.arrows.push([row, 'right', mirrorCard.children[0], 'left', isNew]);
  return klass;
}

/**
 * @param {Sketch} sketch
 * @param {Step} step
 */
function addFrame(sketch, { line, frame }) {
  const subject = line.event === 'literal' ? line.address : line.object?.address;
  if (!frame) {
    // A collection sees every reference there is, and no frame is its own.
    if (!line.object) return;
    const { address, handle } = line.object;
    const rewritten = line.event === 'move' && !handle;
    const row = cardRow(rewritten ? 'green fresh' : 'grey', '', rewritten && make('s', '', line.from), handle ?? address);
    const fate = line.event === 'move' && make('p', 'faint', say(rewritten ? 'page:all-rewritten' : 'page:none-rewritten'));
    sketch.zones.frame.push(card('grey', say('page:every-reference'), undefined, row), fate);
    sketch.references.push([row, true, { text: '', address }, rewritten]);
    return;
  }
  const draw = (/** @type {string} */ label, /** @type {Value[]} */ values, /** @type {number} */ most, /** @type {(value: Value) => boolean} */ isFresh) => {
    const slots = chosen(values, most, (value) => 2 * Number(value.address === subject) + Number(Boolean(value.address)));
    const rows = slots.map((value) => {
      const row = cardRow(`${value.address ? 'green' : 'grey'} ${isFresh(value) ? 'fresh' : ''}`, value.name ?? '', value.handle ?? value.address ?? value.text);
      row.title = value.text;
      if (value.address) sketch.references.push([row, true, value, isFresh(value)]);
      return row;
    });
    if (rows.length > 0) sketch.zones.frame.push(card('grey', say(label), undefined, ...rows, slots.length < values.length && cardRow('grey', '…')));
  };
  const pushes = ['push', 'dup', 'literal'].includes(line.event);
  const stack = frame.stack.toReversed();
  draw('page:stack', stack, 2, (value) => pushes && value === stack[0]);
  draw('page:locals', frame.locals, MOST_SLOTS - Math.min(stack.length, 2),
    (value) => line.event === 'astore' && value.name === (line.name || String(line.slot)));
}

/**
 * The objects that the drawn references point to, and the arrows to them.
 * @param {Sketch} sketch
 * @param {Step} step
 */
function addTargets(sketch, { line }) {
  let others = 0;
  for (const [row, inFrame, value, lit] of sketch.references.toSorted((a, b) => Number(b[3]) - Number(a[3]) || Number(a[1]) - Number(b[1]))) {
    if (!sketch.entrances.has(value.address) && others++ < MOST_OTHERS) {
      const array = line.made?.[0]?.address === value.address && line.made[1];
      const other = card(`green ${array ? 'new' : ''}`, value.text.replace(/ @0x\w+$/, ''), value.address);
      sketch.addInstance(other, value);
      if (array) {
        const bytes = card('green new', `${array.class} · ${sizeText(array.size)}`, array.address);
        sketch.zones.heap.push(bytes);
        if (!value.handle) sketch.arrows.push([other, 'right', bytes, 'right', true]);
      }
    }
    const entrance = sketch.entrances.get(value.address);
    if (inFrame) sketch.arrows.push([row, 'right', entrance, 'left', lit]);
    else sketch.arrows.push([row, value.handle ? 'left' : 'right', entrance, 'right', lit]);
  }
}

/**
 * @param {Recording} recording
 * @param {Step} step
 * @param {HTMLElement} picture
 */
export function drawReferring({ start }, step, picture) {
  const { line, shape } = step;
  const sketch = new Sketch();
  if (line.object && shape) addSubject(sketch, step, line.object, shape);
  if (line.event === 'mirror') addKlass(sketch, line.subject ?? '', undefined, line.address, true);
  addFrame(sketch, step);
  addTargets(sketch, step);
  const { frame, pool, heap, classes } = sketch.zones;
  if (heap.length === 0) return picture.append(placeholder(say('page:nothing-refers')));
  const drawing = make('div', `referring ${start.handles ? 'with-handles' : ''}`,
    zone('frame', step.frame ? 'page:frame' : 'page:references', frame), start.handles && zone('pool', 'page:pool', pool),
    zone('heap', start.handles ? 'page:instances' : 'page:heap', heap), zone('classes', 'page:method-area', classes));
  picture.append(drawing);
  return connect(drawing, sketch.arrows);
}

// The panels for the object's bytes and for the bits of its mark word.
import { byId, centre, fill, make, placeholder, sizeText } from './dom.js';
import { latestOf } from './recording.js';
import { pick, say } from './words.js';

/** @import { Contents, MarkLayout, Part, Recording, Step } from './recording.js' */

/** @type {Record<string, string>} */
export const PART_TONES = { mark: 'violet', klass: 'blue', length: 'teal', field: 'green', padding: 'grey', contended: 'amber', rest: 'grey' };

/** @type {Record<string, [label: string, tone: string]>} Which bits they are, the trace says. */
const BIT_FIELDS = {
  unused: ['page:bits-unused', 'grey'],
  klass: ['page:bits-klass', 'blue'],
  hash: ['page:bits-hash', 'teal'],
  thread: ['page:bits-thread', 'blue'],
  epoch: ['page:bits-epoch', 'teal'],
  age: ['page:bits-age', 'amber'],
  biased: ['page:bits-biased', 'rose'],
  'self-forwarded': ['page:bits-self-forwarded', 'rose'],
  'lock-record': ['page:bits-lock-record', 'blue'],
  monitor: ['page:bits-monitor', 'blue'],
  tag: ['page:bits-tag', 'violet'],
};

/** @param {Contents | undefined} contents */
export function markOf(contents) {
  if (!contents?.state) return undefined;
  const littleEndian = contents.bytes.slice(0, 16).match(/../g) ?? [];
  return BigInt(`0x${[...littleEndian].reverse().join('')}`);
}

/** @param {bigint} mark */
export function markText(mark) {
  return `0x${mark.toString(16).padStart(16, '0')}`;
}

/**
 * The mark's upper and lower half. A field that lies in both is named where more of it is.
 * @param {MarkLayout} layout
 * @param {bigint} mark
 * @param {bigint} changed
 */
function drawHalves({ fields }, mark, changed) {
  const halves = [make('div', 'word'), make('div', 'word')];
  let above = 64;
  for (const [name, width] of fields) {
    const [label, tone] = BIT_FIELDS[name];
    halves.forEach((half, i) => {
      const [high, low] = [Math.min(above, 64 - 32 * i), Math.max(above - width, 32 - 32 * i)];
      if (high <= low) return;
      const cells = Array.from({ length: high - low }, (_, n) => {
        const bit = BigInt(high - 1 - n);
        return make('i', `b${(mark >> bit) & 1n} ${(changed >> bit) & 1n ? 'changed' : ''}`, String((mark >> bit) & 1n));
      });
      const isNamed = name === 'unused' ? high - low > 4 : high - low > 6 || 2 * (high - low) >= width;
      const field = make('div', `${tone} ${name}`, make('div', 'bits', ...cells), make('small', '', isNamed && make('span', '', say(label))));
      field.style.flexGrow = String(high - low);
      half.append(field);
    });
    above -= width;
  }
  return halves;
}

/**
 * @param {Recording} recording
 * @param {Step} step
 */
function drawMark({ start }, step) {
  const contents = step.line.object;
  const mark = markOf(contents);
  fill('mark-value', [mark !== undefined && markText(mark)]);
  if (mark === undefined || !contents?.state) {
    const isComing = step.creation?.steps.some((later) => later.index > step.index && later.line.event === 'mark');
    return fill('mark', [placeholder(say(isComing ? 'page:not-written' : 'page:no-object'))]);
  }
  const before = step.line.event === 'mark-change' ? BigInt(step.line.from)
    : markOf(latestOf(step, (earlier) => earlier !== step && earlier.line.object)?.line.object);
  return fill('mark', [...drawHalves(start.marks[contents.state], mark, mark ^ (before ?? mark)),
    make('p', 'mono', pick(contents.values[0] ?? ''))]);
}

/**
 * @param {Part} part
 * @param {number} index
 * @param {Contents | undefined} contents nothing while the object has no memory
 */
function drawPart(part, index, contents) {
  const value = contents ? contents.values[index] : null;
  const isElided = part.kind === 'rest' || part.kind === 'contended';
  const cells = Array.from({ length: isElided ? 1 : part.size }, (_, i) => {
    const at = 2 * (part.offset + i);
    const cell = make('i', '', isElided ? '…' : (contents?.bytes.slice(at, at + 2) ?? '··'));
    cell.style.animationDelay = `${i * 35}ms`;
    return cell;
  });
  return make('div', `part ${PART_TONES[part.kind]} ${value === null ? 'unwritten' : ''} ${contents?.fresh?.includes(index) ? 'fresh' : ''}`,
    make('span', 'faint number', `+${part.offset}`),
    make('span', 'bytes', ...cells),
    make('span', 'meaning', make('b', '', pick(part.name)), part.kind !== 'mark' && value && ` ${part.kind === 'field' ? '= ' : ''}${pick(value)}`));
}

/**
 * @param {Recording} recording
 * @param {Step} step
 */
export function drawObject(recording, step) {
  const { object: contents, event } = step.line;
  // Before it has memory, the shape that it will turn out to have is drawn empty.
  const shape = step.shape ?? step.creation?.steps.find((later) => later.index > step.index && later.line.event === 'zero')?.shape;
  fill('address', [contents && shape && `${contents.address} · ${sizeText(shape.size)}`]);
  const absent = event === 'death' ? 'page:dead' : event === 'reference' ? 'page:being-judged' : 'page:no-object';
  fill('object', shape ? shape.parts.map((part, index) => drawPart(part, index, contents)) : [placeholder(say(absent))]);
  drawMark(recording, step);
  centre(byId('object'), byId('object').querySelector('.fresh') ?? byId('object').firstElementChild);
}

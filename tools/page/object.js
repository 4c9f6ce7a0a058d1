// The panels for the object's bytes and for the bits of its mark word.
import { byId, fill, make, placeholder, sizeText } from './dom.js';

/** @import { Contents, Part, Step } from './recording.js' */

/** @type {Record<string, string>} */
const TONES = { mark: 'violet', klass: 'blue', length: 'teal', field: 'green', padding: 'grey', rest: 'grey' };

/** @typedef {[name: string, bits: number, tone: string]} BitField */

/** @type {BitField[]} */
const LOW_BITS = [['', 1, 'grey'], ['age', 4, 'amber'], ['bias', 1, 'rose'], ['lock', 2, 'violet']];

/**
 * @param {bigint} mark
 * @returns {BitField[][]} its upper and lower half, each from the highest bit down
 */
function bitFields(mark) {
  if ((mark & 7n) === 1n) return [[['unused', 25, 'grey'], ['hash…', 7, 'teal']], [['identity hash', 24, 'teal'], ...LOW_BITS]];
  if ((mark & 7n) === 5n) return [[['thread…', 32, 'blue']], [['thread', 22, 'blue'], ['epoch', 2, 'teal'], ...LOW_BITS]];
  const pointer = (mark & 3n) === 0n ? 'lock record' : 'monitor';
  return [[[`${pointer}…`, 32, 'blue']], [[`address of the ${pointer}`, 30, 'blue'], ['lock', 2, 'violet']]];
}

/** @param {Contents | undefined} contents */
function markOf(contents) {
  if (!contents || contents.values[0] === null) return undefined;
  const littleEndian = contents.bytes.slice(0, 16).match(/../g) ?? [];
  return BigInt(`0x${[...littleEndian].reverse().join('')}`);
}

/** @param {Step} step */
export function drawMark(step) {
  const mark = markOf(step.line.object);
  byId('mark-value').textContent = mark === undefined ? '' : `0x${mark.toString(16).padStart(16, '0')}`;
  if (mark === undefined) return fill('mark', [placeholder(step.line.event === 'death' ? 'gone' : 'not written yet')]);
  const before = step.creation?.steps.findLast((earlier) => earlier.index < step.index);
  const changed = mark ^ (markOf(before?.line.object) ?? mark);
  let bit = 64n;
  const drawField = (/** @type {BitField} */ [name, width, tone]) => {
    const cells = Array.from({ length: width }, () => {
      bit -= 1n;
      const value = String((mark >> bit) & 1n);
      return make('i', `b${value} ${(changed >> bit) & 1n ? 'changed' : ''}`, value);
    });
    const field = make('div', tone, make('div', 'bits', ...cells), make('small', '', name));
    field.style.flexGrow = String(width);
    return field;
  };
  const halves = bitFields(mark).map((half) => make('div', 'word', ...half.map(drawField)));
  return fill('mark', [...halves, make('p', 'mono', step.line.object?.values[0])]);
}

/**
 * @param {Part} part
 * @param {number} index
 * @param {Contents | undefined} contents nothing while the object has no memory
 */
function drawPart(part, index, contents) {
  const value = contents ? contents.values[index] : null;
  const cells = Array.from({ length: part.kind === 'rest' ? 1 : part.size }, (_, i) => {
    const at = 2 * (part.offset + i);
    const cell = make('i', '', part.kind === 'rest' ? '…' : (contents?.bytes.slice(at, at + 2) ?? '··'));
    cell.style.animationDelay = `${i * 35}ms`;
    return cell;
  });
  return make('div', `part ${TONES[part.kind]} ${value === null ? 'unwritten' : ''} ${contents?.fresh?.includes(index) ? 'fresh' : ''}`,
    make('span', 'faint number', `+${part.offset}`),
    make('span', 'bytes', ...cells),
    make('span', 'meaning', make('b', '', part.name), part.kind !== 'mark' && value && ` ${part.kind === 'field' ? '= ' : ''}${value}`));
}

/** @param {Step} step */
export function drawObject(step) {
  const contents = step.line.object;
  // Before it has memory, the shape that it will turn out to have is drawn empty.
  const shape = step.shape ?? step.creation?.steps.find((later) => later.shape)?.shape;
  const isDead = step.line.event === 'death';
  byId('address').textContent = contents && shape ? `${contents.address} · ${sizeText(shape.size)}` : '';
  if (!shape || isDead) {
    fill('object', [placeholder(isDead ? 'dead: its memory is free again' : 'no object')]);
    return;
  }
  fill('object', shape.layout.map((part, index) => drawPart(part, index, contents)));
}

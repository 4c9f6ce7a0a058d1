// The panels for source, bytecode, operand stack and locals.
import { byId, centre, fill, make, placeholder } from './dom.js';
import { LATER_LIFE } from './recording.js';

/** @import { Listing, Place, Recording, Step } from './recording.js' */

// A method may have tens of thousands of bytecodes.
const ROWS_AROUND = 100;

/**
 * @param {string} id
 * @param {[label: number, text: string][]} rows
 * @param {number} current the label of the row to light
 */
function drawListing(id, rows, current) {
  const at = rows.findIndex(([label]) => label === current);
  const near = rows.slice(Math.max(0, at - ROWS_AROUND), at + ROWS_AROUND);
  fill(id, near.map(([label, text]) =>
    make('div', label === current ? 'now' : '', make('span', 'faint', String(label)), make('span', '', text))));
  byId(id).hidden = rows.length === 0;
  centre(byId(id), byId(id).querySelector('.now'));
}

/**
 * @param {Listing} listing
 * @param {number} bci
 */
function drawSource(listing, bci) {
  const indent = Math.min(...listing.source.filter((text) => text.trim()).map((text) => text.search(/\S/)));
  const line = listing.code.find(([at]) => at === bci)?.[1] ?? -1;
  drawListing('source', listing.source.map((text, i) => [listing.first_line + i, text.slice(indent)]), line);
}

/**
 * @param {Recording} recording
 * @param {Step} step
 */
export function drawCode({ listings }, step) {
  const place = step.line.place;
  byId('source').hidden = byId('bytecode').hidden = !place;
  byId('method').textContent = place ? listings[place[0]].method : '';
  if (!place) return;
  const listing = listings[place[0]];
  drawListing('bytecode', listing.code.map(([bci, , text]) => [bci, text]), place[1]);
  // Inside the library, the line to show is the user's that led there.
  const origin = LATER_LIFE.has(step.line.event) ? undefined : step.creation?.origin;
  const [withSource, bci] = listing.source.length === 0 && origin ? origin : place;
  drawSource(listings[withSource], bci);
}

/**
 * @param {Step} step
 * @param {string} value such as "uninitialized Point #1"
 * @param {string} [name]
 */
function drawValue(step, value, name) {
  const bare = value.replace(/^uninitialized /, '');
  const isSubject = bare.split(' ')[1] === `#${step.creation?.number}`;
  return make('div', `value ${isSubject ? 'subject' : ''} ${bare === value ? '' : 'raw'}`,
    name && make('b', '', name), make('span', '', bare), bare !== value && make('small', '', 'uninitialized'));
}

/** @param {Step} step */
export function drawFrame(step) {
  const frame = LATER_LIFE.has(step.line.event) ? undefined : step.frame;
  const absent = frame ? 'empty' : 'shown during a creation';
  const stack = frame?.stack.map((value) => drawValue(step, value)).reverse() ?? [];
  const locals = frame?.locals.map(({ slot, name, value }) => drawValue(step, value, name || String(slot))) ?? [];
  fill('stack', stack.length > 0 ? stack : [placeholder(absent)]);
  fill('locals', locals.length > 0 ? locals : [placeholder(absent)]);
}

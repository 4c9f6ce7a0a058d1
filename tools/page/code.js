// The panels for source, bytecode, operand stack and locals.
import { byId, centre, fill, make, placeholder } from './dom.js';
import { isLaterLife } from './recording.js';
import { say } from './words.js';

/** @import { Listing, Recording, Step, Value } from './recording.js' */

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
}

/**
 * @param {Listing} listing
 * @param {number} bci
 */
export function lineAt(listing, bci) {
  return listing.code.find(([at]) => at === bci)?.[1] ?? -1;
}

/**
 * @param {Listing} listing
 * @param {number} bci
 */
function drawSource(listing, bci) {
  const indent = listing.source.reduce((least, text) => (text.trim() ? Math.min(least, text.search(/\S/)) : least), Infinity);
  drawListing('source', listing.source.map((text, i) => [listing.first_line + i, text.slice(indent)]), lineAt(listing, bci));
}

/**
 * @param {Step} step
 * @param {Value} value
 */
function drawValue(step, { text, name, uninitialized, address }) {
  const isSubject = address && address === step.line.object?.address;
  return make('div', `value ${isSubject ? 'subject' : ''} ${uninitialized ? 'raw' : ''}`,
    name && make('b', '', name), make('span', '', text), uninitialized && make('small', '', say('page:uninitialized')));
}

/** @param {Step} step */
function drawFrame(step) {
  byId('frame').hidden = !step.frame;
  const draw = (/** @type {Value[]} */ values) =>
    (values.length > 0 ? values.map((value) => drawValue(step, value)) : [placeholder(say('page:empty'))]);
  fill('stack', draw(step.frame?.stack.toReversed() ?? []));
  fill('locals', draw(step.frame?.locals ?? []));
}

/**
 * @param {Recording} recording
 * @param {Step} step
 */
export function drawCode({ listings }, step) {
  const place = step.line.place;
  drawFrame(step);
  byId('source').hidden = byId('bytecode').hidden = !place;
  byId('no-code').hidden = Boolean(place);
  fill('method', [place && listings[place[0]].method]);
  if (!place) return;
  const listing = listings[place[0]];
  drawListing('bytecode', listing.code.map(([bci, , text]) => [bci, text]), place[1]);
  // Inside the library, the line to show is the user's that led there.
  const origin = isLaterLife(step) ? undefined : step.line.origin;
  const [withSource, bci] = listing.source.length === 0 && origin ? origin : place;
  drawSource(listings[withSource], bci);
  for (const id of ['source', 'bytecode']) centre(byId(id), byId(id).querySelector('.now'));
}

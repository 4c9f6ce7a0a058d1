// Reads the recorded lines. One leaves out what has not changed, so each step is given the latest of everything.

/** @import { Text } from './words.js' */

/**
 * @typedef {[listing: number, bci: number]} Place
 * @typedef {[bottom: string, top: string, end: string]} Bounds
 * @typedef {Record<'eden' | 'from' | 'to' | 'old' | 'tlab', Bounds> & {old_used: number, handles?: Bounds, handles_used?: number}} Heap
 * @typedef {[address: string, size: number, isFiller: boolean]} Gap
 * @typedef {{text: string, name?: string, uninitialized?: boolean, address?: string, handle?: string}} Value
 * @typedef {{stack: Value[], locals: Value[]}} Frame
 * @typedef {{kind: string, name: Text, offset: number, size: number}} Part
 * @typedef {{name: string, size: number, klass: string, mirror?: string, parts: Part[]}} Shape
 * @typedef {{method: string, first_line: number, source: string[], code: [number, number, string][]}} Listing
 * @typedef {{tag: string, fields: [name: string, width: number][]}} MarkLayout
 *
 * @typedef {object} Contents An object's bytes, with a value for each part of its shape: null until it is written.
 * @property {string} address
 * @property {string} [handle]
 * @property {string} bytes
 * @property {(Text | null)[]} values
 * @property {Record<string, Value>} targets what its references point to, by part
 * @property {number[]} [fresh] the parts just written
 * @property {string} [state] of its mark
 *
 * @typedef {object} Common
 * @property {string} event
 * @property {Text} label
 * @property {Text} note
 * @property {Text[]} [lines] of a fold, or of the end
 * @property {number} [creation]
 * @property {string} [subject] the simple name of the object's class
 * @property {Place} [place]
 * @property {Place} [origin]
 * @property {Contents} [object]
 *
 * @typedef {Common & Record<string, any>} Line It has the event's own fields too, which docs/trace.md lists.
 *
 * @typedef {object} Creation
 * @property {number} number
 * @property {string} name
 * @property {Step[]} steps those that are shown: a folded creation has only some of its later life
 *
 * @typedef {object} Step
 * @property {number} index
 * @property {number} moment
 * @property {Line} line
 * @property {string} thread
 * @property {Heap} heap
 * @property {Gap[]} gaps
 * @property {Frame | null} frame
 * @property {Shape} [shape]
 * @property {Creation} [creation]
 * @property {Step} [collection] the `gc` step that this is, or that it tells a result of
 *
 * @typedef {object} Moment A step, the program's output, or a tick: something folded that the timeline still shows.
 * @property {Line} line
 * @property {number} step the index of this step, or of the next
 * @property {number} eden bytes in use
 * @property {number} old
 *
 * @typedef {object} Start
 * @property {string} program
 * @property {number} hotspot
 * @property {string[]} options
 * @property {boolean} handles
 * @property {boolean} compact
 * @property {Record<string, MarkLayout>} marks by state
 * @property {Heap} heap
 * @property {Record<string, [string, string, string]>} words
 *
 * @typedef {object} Recording
 * @property {Start} start
 * @property {Listing[]} listings
 * @property {Step[]} steps the last is the end
 * @property {Moment[]} moments
 */

export const STARTS = new Set(['new', 'newarray', 'anewarray', 'multianewarray', 'create']);
export const LOCKING = new Set(['mark-change', 'lock']);
export const FATES = new Set(['move', 'death', 'reference']);

/** @param {Step} step */
export function isLaterLife({ line }) {
  return LOCKING.has(line.event) || FATES.has(line.event);
}

/**
 * @param {string} text one JSON object a line
 * @returns {Recording}
 */
export function readRecording(text) {
  const lines = text.trim().split('\n').map((line) => JSON.parse(line));
  /** @type {Recording} */
  const recording = { start: lines.shift(), listings: [], steps: [], moments: [] };
  /** @type {Map<number, Creation>} */
  const creations = new Map();
  const latest = { thread: '', heap: recording.start.heap, gaps: [], frame: null, shape: undefined };
  let [eden, old] = [0, latest.heap.old_used];
  let collection;
  for (const line of lines) {
    if (line.event === 'listing') {
      recording.listings.push(line);
      continue;
    }
    if (line.event === 'tick') [eden, old] = [line.eden, line.old];
    if (line.heap) [eden, old] = [Number(line.heap.eden[1]) - Number(line.heap.eden[0]), line.heap.old_used];
    recording.moments.push({ line, step: recording.steps.length, eden, old });
    if (line.event === 'tick' || line.event === 'output') continue;

    for (const key of Object.keys(latest)) if (key in line) Object.assign(latest, { [key]: line[key] });
    if (line.creation && !creations.has(line.creation)) {
      creations.set(line.creation, { number: line.creation, name: line.subject, steps: [] });
    }
    /** @type {Step} */
    const step = {
      ...latest,
      index: recording.steps.length,
      moment: recording.moments.length - 1,
      line,
      creation: creations.get(line.creation),
    };
    if (!line.object) step.shape = undefined;
    if (line.lines) step.frame = null;
    if (line.event === 'gc') collection = step;
    if (line.event === 'gc' || FATES.has(line.event)) step.collection = collection;
    recording.steps.push(step);
    step.creation?.steps.push(step);
  }
  return recording;
}

/**
 * The last of this object's steps, up to this one, that passes the test.
 * @param {Step} step
 * @param {(earlier: Step) => unknown} test
 */
export function latestOf(step, test) {
  return (step.creation?.steps ?? [step]).findLast((earlier) => earlier.index <= step.index && test(earlier));
}

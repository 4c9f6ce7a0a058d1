// Reads the recorded events. A line leaves out what has not changed, so each step is given the latest of everything.

/**
 * @typedef {[listing: number, bci: number]} Place
 * @typedef {[bottom: string, top: string, end: string]} Bounds
 * @typedef {Record<'eden' | 'from' | 'to' | 'old' | 'tlab', Bounds>} Heap
 * @typedef {{kind: string, name: string, offset: number, size: number}} Part
 * @typedef {{class: string, size: number, layout: Part[]}} Shape
 * @typedef {{address: string, bytes: string, values: (string | null)[], fresh?: number[]} & Partial<Shape>} Contents
 * @typedef {{stack: string[], locals: {slot: number, name: string, value: string}[]}} Frame
 * @typedef {{method: string, file: string, first_line: number, source: string[], code: [number, number, string][]}} Listing
 *
 * @typedef {object} Recorded The fields of a step's line that the page reads.
 * @property {string} event
 * @property {string} thread
 * @property {string} note
 * @property {number} [creation]
 * @property {string} [class]
 * @property {boolean} [fits]
 * @property {string} [path]
 * @property {Place} [place]
 * @property {Place} [origin]
 * @property {Heap} [heap]
 * @property {Contents} [object]
 *
 * @typedef {object} Creation
 * @property {number} number
 * @property {string} className
 * @property {Place} [origin]
 * @property {Step[]} steps
 *
 * @typedef {object} Step
 * @property {number} index
 * @property {Recorded} line
 * @property {Heap} heap
 * @property {Creation} [creation]
 * @property {Frame} [frame]
 * @property {Shape} [shape]
 *
 * @typedef {object} Recording
 * @property {{program: string, hotspot: number, options: string[]}} start
 * @property {{left_out: number, mark_changes_left_out: number}} end
 * @property {Listing[]} listings
 * @property {Creation[]} creations
 * @property {Step[]} steps
 */

export const LATER_LIFE = new Set(['gc', 'mark-change', 'move', 'death']);

/**
 * @param {string} text one JSON object a line
 * @returns {Recording}
 */
export function readRecording(text) {
  const lines = text.trim().split('\n').map((line) => JSON.parse(line));
  /** @type {Recording} */
  const recording = { start: lines.shift(), end: lines.pop(), listings: [], creations: [], steps: [] };
  /** @type {Map<number, Creation>} */
  const creations = new Map();
  let heap;
  for (const line of lines) {
    if (line.event === 'listing') {
      recording.listings.push(line);
      continue;
    }
    heap = line.heap ?? heap;
    if (!line.creation && line.event !== 'gc') continue; // a class that no traced creation asked for
    if (line.creation && !creations.has(line.creation)) {
      creations.set(line.creation, { number: line.creation, className: line.class, origin: line.origin, steps: [] });
    }
    const creation = creations.get(line.creation);
    const before = creation?.steps.at(-1);
    const step = {
      index: recording.steps.length,
      line,
      heap,
      creation,
      frame: line.stack ? line : before?.frame,
      shape: line.object?.layout ? line.object : before?.shape,
    };
    recording.steps.push(step);
    creation?.steps.push(step);
  }
  recording.creations = [...creations.values()];
  return recording;
}

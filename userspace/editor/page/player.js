// SPDX-License-Identifier: GPL-2.0-only
// The playhead, and the frames that the server has simulated around it.
import { call, coalesced, GONE, hasStatus } from './api.js';
import { clamp } from './dom.js';
import { msToTicks } from './time.js';

const FRAME_TICKS = 32;
const CHUNK_FRAMES = 128;
const CHUNK_TICKS = FRAME_TICKS * CHUNK_FRAMES;
const MAX_CHUNKS = 8;

/** Sends "time" when the playhead moves, starts or stops, and "frame" when `frame` changes. */
export class Player extends EventTarget {
  constructor() {
    super();
    /** @type {Program | null} */
    this.program = null;
    /** The request that gave the program, for when the server has dropped its preview. */
    this.request = {};
    this.time = 0;
    /** Overrides the program's length while a drawing is edited. */
    this.fixedLength = 0;
    this.isPlaying = false;
    /** @type {{frames: Frames, index: number} | null} */
    this.frame = null;
    /** @type {Map<number, Frames | null>} */
    this.chunks = new Map();
    this.animation = 0;
    this.fetchInstant = coalesced(async () => {
      const frames = await this.frames(Math.floor(this.time), 1, 1);
      if (frames && !this.isPlaying) this.show(frames, 0);
    });
  }

  get length() { return this.fixedLength || (this.program?.length ?? 0); }

  /**
   * @param {Program | null} program
   * @param {object} request
   */
  setProgram(program, request) {
    this.program = program;
    this.request = request;
    this.chunks = new Map();
    this.frame = null;
    this.seek(this.time > this.length ? 0 : this.time);
  }

  /**
   * Resolves to null if there is no program, or another one by then, or the server cannot answer.
   * @param {number} from
   * @param {number} step
   * @param {number} count
   */
  async frames(from, step, count) {
    const { program, request } = this;
    if (!program) return null;
    const ask = () => call('frames', { id: program.id, from, step, count });
    const frames = await ask().catch(async (error) => {
      if (!hasStatus(error, GONE) || program !== this.program) return null;
      program.id = (await call('preview', request)).program?.id ?? program.id;
      return ask();
    }).catch(() => null);
    return program === this.program ? frames : null;
  }

  /** @param {number} time */
  seek(time) {
    this.time = clamp(time, 0, this.length);
    this.dispatchEvent(new Event('time'));
    if (this.isPlaying) this.showFromChunk();
    else this.fetchInstant();
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    this.isPlaying = isPlaying;
    cancelAnimationFrame(this.animation);
    let last = performance.now();
    const advance = () => {
      const now = performance.now();
      const time = this.time + msToTicks(Math.min(now - last, 250));
      last = now;
      const start = this.loopStart();
      if (this.program)
        this.seek(time < this.length ? time : start + (time - start) % (this.length - start));
      this.animation = requestAnimationFrame(advance);
    };
    if (isPlaying) this.animation = requestAnimationFrame(advance);
    this.seek(this.time);
  }

  loopStart() { return this.fixedLength ? 0 : this.program?.loop_start ?? 0; }

  showFromChunk() {
    const number = Math.floor(this.time / CHUNK_TICKS);
    const frames = this.chunk(number);
    const isLast = (number + 1) * CHUNK_TICKS >= this.length;
    this.chunk(isLast ? Math.floor(this.loopStart() / CHUNK_TICKS) : number + 1);
    if (frames) this.show(frames, Math.floor((this.time - frames.from) / FRAME_TICKS));
  }

  /**
   * Returns null, and asks for it, if the chunk is not here yet.
   * @param {number} number
   */
  chunk(number) {
    const { chunks } = this;
    if (!chunks.has(number)) {
      if (chunks.size >= MAX_CHUNKS) chunks.delete(chunks.keys().next().value);
      chunks.set(number, null);
      this.frames(number * CHUNK_TICKS, FRAME_TICKS, CHUNK_FRAMES).then((frames) => {
        if (frames) chunks.set(number, frames);
        else setTimeout(() => chunks.delete(number), 1000);
      });
    }
    return chunks.get(number) ?? null;
  }

  /**
   * @param {Frames} frames
   * @param {number} index
   */
  show(frames, index) {
    this.frame = { frames, index };
    this.dispatchEvent(new Event('frame'));
  }
}

// SPDX-License-Identifier: GPL-2.0-only
// The ruler, the lamps' lanes and the playhead.
import { coalesced } from './api.js';
import { buttonById, byId, clamp, el, followPointer, inputById, setText } from './dom.js';
import { blankContext, CURVE_BOTTOM, CURVE_TOP, drawBand, drawCurves } from './graph.js';
import { formatTime, msToTicks, roundInterval, TICKS_PER_SECOND, ticksToMs } from './time.js';

const MIN_SPAN = 32;
const MAX_COLUMNS = 2000;
/** How much is shown at first of a program whose end has not been found. */
const OPENING_SPAN = 30 * TICKS_PER_SECOND;

/**
 * @typedef {object} Lane
 * @property {number} number Of its lamp, among the board's.
 * @property {Lamp} lamp
 * @property {HTMLElement} head
 * @property {HTMLElement} plot
 * @property {HTMLCanvasElement} canvas
 */

/** Sends "view" when its lanes or its range change, and "drawn" when it shows new frames. */
export class Timeline extends EventTarget {
  /** @param {import('./player.js').Player} player */
  constructor(player) {
    super();
    this.player = player;
    this.from = 0;
    this.span = 1;
    this.showsAll = true;
    this.isDrawing = false;
    this.width = 1;
    /** @type {Lane[]} */
    this.lanes = [];
    this.shownLamps = '';
    this.drawnGeometry = '';
    /** @type {Frames | null} */
    this.frames = null;
    /** @type {number[]} */
    this.pulses = [];
    this.fetchFrames = coalesced(async () => {
      const { program } = player;
      const step = Math.ceil(this.span / Math.min(this.width, MAX_COLUMNS));
      const frames = await player.frames(Math.floor(this.from), step,
        Math.ceil(this.span / step) + 1);
      if (program !== player.program || (program && !frames)) return;
      this.frames = frames;
      this.draw();
      this.dispatchEvent(new Event('drawn'));
      byId('timeline').dataset.program = String(program?.id ?? '');
    });
    this.listen();
  }

  listen() {
    const { player } = this;
    player.addEventListener('time', () => this.showPlayhead());
    buttonById('play').onclick = () => player.setPlaying(!player.isPlaying);
    buttonById('zoom-in').onclick = () => this.zoom(0.5, player.time);
    buttonById('zoom-out').onclick = () => this.zoom(2, player.time);
    buttonById('zoom-fit').onclick = () => this.setView(0, player.length);

    const slider = inputById('position');
    slider.oninput = () => this.scrubTo(Number(slider.value));
    slider.onkeydown = (event) => {
      const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!direction) return;
      event.preventDefault();
      this.scrubTo(player.time + direction * (event.shiftKey ? 1 : Math.max(1, this.span / 100)));
    };

    const tracks = byId('tracks');
    tracks.onpointerdown = (event) => {
      const area = /** @type {Element} */ (event.target).closest('#ruler, .plot');
      if (!area || event.button !== 0 || (this.isDrawing && area.id !== 'ruler')) return;
      /** @param {PointerEvent} move */
      const scrub = (move) => this.scrubTo(this.timeAt(move.clientX));
      scrub(event);
      followPointer(scrub);
    };
    tracks.addEventListener('wheel', (event) => {
      const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
      if (event.ctrlKey || event.metaKey)
        this.zoom(2 ** clamp(event.deltaY / 200, -1, 1), this.timeAt(event.clientX));
      else if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY))
        this.setView(this.from + sideways * this.span / this.width, this.span);
      else
        return;
      event.preventDefault();
    }, { passive: false });
    new ResizeObserver(() => this.refresh()).observe(byId('tracks'));
  }

  /** @param {number} time */
  scrubTo(time) {
    if (this.player.isPlaying) this.player.setPlaying(false);
    this.player.seek(time);
  }

  /** @param {number} clientX */
  timeAt(clientX) {
    const { left, width } = byId('ruler').getBoundingClientRect();
    return this.from + clamp((clientX - left) / width, 0, 1) * this.span;
  }

  /**
   * How far across the view a time is, from 0 to 1.
   * @param {number} time
   */
  fractionOf(time) { return (time - this.from) / this.span; }

  /**
   * @param {number} factor
   * @param {number} pivot The time that stays in its place.
   */
  zoom(factor, pivot) {
    const span = clamp(this.span * factor, MIN_SPAN, this.player.length);
    this.setView(pivot - clamp(this.fractionOf(pivot), 0, 1) * span, span);
  }

  /**
   * @param {number} from
   * @param {number} span
   */
  setView(from, span) {
    this.from = from;
    this.span = span;
    this.showsAll = span >= this.player.length;
    this.refresh();
  }

  /**
   * Shows the player's program. Only a drawing has lanes for lamps that stay dark.
   * @param {Lamp[]} lamps
   */
  update(lamps) {
    const { program, length } = this.player;
    if (program && !program.is_whole && this.showsAll && !this.isDrawing && length > OPENING_SPAN) {
      this.showsAll = false;
      this.span = OPENING_SPAN;
    }
    const all = lamps.map((lamp, number) => ({ lamp, number }))
      .sort((a, b) => b.lamp.leds.length - a.lamp.leds.length);
    const lit = all.filter(({ lamp }) =>
      lamp.leds.some((led) => program?.lit.includes(led.output)));
    const shown = this.isDrawing || lit.length === 0 ? all : lit;
    if (JSON.stringify(shown) !== this.shownLamps) {
      this.shownLamps = JSON.stringify(shown);
      this.frames = null;
      this.buildLanes(shown);
    }
    this.refresh();
  }

  /** @param {{lamp: Lamp, number: number}[]} lamps */
  buildLanes(lamps) {
    this.lanes = lamps.map(({ lamp, number }) => {
      const canvas = el('canvas');
      const head = el('div', { className: 'head' }, el('span', { title: lamp.name }, lamp.name));
      return { lamp, number, canvas, head, plot: el('div', { className: 'plot' }, canvas) };
    });
    byId('lanes').dataset.count = String(lamps.length);
    byId('lanes').replaceChildren(...this.lanes.map(({ lamp, head, plot }) =>
      el('div', { className: lamp.leds.length > 1 ? 'lane rgb' : 'lane' }, head, plot)));
  }

  refresh() {
    const length = this.player.length || TICKS_PER_SECOND;
    this.width = Math.max(1, byId('ruler').clientWidth);
    this.span = this.showsAll ? length : Math.min(this.span, length);
    this.from = clamp(this.from, 0, length - this.span);
    inputById('position').max = String(Math.ceil(length));
    this.fetchFrames();
    this.drawRuler();
    // The old frames stand in until the new ones come.
    if (this.geometry() !== this.drawnGeometry) this.draw();
    this.showPlayhead(false);
    this.dispatchEvent(new Event('view'));
  }

  drawRuler() {
    const interval = roundInterval(ticksToMs(this.span) * 70 / this.width);
    const decimals = clamp(3 - Math.floor(Math.log10(interval)), 0, 3);
    /** @type {HTMLElement[]} */
    const marks = [];
    /**
     * @param {number} time
     * @param {string} className
     * @param {string} text
     */
    const add = (time, className, text) => {
      const fraction = this.fractionOf(time);
      if (fraction < 0 || fraction > 1) return;
      const mark = el('span', { className }, (1 - fraction) * this.width > 44 ? text : '');
      mark.style.left = `${fraction * 100}%`;
      marks.push(mark);
    };
    const end = ticksToMs(this.from + this.span);
    for (let ms = Math.ceil(ticksToMs(this.from) / interval) * interval; ms < end; ms += interval)
      add(msToTicks(ms), 'tick', formatTime(ms, decimals));
    for (const time of this.pulses) add(time, 'pulse', 'TRIG');
    byId('ruler').replaceChildren(...marks);
  }

  geometry() { return [this.from, this.span, this.width, byId('lanes').clientHeight].join(); }

  draw() {
    const { frames, width } = this;
    this.drawnGeometry = this.geometry();
    const heights = this.lanes.map(({ plot }) => plot.clientHeight);
    this.lanes.forEach(({ lamp, number, canvas }, row) => {
      const context = blankContext(canvas, width, heights[row]);
      if (!frames) return;
      /** @param {number} index */
      const xOf = (index) => this.fractionOf(frames.from + index * frames.step) * width;
      if (xOf(0) > width || xOf(frames.count) < 0) return;
      drawBand(context, frames.colours[number], xOf, 0, CURVE_TOP - 6);
      drawCurves(context, frames, lamp.leds, xOf, CURVE_TOP, heights[row] - CURVE_BOTTOM);
    });
  }

  /** @param {boolean} follows Whether to bring the playhead into view. */
  showPlayhead(follows = true) {
    const { time, length, isPlaying, program } = this.player;
    const fraction = this.fractionOf(time);
    const isInView = fraction > -1e-9 && fraction < 1 + 1e-9;
    if (!isInView && follows && !this.showsAll) {
      this.setView(time - this.span * (isPlaying ? 0 : 0.5), this.span);
      return;
    }
    byId('playhead').hidden = !isInView || !program;
    byId('playhead').style.transform = `translateX(${fraction * this.width}px)`;
    const now = formatTime(ticksToMs(time), 3);
    setText(byId('now'), now);
    const isCut = program && !program.is_whole && !this.isDrawing;
    setText(byId('length'), `/ ${formatTime(ticksToMs(length), 2)}${isCut ? ' and more' : ''}`);
    inputById('position').value = String(Math.round(time));
    if (!isPlaying) inputById('position').ariaValueText = now;
    buttonById('play').ariaLabel = isPlaying ? 'Pause' : 'Play';
    buttonById('play').classList.toggle('playing', isPlaying);
  }
}

// SPDX-License-Identifier: GPL-2.0-only
// Drawing on the timeline. The server turns keyframes into source, and source into keyframes.
import { call, coalesced, hasStatus, UNREACHABLE } from './api.js';
import { ask, notifyError } from './dialogs.js';
import {
  buttonById, byId, clamp, cssColour, el, followPointer, inputById, selectById, setText,
} from './dom.js';
import { CURVE_BOTTOM, CURVE_TOP } from './graph.js';
import { msToTicks, roundInterval, ticksToMs } from './time.js';

/** @typedef {import('./timeline.js').Lane} Lane */

const SWATCHES = {
  Red: 0xff0000,
  Orange: 0xff5000,
  Yellow: 0xffff00,
  Green: 0x00ff00,
  Cyan: 0x00ffff,
  Blue: 0x0000ff,
  Magenta: 0xff00ff,
  White: 0xffffff,
  Off: 0,
};
const DEFAULT_LENGTH = 2000;
const MAX_LENGTH = 24 * 3600 * 1000;

/** @param {Lamp} lamp */
const isRgb = (lamp) => lamp.leds.length > 1;

export class KeyframeEditor {
  /**
   * @param {import('./document.js').Doc} doc
   * @param {import('./timeline.js').Timeline} timeline
   * @param {() => void} onLayout Called when the mode or the drawing's length changes.
   */
  constructor(doc, timeline, onLayout) {
    this.doc = doc;
    this.timeline = timeline;
    this.onLayout = onLayout;
    /** @type {Canvas | null} */
    this.canvas = null;
    /** @type {Drawing} */
    this.drawing = { tracks: [], length: DEFAULT_LENGTH, loops: true };
    /** @type {string | null} The source that the drawing expresses exactly. No other is changed. */
    this.text = null;
    /** @type {{track: number, key: Key} | null} */
    this.selection = null;
    this.gestures = 0;
    this.write = coalesced(() => this.writeSource());
    this.written = Promise.resolve();
    timeline.addEventListener('view', () => this.render());
    this.listen();
  }

  get isEditable() { return this.timeline.isDrawing && this.text !== null; }

  /** @param {boolean} isDrawing */
  setMode(isDrawing) {
    this.timeline.isDrawing = isDrawing;
    buttonById('mode-draw').ariaPressed = String(isDrawing);
    buttonById('mode-watch').ariaPressed = String(!isDrawing);
    this.onLayout();
  }

  /**
   * @param {Canvas | null} canvas
   * @param {string} text The source that it was made from.
   */
  setCanvas(canvas, text) {
    this.canvas = canvas;
    if (text === this.text || text !== this.doc.state.text) return;
    this.text = canvas?.is_exact ? text : null;
    this.selection = null;
    if (!canvas?.is_exact || !canvas.drawing) return;
    const { tracks, length } = canvas.drawing;
    this.drawing = tracks.every(({ keys }) => keys.length === 0) ? { ...this.drawing, tracks }
      : { ...canvas.drawing, length: length || DEFAULT_LENGTH };
  }

  async writeSource() {
    const { doc, text, drawing } = this;
    if (text !== doc.state.text) return;
    const gesture = `drawing ${this.gestures}`;
    try {
      const reply = await call('draw', { design: { name: doc.name, text }, drawing });
      if (text !== doc.state.text) return;
      this.text = reply.text;
      doc.change({ text: reply.text }, gesture);
    } catch (error) {
      notifyError('Could not change the drawing', error);
      if (hasStatus(error, UNREACHABLE)) return;
      // The next preview brings back the keyframes that the source has.
      this.text = null;
      doc.moveTo(doc.position);
    }
  }

  /** @param {boolean} isNewGesture If not, undo takes this back along with the last change. */
  commit(isNewGesture = true) {
    if (isNewGesture) this.gestures++;
    for (const { keys } of this.drawing.tracks) keys.sort((a, b) => a.time - b.time);
    this.render();
    this.written = this.write();
  }

  async convert() {
    const { doc, canvas } = this;
    const { text } = doc.state;
    if (!canvas) return;
    const consequence = canvas.drawing
      ? 'The source will be rewritten from its keyframes. Names, parts, repeats and all but the '
        + 'opening comments will be lost, and each iteration of a loop will be alike.'
      : 'Keyframes cannot express this source, so it will be replaced by an empty drawing.';
    if (!await ask('Replace the source?', [consequence, 'Undo brings it back.'], ['Replace']))
      return;
    const drawing = { tracks: [], loops: true, ...canvas.drawing };
    try {
      doc.change(await call('draw', {
        design: { name: doc.name, text },
        drawing: { ...drawing, length: drawing.length || DEFAULT_LENGTH },
      }));
    } catch (error) {
      notifyError('Could not convert the source', error);
    }
  }

  listen() {
    buttonById('mode-draw').onclick = () => this.setMode(true);
    buttonById('mode-watch').onclick = () => this.setMode(false);
    buttonById('convert').onclick = () => this.convert();
    buttonById('key-delete').onclick = () => this.remove();
    byId('swatches').replaceChildren(...Object.entries(SWATCHES).map(([title, value]) => {
      const swatch = el('button', { className: 'swatch', title, ariaLabel: title });
      swatch.style.background = cssColour(value);
      swatch.onclick = () => this.edit({ value });
      return swatch;
    }));
    for (const [id, radix] of Object.entries({ 'key-colour': 16, 'key-level': 10 })) {
      const input = inputById(id);
      input.oninput = () =>
        this.edit({ value: parseInt(input.value.replace('#', ''), radix) }, false);
      input.onfocus = input.onchange = () => this.gestures++;
    }
    const transition = selectById('key-transition');
    transition.onchange = () => this.edit({ transition: transition.value });
    const time = inputById('key-time');
    time.onchange = () => this.edit(time.value ? { time: time.valueAsNumber * 1000 } : {});
    const length = inputById('drawing-length');
    length.onchange = () => this.setLength(length.valueAsNumber * 1000 || this.drawing.length);
    inputById('drawing-loops').onchange = () => {
      this.drawing.loops = inputById('drawing-loops').checked;
      this.commit();
    };
  }

  /** @param {number} ms It cannot end before its last keyframe. */
  setLength(ms) {
    const times = this.drawing.tracks.flatMap(({ keys }) => keys.map((key) => key.time));
    this.drawing.length = clamp(Math.round(ms), Math.max(10, ...times), MAX_LENGTH);
    this.commit();
    this.onLayout();
  }

  /**
   * Changes the selected keyframe.
   * @param {Partial<Key>} changes
   * @param {boolean} isNewGesture
   */
  edit(changes, isNewGesture = true) {
    if (!this.selection) return;
    const key = Object.assign(this.selection.key, changes);
    key.time = clamp(Math.round(key.time), 0, this.drawing.length);
    this.commit(isNewGesture);
  }

  remove() {
    if (!this.selection) return;
    const { track, key } = this.selection;
    const { keys } = this.drawing.tracks[track];
    const index = keys.indexOf(key);
    keys.splice(index, 1);
    const next = keys[Math.max(0, index - 1)];
    this.selection = next ? { track, key: next } : null;
    this.commit();
    this.focusTrack(track);
  }

  /**
   * @param {Lane} lane
   * @param {number} time
   * @param {number} [level] For a single LED. An RGB lamp gets a colour that it has not had yet.
   */
  add(lane, time, level) {
    const { keys } = this.drawing.tracks[lane.number];
    const before = keys.filter((key) => key.time <= time).pop();
    const colour = [SWATCHES.Red, SWATCHES.Blue, SWATCHES.Green, ...Object.values(SWATCHES)]
      .find((each) => keys.every((key) => key.value !== each)) ?? 0;
    const key = {
      time: clamp(time, 0, this.drawing.length),
      value: isRgb(lane.lamp) ? colour : level ?? (before?.value ? 0 : 255),
      transition: selectById('key-transition').value,
    };
    keys.push(key);
    this.selection = { track: lane.number, key };
    this.commit();
    this.focusTrack(lane.number);
  }

  /** The grid that keyframes snap to, in milliseconds. */
  grid() { return roundInterval(ticksToMs(this.timeline.span) * 8 / this.timeline.width); }

  /** @param {number} ticks */
  snapped(ticks) { return Math.round(ticksToMs(ticks) / this.grid()) * this.grid(); }

  /**
   * @param {Lane} lane
   * @param {number} clientY
   */
  levelAt(lane, clientY) {
    const { bottom, height } = lane.plot.getBoundingClientRect();
    const fraction = (bottom - CURVE_BOTTOM - clientY) / (height - CURVE_TOP - CURVE_BOTTOM);
    return Math.round(clamp(fraction, 0, 1) * 255);
  }

  /**
   * @param {Lane} lane
   * @param {PointerEvent} down
   */
  drag(lane, down) {
    this.gestures++;
    let movesTime = false;
    let movesLevel = false;
    followPointer(({ clientX, clientY }) => {
      movesTime = movesTime || Math.abs(clientX - down.clientX) > 3;
      movesLevel = movesLevel || (!isRgb(lane.lamp) && Math.abs(clientY - down.clientY) > 5);
      if (!movesTime && !movesLevel) return;
      this.edit({
        ...(movesTime ? { time: this.snapped(this.timeline.timeAt(clientX)) } : {}),
        ...(movesLevel ? { value: this.levelAt(lane, clientY) } : {}),
      }, false);
      this.focusTrack(lane.number);
    });
  }

  /**
   * @param {Lane} lane
   * @param {Key} key
   * @param {KeyboardEvent} event
   */
  press(lane, key, event) {
    const sideways = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const upwards = { ArrowDown: -1, ArrowUp: 1 }[event.key];
    if (sideways)
      this.edit({ time: key.time + sideways * this.grid() * (event.shiftKey ? 10 : 1) });
    else if (upwards && !isRgb(lane.lamp))
      this.edit({ value: clamp(key.value + upwards * (event.shiftKey ? 51 : 5), 0, 255) });
    else if (event.key === 'Delete' || event.key === 'Backspace')
      this.remove();
    else
      return;
    event.preventDefault();
    this.focusTrack(lane.number);
  }

  /** @param {number} track */
  focusTrack(track) {
    const lane = this.timeline.lanes.find(({ number }) => number === track);
    const button = lane?.plot.querySelector('.key.selected') ?? lane?.head.querySelector('button');
    if (button instanceof HTMLElement) button.focus({ preventScroll: true });
  }

  render() {
    const { isEditable, canvas } = this;
    byId('timeline').classList.toggle('drawing', isEditable);
    byId('inspector').hidden = !isEditable;
    byId('not-drawable').hidden = isEditable || !this.timeline.isDrawing;
    setText(byId('not-drawable-why'), canvas?.drawing
      ? 'Drawing would rewrite this source in its own way.'
      : 'Keyframes cannot express this source.');
    setText(byId('convert'), canvas?.drawing ? 'Convert to keyframes…' : 'Start a new drawing…');
    buttonById('convert').disabled = !canvas;
    for (const lane of this.timeline.lanes) this.renderLane(lane);
    if (isEditable) this.renderInspector();
  }

  /**
   * The buttons are reused, so that one keeps its focus and its touch while it is dragged.
   * @param {Lane} lane
   */
  renderLane(lane) {
    const { timeline } = this;
    const keys = this.isEditable ? this.drawing.tracks[lane.number]?.keys ?? [] : [];
    if (!lane.head.querySelector('button')) {
      const title = `Add a keyframe for ${lane.lamp.name} at the playhead`;
      const onclick = () => this.add(lane, this.snapped(timeline.player.time));
      lane.head.append(el('button', { className: 'icon', title, ariaLabel: title, onclick }, '+'));
      lane.canvas.onclick = ({ clientX, clientY }) => {
        if (this.isEditable)
          this.add(lane, this.snapped(timeline.timeAt(clientX)), this.levelAt(lane, clientY));
      };
    }
    const buttons = [...lane.plot.querySelectorAll('button')];
    for (const spare of buttons.splice(keys.length)) spare.remove();
    keys.forEach((key, index) => {
      const button = buttons[index] ?? lane.plot.appendChild(el('button'));
      const fraction = timeline.fractionOf(msToTicks(key.time));
      const value = isRgb(lane.lamp) ? cssColour(key.value) : `level ${key.value}`;
      button.hidden = fraction < 0 || fraction > 1.0001;
      button.className = key === this.selection?.key ? 'key selected' : 'key';
      button.ariaLabel = button.title = `${lane.lamp.name}: ${value} at ${key.time / 1000} s`;
      button.style.left = `${fraction * 100}%`;
      button.style.color = cssColour(isRgb(lane.lamp) ? key.value : lane.lamp.leds[0].colour);
      button.style.setProperty('--level', String(isRgb(lane.lamp) ? 0.5 : key.value / 255));
      const select = () => {
        this.selection = { track: lane.number, key };
        this.render();
      };
      button.onfocus = select;
      button.onkeydown = (event) => {
        select();
        this.press(lane, key, event);
      };
      button.onpointerdown = (event) => {
        select();
        if (event.button === 0) this.drag(lane, event);
      };
    });
  }

  renderInspector() {
    const { selection, drawing } = this;
    const lamp = this.timeline.lanes.find(({ number }) => number === selection?.track)?.lamp;
    showValue(inputById('drawing-length'), String(drawing.length / 1000));
    inputById('drawing-loops').checked = drawing.loops;
    byId('key-hint').hidden = Boolean(lamp);
    byId('key-fields').hidden = !lamp;
    if (!selection || !lamp) return;
    const { time, value, transition } = selection.key;
    byId('key-colours').hidden = !isRgb(lamp);
    byId('key-levels').hidden = isRgb(lamp);
    inputById('key-colour').value = cssColour(value);
    inputById('key-level').value = String(value);
    setText(byId('key-level-value'), String(value));
    showValue(inputById('key-time'), String(time / 1000));
    selectById('key-transition').value = transition;
  }
}

/**
 * Sets a field, unless the user is in the middle of typing in it.
 * @param {HTMLInputElement} input
 * @param {string} value
 */
function showValue(input, value) {
  if (input !== document.activeElement || input.dataset.shown !== value) input.value = value;
  input.dataset.shown = value;
}

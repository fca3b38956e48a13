// SPDX-License-Identifier: GPL-2.0-only
// The board's LEDs.
import { byId, cssColour, el, setText } from './dom.js';

export class Stage {
  constructor() {
    /** @type {{lamp: Lamp, light: HTMLElement, levels: HTMLElement}[]} */
    this.lamps = [];
    this.shown = '';
  }

  /** @param {Lamp[]} lamps */
  setLamps(lamps) {
    if (JSON.stringify(lamps) === this.shown) return;
    this.shown = JSON.stringify(lamps);
    this.lamps = lamps.map((lamp) => ({
      lamp,
      light: el('span', { className: 'light' }),
      levels: el('span', { className: 'levels' }),
    }));
    byId('lamps').replaceChildren(...this.lamps.map(({ lamp, light, levels }) =>
      el('div', {
        className: lamp.leds.length > 1 ? 'lamp rgb' : 'lamp',
        title: lamp.leds.map((led) => led.label).join(', '),
      }, el('span', { className: 'bulb' }, light), el('span', { className: 'name' }, lamp.name),
      levels)));
  }

  /** @param {{frames: Frames, index: number} | null} frame Null is dark. */
  show(frame) {
    this.lamps.forEach(({ lamp, light, levels }, number) => {
      const colour = frame?.frames.colours[number][frame.index] ?? 0;
      light.style.color = cssColour(colour);
      const values = lamp.leds.map(({ output }) => frame?.frames.leds[output]?.high[frame.index]);
      setText(levels, lamp.leds.length > 1 ? hexOf(lamp, values) : String(values[0] ?? 0));
    });
  }
}

/**
 * An RGB lamp's levels as the language writes them. The outputs can be in any order, so each is
 * placed by the strongest component of its LED's colour.
 * @param {Lamp} lamp
 * @param {(number | undefined)[]} levels
 */
function hexOf(lamp, levels) {
  return cssColour(lamp.leds.reduce((sum, { colour }, index) => {
    const shift = [16, 8, 0].find((each) => (colour >> each & 255) === 255) ?? 0;
    return sum | (levels[index] ?? 0) << shift;
  }, 0));
}

// SPDX-License-Identifier: GPL-2.0-only
// Draws the server's frames as a band of colour above a curve for each LED.
import { call } from './api.js';
import { cssColour, el } from './dom.js';

/** The curves' margins in CSS pixels. style.css places keyframes by the same two. */
export const CURVE_TOP = 16;
export const CURVE_BOTTOM = 6;

/**
 * Clears a canvas, and returns a context that counts in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function blankContext(canvas, width, height) {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number[]} colours
 * @param {(index: number) => number} xOf
 * @param {number} top
 * @param {number} height
 */
export function drawBand(context, colours, xOf, top, height) {
  for (let start = 0, end = 1; start < colours.length; start = end++) {
    while (colours[end] === colours[start]) end++;
    const left = Math.floor(xOf(start));
    context.fillStyle = cssColour(colours[start]);
    context.fillRect(left, top, Math.ceil(xOf(end)) - left, height);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Frames} frames
 * @param {Lamp['leds']} leds
 * @param {(index: number) => number} xOf
 * @param {number} top
 * @param {number} bottom
 */
export function drawCurves(context, frames, leds, xOf, top, bottom) {
  /** @param {number} level */
  const yOf = (level) => bottom - (bottom - top) * level / 255;
  const isZoomedIn = xOf(1) - xOf(0) > 2;
  context.globalCompositeOperation = 'screen'; // Where curves coincide, their light adds.
  context.lineWidth = 1.5;
  context.lineJoin = 'bevel';
  for (const { output, colour } of leds) {
    const levels = frames.leds[output];
    if (!levels) continue;
    const curve = new Path2D();
    const area = new Path2D();
    area.moveTo(xOf(0), bottom);
    let previous = 0;
    levels.high.forEach((high, index) => {
      const low = levels.low[index];
      const next = index + 1;
      if (index > 0 && low === high && high === previous && levels.low[next] === low
        && levels.high[next] === high && high === levels.high[index - 1])
        return; // The level is steady.
      const isRising = previous - low <= high - previous;
      const [first, last] = isRising ? [low, high] : [high, low];
      // The curve passes through each column's extremes, so no flash is too short to be seen.
      if (index === 0 || isZoomedIn || Math.abs(first - previous) > 4)
        curve.lineTo(xOf(index), yOf(first));
      curve.lineTo(xOf(index + 1), yOf(last));
      area.lineTo(xOf(index), yOf(high));
      area.lineTo(xOf(index + 1), yOf(high));
      previous = last;
    });
    area.lineTo(xOf(frames.count), bottom);
    context.fillStyle = `${cssColour(colour)}2e`;
    context.fill(area);
    context.strokeStyle = cssColour(colour);
    context.stroke(curve);
  }
  context.globalCompositeOperation = 'source-over';
}

/**
 * A small graph of a design. It is fetched when it comes into view, and stays blank if the design
 * has errors.
 * @param {Design} design
 */
export function thumbnail(design) {
  const canvas = el('canvas', { className: 'thumbnail' });
  const observer = new IntersectionObserver(async (entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    observer.disconnect();
    const reply = await call('thumbnail', { design, d: 60 }).catch(() => null);
    if (reply) drawThumbnail(canvas, reply.lamps, reply.frames);
  });
  observer.observe(canvas);
  return canvas;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Lamp[]} lamps
 * @param {Frames} frames
 */
function drawThumbnail(canvas, lamps, frames) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const context = blankContext(canvas, width, height);
  /** @param {number} index */
  const xOf = (index) => index * width / frames.count;
  const lit = lamps.filter((lamp) => lamp.leds.some(({ output }) => frames.leds[output]));
  if (lit.length === 1) {
    drawBand(context, frames.colours[lamps.indexOf(lit[0])], xOf, 0, 5);
    drawCurves(context, frames, lit[0].leds, xOf, 10, height - 3);
  } else {
    const pitch = Math.floor(height / lamps.length);
    frames.colours.forEach((colours, row) =>
      drawBand(context, colours, xOf, row * pitch + 1, pitch - 1));
  }
  canvas.classList.add('drawn');
}

// SPDX-License-Identifier: GPL-2.0-only

export const TICKS_PER_SECOND = 2048;

/** @param {number} ms */
export const msToTicks = (ms) => ms * TICKS_PER_SECOND / 1000;
/** @param {number} ticks */
export const ticksToMs = (ticks) => ticks * 1000 / TICKS_PER_SECOND;

/**
 * Returns text such as "1.25 s", or from a minute on, "19:59.50".
 * @param {number} ms
 * @param {number} decimals
 */
export function formatTime(ms, decimals) {
  const seconds = Number((ms / 1000).toFixed(decimals));
  if (seconds < 60) return `${seconds.toFixed(decimals)} s`;
  const rest = (seconds % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, '0');
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes}:${rest}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}:${rest}`;
}

const ROUND_TIMES = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 3e4, 6e4, 12e4, 3e5,
  6e5, 18e5, 36e5];

/**
 * The first round number of milliseconds that is at least `ms`.
 * @param {number} ms
 */
export function roundInterval(ms) {
  return ROUND_TIMES.find((each) => each >= ms) ?? Math.ceil(ms / 36e5) * 36e5;
}

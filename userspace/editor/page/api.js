// SPDX-License-Identifier: GPL-2.0-only
// Requests to the server. The URLs are relative, so each carries the token in the page's own path.
import { byId } from './dom.js';

export const UNREACHABLE = 0;
export const CONFLICT = 409;
export const GONE = 410;

export class ApiError extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {unknown} error
 * @param {number} status
 */
export const hasStatus = (error, status) => error instanceof ApiError && error.status === status;

/**
 * @template {keyof Replies} Action
 * @param {Action} action
 * @param {object} request
 * @returns {Promise<Replies[Action]>}
 */
export async function call(action, request = {}) {
  const response = await fetch(`api/${action}`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(request),
  }).catch(() => null);
  // A server that has been restarted has another token.
  const isLost = !response || response.status === 403;
  byId('offline').hidden = !isLost;
  if (isLost) throw new ApiError(UNREACHABLE, 'lp55edit is not answering');
  if (response.status === 413) throw new ApiError(413, 'the request is too large');
  const reply = await response.json();
  if (!response.ok) throw new ApiError(response.status, reply.message);
  return reply;
}

/**
 * Wraps a job so that at most `limit` runs of it overlap. Calls beyond that become one more run,
 * and their promise is for that run.
 * @param {() => Promise<void>} job
 * @param {number} limit
 * @returns {() => Promise<void>}
 */
export function coalesced(job, limit = 1) {
  /** @type {Set<Promise<void>>} */
  const running = new Set();
  /** @type {Promise<void> | null} */
  let waiting = null;
  const start = () => {
    waiting = null;
    const run = job();
    const forget = () => void running.delete(ended);
    /** @type {Promise<void>} */
    const ended = run.then(forget, forget);
    running.add(ended);
    return run;
  };
  return () => {
    if (!waiting && running.size < limit) return start();
    waiting = waiting ?? Promise.race(running).then(start);
    return waiting;
  };
}

// SPDX-License-Identifier: GPL-2.0-only
// Unsaved work. The server keeps it on disk, and the browser keeps what the server has not yet
// confirmed, in case the page is reloaded first or the server is down.
import { call, coalesced, hasStatus, UNREACHABLE } from './api.js';
import { notifyError } from './dialogs.js';
import { withEdits } from './document.js';

/** @typedef {import('./document.js').Doc} Doc */

/** Milliseconds. Each draft is synced to the disk, which on a board may be slow flash. */
const WRITE_INTERVAL = 250;

/** @param {Doc} doc */
function draftOf(doc) {
  const { version, text, options } = doc.state;
  return doc.isDirty ? JSON.stringify({ version, text, options, edits: doc.edits }) : '';
}

/**
 * Storage can be full or switched off, and the server's copy does not depend on it.
 * @param {(storage: Storage) => string | null | void} action
 */
function withStorage(action) {
  try {
    return action(localStorage) ?? null;
  } catch {
    return null;
  }
}

export class DraftKeeper {
  /**
   * @param {Doc} doc
   * @param {string} directory
   */
  constructor(doc, directory) {
    this.doc = doc;
    this.directory = directory;
    this.confirmed = '';
    this.timer = 0;
    this.flush = coalesced(() => this.send());
  }

  /** @param {string} id */
  storageKey(id) { return `lp55edit:${this.directory}:${id}`; }

  get isSafe() { return draftOf(this.doc) === this.confirmed; }

  /**
   * Brings back the last draft, if there is one, and from then on keeps each change.
   * @param {string | null} stored The server's draft.
   */
  start(stored) {
    const { doc } = this;
    this.confirmed = stored ?? '';
    const draft = withStorage((storage) => storage.getItem(this.storageKey(doc.id))) ?? stored;
    if (draft) {
      const { version, text, options, edits } = JSON.parse(draft);
      doc.change({ version, text, options, values: withEdits(doc.saved.values, edits) });
    }
    doc.addEventListener('change', () => {
      withStorage((storage) => storage.setItem(this.storageKey(doc.id), draftOf(doc)));
      this.timer = this.timer || setTimeout(this.flush, WRITE_INTERVAL);
    });
    this.flush();
  }

  async send() {
    this.timer = 0;
    const { id } = this.doc;
    const draft = draftOf(this.doc);
    try {
      if (draft !== this.confirmed) await call('draft', { document: id, draft });
      this.confirmed = draft;
      if (this.isSafe) withStorage((storage) => storage.removeItem(this.storageKey(id)));
    } catch (error) {
      if (hasStatus(error, UNREACHABLE)) setTimeout(this.flush, 2000);
      else notifyError('Unsaved changes are not being backed up', error);
    }
  }

  /**
   * Deletes the draft of a document that has been saved under another name.
   * @param {string} id
   */
  async forget(id) {
    await this.flush();
    withStorage((storage) => storage.removeItem(this.storageKey(id)));
    await call('draft', { document: id, draft: '' });
  }
}

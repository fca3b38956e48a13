// SPDX-License-Identifier: GPL-2.0-only
// What is being edited, with its undo history.

const MAX_HISTORY = 500;

/**
 * @param {string} section
 * @param {string} name
 */
export const patternKey = (section, name) => `${section}\n${name}`;

/**
 * The edits that turn one set of an mce.ini's values into another.
 * @param {Record<string, string>} from
 * @param {Record<string, string>} to
 * @returns {PatternEdit[]}
 */
export function editsBetween(from, to) {
  return Object.keys({ ...from, ...to }).filter((key) => from[key] !== to[key]).map((key) => {
    const [section, name] = key.split('\n');
    return { section, name, value: to[key] ?? null };
  });
}

/**
 * @param {Record<string, string>} values
 * @param {PatternEdit[]} edits
 */
export function withEdits(values, edits) {
  const result = { ...values };
  for (const { section, name, value } of edits) {
    if (value === null) delete result[patternKey(section, name)];
    else result[patternKey(section, name)] = value;
  }
  return result;
}

/**
 * @param {FileContents} file
 * @returns {State}
 */
function stateOf({ version, text = '', sections = [] }) {
  const values = Object.fromEntries(sections.flatMap((section) =>
    section.patterns.map(({ name, value }) => [patternKey(section.name, name), value])));
  return { version, text, values, options: {} };
}

/** Sends "change" whenever its state, or the file that it is compared with, changes. */
export class Doc extends EventTarget {
  /**
   * @param {string} id "file/NAME", "example/NAME" or "new/BOARD"
   * @param {string} name
   * @param {FileContents} file
   */
  constructor(id, name, file) {
    super();
    this.id = id;
    this.name = name;
    /** Only an mce.ini has them. */
    this.sections = file.sections;
    this.saved = stateOf(file);
    this.history = [this.saved];
    this.position = 0;
    this.gesture = '';
  }

  get state() { return this.history[this.position]; }
  get isFile() { return this.id.startsWith('file/'); }
  get edits() { return editsBetween(this.saved.values, this.state.values); }
  get isDirty() { return this.state.text !== this.saved.text || this.edits.length > 0; }
  get canUndo() { return this.position > 0; }
  get canRedo() { return this.position + 1 < this.history.length; }

  /**
   * @param {Partial<State>} changes
   * @param {string} gesture Successive changes with the same one are undone together.
   */
  change(changes, gesture = '') {
    const state = { ...this.state, ...changes };
    if (JSON.stringify(state) === JSON.stringify(this.state)) return;
    const kept = gesture && gesture === this.gesture ? this.position : this.position + 1;
    this.history = [...this.history.slice(0, kept), state].slice(-MAX_HISTORY);
    this.moveTo(this.history.length - 1, gesture);
  }

  undo() { if (this.canUndo) this.moveTo(this.position - 1); }
  redo() { if (this.canRedo) this.moveTo(this.position + 1); }

  /**
   * @param {number} position
   * @param {string} gesture
   */
  moveTo(position, gesture = '') {
    this.position = position;
    this.gesture = gesture;
    this.dispatchEvent(new Event('change'));
  }

  /**
   * Takes note that `written` has been saved, and that the file is now as given. An mce.ini may
   * hold others' changes too, which undo must not take back.
   * @param {State} written
   * @param {FileContents} file
   */
  markSaved(written, file) {
    this.sections = file.sections;
    this.saved = stateOf({ text: written.text, ...file });
    this.history = this.history.map((state) => ({
      ...state,
      version: file.version,
      values: withEdits(this.saved.values, editsBetween(written.values, state.values)),
    }));
    this.moveTo(this.position);
  }

  /**
   * Goes over to what is on disk. Undo brings back what that replaces.
   * @param {FileContents} file
   */
  revertTo(file) {
    this.sections = file.sections;
    this.saved = stateOf(file);
    this.change({ ...this.saved, options: this.state.options });
  }
}

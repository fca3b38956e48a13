// SPDX-License-Identifier: GPL-2.0-only
// The patterns of an mce.ini, and the actions on the one that is selected.
import { ask, askText, notify } from './dialogs.js';
import { editsBetween, patternKey, withEdits } from './document.js';
import { buttonById, byId, el, selectById, setText } from './dom.js';
import { thumbnail } from './graph.js';

export class PatternList {
  /**
   * @param {import('./document.js').Doc} doc
   * @param {() => void} onSelect
   */
  constructor(doc, onSelect) {
    this.doc = doc;
    this.onSelect = onSelect;
    const sections = doc.sections ?? [];
    this.section = doc.edits[0]?.section ?? sections[0].name;
    this.name = doc.edits[0]?.name ?? '';
    /** @type {Map<string, {value: string, row: HTMLButtonElement}>} */
    this.rows = new Map();

    const chooser = selectById('section');
    chooser.append(...sections.map(({ name, phone }) =>
      el('option', { value: name }, `${phone}  [${name}]`)));
    chooser.onchange = () => this.select(chooser.value, '');
    buttonById('pattern-new').onclick = () => this.create();
    buttonById('pattern-copy').onclick = () => this.copy();
    buttonById('pattern-restore').onclick = () => this.setValue(this.original);
    byId('pattern-list').onkeydown = (event) => {
      const names = this.names();
      const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      const name = step && names[names.indexOf(this.name) + step];
      if (!name) return;
      event.preventDefault();
      this.select(this.section, name);
      this.rows.get(this.key)?.row.focus();
    };

    // Undo shows the pattern that it has changed.
    let { values } = doc.state;
    doc.addEventListener('change', () => {
      const edits = editsBetween(values, doc.state.values);
      values = doc.state.values;
      if (edits.length === 1) ({ section: this.section, name: this.name } = edits[0]);
      this.render();
    });
    this.render();
  }

  get key() { return patternKey(this.section, this.name); }
  /** @returns {string | undefined} */
  get value() { return this.doc.state.values[this.key]; }
  /** Null for a pattern that was added. */
  get original() { return this.onDisk(this.name)?.original ?? null; }

  /** @returns {Design} */
  get design() { return { section: this.section, name: this.name, value: this.value }; }

  /** @param {string} name */
  onDisk(name) {
    return this.doc.sections?.find((section) => section.name === this.section)
      ?.patterns.find((pattern) => pattern.name === name);
  }

  names() {
    const prefix = patternKey(this.section, '');
    return Object.keys(this.doc.state.values).filter((key) => key.startsWith(prefix))
      .map((key) => key.slice(prefix.length));
  }

  /**
   * @param {string} section
   * @param {string} name
   */
  select(section, name) {
    this.section = section;
    this.name = name;
    this.render();
    this.onSelect();
  }

  /**
   * @param {string | null} value
   * @param {string} name
   */
  setValue(value, name = this.name) {
    const { doc, section } = this;
    doc.change({ values: withEdits(doc.state.values, [{ section, name, value }]) });
  }

  async create() {
    const name = await askText('New pattern', 'Name', 'PatternNew', 'Add');
    if (!name) return;
    if (!/^[\w.-]{1,100}$/.test(name) || this.names().includes(name))
      notify('error', 'Could not add the pattern',
        ["its name must be new, and consist of letters, digits, '_', '-' and '.'"]);
    else
      this.setValue(this.value ?? '30;1;0', name);
  }

  async copy() {
    const others = el('select', {}, ...this.names().filter((name) => name !== this.name)
      .map((name) => el('option', { value: name }, name)));
    const body = [el('label', { className: 'field' }, 'Pattern', others),
      'Its colours and commands are copied. The priority, ScreenOn and timeout stay as they are.'];
    if (!await ask('Copy from another pattern', body, ['Copy']) || !others.value) return;
    const own = (this.value ?? '').split(';');
    const other = this.doc.state.values[patternKey(this.section, others.value)].split(';');
    this.setValue(other.map((field, index) => (index < 3 && own[index]) || field).join(';'));
  }

  render() {
    const names = this.names();
    if (this.value === undefined) this.name = names[0] ?? '';
    const rows = names.map((name) => this.row(name));
    const list = byId('pattern-list');
    if (rows.length !== list.children.length || rows.some((row, i) => row !== list.children[i]))
      list.replaceChildren(...rows);
    selectById('section').value = this.section;
    setText(byId('pattern-name'), this.name || 'This section has no patterns');
    const restore = buttonById('pattern-restore');
    setText(restore, this.original === null ? 'Remove' : 'Restore original');
    restore.disabled = this.value === undefined || this.value === this.original;
    buttonById('pattern-copy').disabled = names.length < 2;
  }

  /**
   * A row is kept until its value changes, since its graph costs a simulation.
   * @param {string} name
   */
  row(name) {
    const { section } = this;
    const key = patternKey(section, name);
    const value = this.doc.state.values[key];
    const cached = this.rows.get(key);
    const row = cached?.value === value ? cached.row : el('button',
      { className: 'pattern', title: name, onclick: () => this.select(section, name) },
      el('span', { className: 'name' }, name), el('span', { className: 'tag' }),
      thumbnail({ section, name, value }));
    this.rows.set(key, { value, row });

    const stored = this.onDisk(name);
    const tags = {
      unsaved: value !== stored?.value,
      added: stored?.original === null,
      changed: value !== stored?.original,
      'not listed': !stored?.is_listed,
    };
    setText(row.children[1], Object.entries(tags).find(([, holds]) => holds)?.[0] ?? '');
    row.setAttribute('aria-current', String(name === this.name));
    row.tabIndex = name === this.name ? 0 : -1;
    return row;
  }
}

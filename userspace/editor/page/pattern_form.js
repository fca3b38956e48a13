// SPDX-License-Identifier: GPL-2.0-only
// The form for one pattern of an mce.ini. The server decodes and encodes the commands.
import { call, coalesced } from './api.js';
import { notifyError } from './dialogs.js';
import { byId, el, inputById } from './dom.js';

const SCREEN_ON = [
  'Only while the display is off',
  'Also while the display is on',
  'Display off, also when acting dead',
  'Display on too, also when acting dead',
  'Display off, or acting dead',
  'Always, even with the LED disabled',
];

/** @type {Record<string, [label: string, max: number]>} */
const NUMBERS = {
  priority: ['Priority (0 wins)', 255],
  timeout: ['Timeout (s, 0 is none)', 2 ** 31 - 1],
  on_time: ['On time (ms)', 2 ** 31 - 1],
  off_time: ['Off time (ms)', 2 ** 31 - 1],
  level: ['Level', 15],
};

/**
 * Each kind of command, with its title and the operands of a new one.
 * @type {Record<string, [string, Partial<Command>]>}
 */
const KINDS = {
  set: ['Set level', { level: 255 }],
  ramp: ['Ramp', { change: 127, time: 500 }],
  wait: ['Wait', { time: 250 }],
  branch: ['Loop', { target: 1, count: 2 }],
  trigger: ['Trigger', { send: 0, await: 0 }],
  map: ['Map LEDs', {}],
  restart: ['Restart', {}],
  end: ['End', {}],
  other: ['Other', {}],
};

/** @type {[keyof Command, string, string][]} Each operand, with the words before and after it. */
const OPERANDS = [
  ['level', 'to', ''],
  ['change', 'by', ''],
  ['time', 'for', 'ms'],
  ['target', 'to', ''],
  ['count', '×', ''],
];

const PARTIES = new Map([[0, 'none'], [1, 'E1'], [2, 'E2'], [4, 'E3'], [3, 'E1+2'], [5, 'E1+3'],
  [6, 'E2+3'], [32, 'TRIG']]);

/** The N900's colours: their letters in a map, and their places in a map of nine digits. */
const COLOURS = [
  { title: 'Red', letter: 'r', digit: 6 },
  { title: 'Green', letter: 'g', digit: 5 },
  { title: 'Blue', letter: 'b', digit: 4 },
];

/**
 * @param {string} id
 * @param {[string, string][]} options Each value, with its text.
 * @param {string} value It is offered too if it is not among them.
 * @param {(value: string) => void} onChange
 */
function dropDown(id, options, value, onChange) {
  const all = options.some(([each]) => each === value) ? options : [...options, [value, value]];
  const select = el('select', { id }, ...all.map(([each, text]) =>
    el('option', { value: each, selected: each === value }, text)));
  select.onchange = () => onChange(select.value);
  return select;
}

/**
 * @param {string} text
 * @param {HTMLElement} control
 * @param {string} className
 */
const labelled = (text, control, className = 'field') => el('label', { className }, text, control);

export class PatternForm {
  /** @param {import('./pattern_list.js').PatternList} list */
  constructor(list) {
    this.list = list;
    /** Edits go to the server one after another. This resolves when all have been made. */
    this.settled = Promise.resolve();
    /** @type {HTMLElement[][]} The rows of each engine's commands. */
    this.rows = [];
    /** @type {(HTMLElement | undefined)[]} */
    this.executing = [];
    this.nextFocus = '';
    this.refresh = coalesced(() => this.rebuild());

    // A control that was replaced between the press and the release would lose its click.
    this.released = Promise.resolve();
    byId('pattern-fields').onpointerdown = ({ target }) => {
      if (target instanceof HTMLButtonElement)
        this.released = new Promise((resolve) => {
          for (const type of ['pointerup', 'pointercancel'])
            addEventListener(type, () => setTimeout(resolve), { once: true });
        });
    };
    // Nor is a field replaced while the user is typing in it.
    this.isTyping = false;
    const pane = byId('pattern-pane');
    pane.addEventListener('input', () => void (this.isTyping = true));
    pane.addEventListener('change', () => void (this.isTyping = false));
    pane.addEventListener('focusout', () => {
      if (this.isTyping) this.refresh();
      this.isTyping = false;
    });
    inputById('pattern-value').onchange = () => list.setValue(inputById('pattern-value').value);
  }

  async rebuild() {
    const { section, value = '' } = this.list;
    const fields = await call('form', { section, value }).catch(() => null);
    await this.released;
    if (!fields || this.isTyping || value !== (this.list.value ?? '')) return;
    const focused = this.nextFocus || document.activeElement?.id;
    this.nextFocus = '';
    this.rows = [];
    const settings = el('div', { className: 'settings' });
    const programs = fields.flatMap((field, index) => {
      if (field.kind === 'program') return [this.program(field, index)];
      settings.append(...this.setting(field, index));
      return [];
    });
    byId('pattern-fields').replaceChildren(settings, ...programs);
    byId('pattern-fields').dataset.value = inputById('pattern-value').value = value;
    const control = focused ? document.getElementById(focused) : null;
    if (!control || control === document.activeElement) return;
    control.focus({ preventScroll: true });
    if (control instanceof HTMLInputElement) control.select();
  }

  /**
   * Replaces one field of the value, and leaves the others' text as it is.
   * @param {number} index
   * @param {(text: string) => string | Promise<string>} change
   */
  editField(index, change) {
    const { list } = this;
    const { name, key } = list;
    this.settled = this.settled.then(async () => {
      const fields = list.doc.state.values[key].split(';');
      const before = fields[index];
      fields[index] = await change(before);
      list.setValue(fields.join(';'), name);
      // A time may have been rounded back to what it was.
      if (fields[index] === before) this.refresh();
    }).catch((error) => {
      notifyError('Could not change the pattern', error);
      this.refresh();
    });
  }

  /**
   * @param {Field} field
   * @param {number} index
   */
  setting({ kind, text }, index) {
    /** @param {string} value */
    const set = (value) => this.editField(index, () => value);
    if (kind === 'map') return this.colourMap(text.trim(), index);
    if (kind === 'screen_on') {
      const select = dropDown(kind, SCREEN_ON.map((meaning, number) =>
        [String(number), `${number}: ${meaning}`]), text.trim(), set);
      return [labelled('ScreenOn', select, 'field wide')];
    }
    const [label, max] = NUMBERS[kind];
    const input = el('input',
      { id: kind, type: 'number', min: '0', max: String(max), required: true, value: text.trim() });
    input.onchange = () => input.reportValidity() && set(String(input.valueAsNumber));
    return [labelled(label, input, 'field half')];
  }

  /**
   * @param {string} map Letters such as "rG", or in the extended form, nine digits.
   * @param {number} index
   */
  colourMap(map, index) {
    const hasDigits = /^\d{9}$/.test(map);
    const engines = (hasDigits ? ['0', '1', '2', '3'] : ['0', '1', '2']);
    return COLOURS.map(({ title, letter, digit }) => {
      const letters = ['', letter, letter.toUpperCase()];
      const engine = hasDigits ? map[digit]
        : String(Math.max(0, letters.findIndex((each) => each && map.includes(each))));
      /** @param {string} chosen */
      const assign = (chosen) => this.editField(index, (text) => (hasDigits
        ? text.trim().slice(0, digit) + chosen + text.trim().slice(digit + 1)
        : text.replace(new RegExp(letter, 'gi'), '') + letters[Number(chosen)]));
      const select = dropDown(`map-${letter}`,
        engines.map((each) => [each, each === '0' ? 'Off' : `Engine ${each}`]), engine, assign);
      return labelled(title, select, `field colour ${letter}`);
    });
  }

  /**
   * @param {Field} field
   * @param {number} index
   */
  program({ commands }, index) {
    const engine = this.rows.length + 1;
    /** @param {(words: string[]) => unknown} change */
    const editWords = (change) => this.editField(index, async (text) => {
      const words = text.trim().match(/..../g) ?? [];
      await change(words);
      return words.join('');
    });
    const rows = (commands ?? []).map((command, position) =>
      this.commandRow(command, position, `e${engine}-`, editWords));
    this.rows.push(rows);

    // A command after a final restart or end would never run.
    const last = commands?.[commands.length - 1]?.kind;
    const end = rows.length - (last === 'restart' || last === 'end' ? 1 : 0);
    const add = el('button', { id: `e${engine}-add`, disabled: !commands }, 'Add command');
    add.onclick = () => editWords(async (words) => {
      words.splice(end, 0, await this.encode({ kind: 'wait', ...KINDS.wait[1] }));
      this.nextFocus = `e${engine}-${end}-kind`;
    });
    return el('section', { className: `commands e${engine}` },
      el('header', {}, el('span', { className: 'badge' }, String(engine)),
        el('h3', {}, `Engine ${engine}`),
        el('span', { className: 'muted' },
          commands ? `${commands.length} of 16 commands` : 'not whole words in hex'),
        add),
      ...rows);
  }

  /** @param {Command} command */
  encode(command) { return call('command', { section: this.list.section, command }); }

  /**
   * @param {Command} command
   * @param {number} position
   * @param {string} prefix Of the controls' ids, by which the focus is restored.
   * @param {(change: (words: string[]) => unknown) => void} editWords
   */
  commandRow(command, position, prefix, editWords) {
    const id = `${prefix}${position}-`;
    /** @param {Partial<Command>} changes */
    const change = (changes) => {
      const changed = { ...Object.assign(command, changes) };
      editWords(async (words) => words.splice(position, 1, await this.encode(changed)));
    };
    const kinds = Object.entries(KINDS)
      .filter(([kind]) => kind !== 'other' || command.kind === kind);
    const kind = dropDown(`${id}kind`, kinds.map(([each, [title]]) => [each, title]), command.kind,
      (chosen) => change({ kind: chosen, ...KINDS[chosen][1] }));
    kind.ariaLabel = `Command ${position}`;

    const word = el('input', {
      id: `${id}word`,
      type: 'text',
      className: 'hex',
      value: command.word,
      pattern: '[0-9a-fA-F]{4}',
      required: true,
      ariaLabel: 'Word in hex',
      title: command.text,
    });
    word.onchange = () =>
      word.reportValidity() && editWords((words) => words.splice(position, 1, word.value));
    const up = el('button',
      { id: `${id}up`, className: 'icon', ariaLabel: 'Move up', title: 'Move up' }, '↑');
    up.disabled = position === 0;
    up.onclick = () => editWords((words) => {
      words.splice(position - 1, 0, ...words.splice(position, 1));
      this.nextFocus = `${prefix}${position - 1}-${position > 1 ? 'up' : 'kind'}`;
    });
    const remove = el('button',
      { id: `${id}delete`, className: 'icon', ariaLabel: 'Delete', title: 'Delete' }, '×');
    remove.onclick = () => editWords((words) => words.splice(position, 1));

    return el('div', { className: 'command' }, el('span', { className: 'step' }, String(position)),
      kind, el('span', { className: 'operands' }, ...operandsOf(command, id, change)), word, up,
      remove);
  }

  /** @param {(number | null)[]} positions The command that each engine is executing. */
  showExecuting(positions) {
    const rows = positions.map((position, engine) => this.rows[engine]?.[position ?? -1]);
    for (const row of this.executing)
      if (row && !rows.includes(row)) row.classList.remove('executing');
    for (const row of rows) row?.classList.add('executing');
    this.executing = rows;
  }
}

/**
 * @param {Command} command
 * @param {string} id
 * @param {(changes: Partial<Command>) => void} change
 */
function operandsOf(command, id, change) {
  if (command.kind === 'other') return [el('code', {}, command.text ?? '')];
  if (command.kind === 'trigger')
    return /** @type {const} */ (['send', 'await']).map((name) => el('label', {},
      name === 'send' ? 'send' : 'wait',
      dropDown(id + name, [...PARTIES].map(([bits, text]) => [String(bits), text]),
        String(command[name]), (value) => change({ [name]: Number(value) }))));
  return OPERANDS.filter(([name]) => name in command).map(([name, before, after]) => {
    const input = el('input',
      { id: id + name, type: 'number', required: true, value: String(command[name]) });
    input.ariaLabel = name;
    input.onchange = () => input.reportValidity() && change({ [name]: input.valueAsNumber });
    return el('label', {}, before, input, after);
  });
}

// SPDX-License-Identifier: GPL-2.0-only
// What each engine is executing, and the map of program memory.
import { byId, el, setText } from './dom.js';

/** In the order of EngineActivity in playback.hpp. */
const ACTIVITIES = ['unused', 'running', 'waiting', 'ended'];

export class MachineView {
  /** @param {(line: number) => void} onLine Called when a word is clicked. */
  constructor(onLine) {
    this.onLine = onLine;
    /** @type {MemoryWord[]} */
    this.words = [];
    /** @type {HTMLElement[]} */
    this.cells = [];
    /** @type {(number | null)[]} */
    this.addresses = [];
    this.showsLines = true;
    this.rows = [1, 2, 3].map((number) => {
      const instruction = el('code');
      const place = el('span', { className: 'place' });
      const row = el('div', { className: `engine e${number}` },
        el('span', { className: 'badge', title: `Engine ${number}` }, String(number)),
        instruction, place);
      return { row, instruction, place };
    });
    byId('engines').replaceChildren(...this.rows.map(({ row }) => row));
  }

  /**
   * @param {Program | null} program
   * @param {boolean} showsLines
   */
  setProgram(program, showsLines) {
    this.showsLines = showsLines;
    this.words = program?.words ?? [];
    this.addresses = [];
    this.cells = this.words.map(({ hex, engine, is_row, text, line }, address) => el('span', {
      className: engine ? `word e${engine}${is_row ? ' row' : ''}` : 'word',
      title: `${hexAddress(address)}: ${engine ? `${hex}  ${text} (engine ${engine})` : 'free'}`,
      onclick: () => this.onLine(line),
    }, engine ? hex : ''));
    byId('memory').replaceChildren(...this.cells);
    byId('machine').hidden = !program;
    const used = this.words.filter((word) => word.engine).length;
    setText(byId('memory-use'), `${used} of ${this.words.length} words`);
    setText(byId('summary'), program?.summary ?? '');
  }

  /**
   * Returns the address that each engine is at, or null for one that is not running.
   * @param {{frames: Frames, index: number}} frame
   */
  show({ frames, index }) {
    const addresses = frames.engines.map((engine, number) => {
      const activity = ACTIVITIES[engine.activity[index]];
      const address = engine.address[index];
      const word = this.words[address];
      const { row, instruction, place } = this.rows[number];
      const isUsed = activity !== 'unused';
      row.classList.toggle('unused', !isUsed);
      setText(instruction, isUsed ? word?.text ?? '' : 'not used');
      setText(place, !isUsed ? '' : [
        activity === 'running' ? '' : activity,
        this.showsLines && word?.line ? `line ${word.line}` : '',
        hexAddress(address),
      ].filter(Boolean).join(' · '));
      return isUsed && activity !== 'ended' ? address : null;
    });
    for (const address of this.addresses)
      if (!addresses.includes(address)) this.cells[address ?? -1]?.classList.remove('current');
    for (const address of addresses) this.cells[address ?? -1]?.classList.add('current');
    this.addresses = addresses;
    return addresses;
  }
}

/** @param {number} address */
const hexAddress = (address) => `0x${address.toString(16).padStart(2, '0')}`;

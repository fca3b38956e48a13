// SPDX-License-Identifier: GPL-2.0-only
// Ties an open document to its editors and to the preview.
import { call, coalesced, hasStatus, UNREACHABLE } from './api.js';
import { describe } from './dialogs.js';
import { buttonById, byId, capitalised, el, inputById, setText } from './dom.js';
import { KeyframeEditor } from './keyframes.js';
import { MachineView } from './machine.js';
import { showOptionsFor } from './options.js';
import { PatternForm } from './pattern_form.js';
import { PatternList } from './pattern_list.js';
import { Player } from './player.js';
import { SourceEditor } from './source.js';
import { Stage } from './stage.js';
import { msToTicks } from './time.js';
import { Timeline } from './timeline.js';

/** Milliseconds without a change, after which a long program is simulated to its end. */
const THOROUGH_DELAY = 400;
/** More than one, so that a slow compilation does not hold up the next keystroke. */
const CONCURRENT_PREVIEWS = 3;
const MAX_PULSES = 256;

export class Workbench {
  /** @param {import('./document.js').Doc} doc */
  constructor(doc) {
    this.doc = doc;
    this.player = new Player();
    this.stage = new Stage();
    this.timeline = new Timeline(this.player);
    this.machine = new MachineView((line) => this.source?.goTo(line));
    /** @type {Lamp[]} */
    this.lamps = [];
    this.requests = 0;
    this.shown = 0;
    this.timer = 0;
    this.isLanguage = false;
    this.preview = coalesced(() => this.fetchPreview(false), CONCURRENT_PREVIEWS);

    byId('workbench').className = doc.sections ? 'patterns' : 'program';
    byId('workbench').hidden = false;
    byId(doc.sections ? 'pattern-pane' : 'source-pane').append(byId('problems'));
    this.list = doc.sections ? new PatternList(doc, () => this.selectPattern()) : null;
    this.form = this.list ? new PatternForm(this.list) : null;
    this.source = doc.sections ? null : new SourceEditor(doc);
    this.keyframes = doc.sections ? null
      : new KeyframeEditor(doc, this.timeline, () => this.layOut());
    this.listen();
    this.form?.refresh();
    this.preview();
    this.player.setPlaying(!matchMedia('(prefers-reduced-motion: reduce)').matches);
  }

  listen() {
    const { player, timeline } = this;
    this.doc.addEventListener('change', () => {
      this.form?.refresh();
      this.preview();
    });
    player.addEventListener('frame', () => this.showFrame());
    inputById('variable-d').addEventListener('input', () => {
      setText(byId('d-value'), String(this.variableD));
      this.preview();
    });
    buttonById('trig').onclick = () =>
      this.setPulses([...timeline.pulses, Math.ceil(player.time)].slice(-MAX_PULSES));
    buttonById('trig-clear').onclick = () => {
      this.setPulses([]);
      buttonById('trig').focus();
    };
  }

  get variableD() { return inputById('variable-d').valueAsNumber; }

  /** The design, and what it senses from outside. */
  get request() {
    const { name, state } = this.doc;
    const design = this.list?.design ?? { ...state.options, name, text: state.text };
    return { design, d: this.variableD, pulses: this.timeline.pulses };
  }

  /** Resolves when the edits that are on their way have reached the document. */
  async settle() {
    await this.form?.settled;
    await this.keyframes?.written;
  }

  /** @param {number[]} pulses */
  setPulses(pulses) {
    this.timeline.pulses = pulses;
    buttonById('trig-clear').hidden = pulses.length === 0;
    this.preview();
  }

  selectPattern() {
    this.player.setProgram(null, {});
    this.machine.setProgram(null, false);
    this.timeline.setView(0, 1);
    this.form?.refresh();
    this.setPulses([]);
  }

  /** @param {boolean} thorough */
  async fetchPreview(thorough) {
    clearTimeout(this.timer);
    const request = { ...this.request, thorough };
    const number = ++this.requests;
    const preview = await call('preview', request).catch((error) => {
      if (hasStatus(error, UNREACHABLE)) return null;
      const place = { line: 0, column: 0, end_line: 0, end_column: 0 };
      /** @type {Preview} */
      const failure = {
        diagnostics: [{ ...place, severity: 'error', message: error.message, hint: null }],
      };
      return failure;
    });
    if (number < this.shown) return;
    const isLast = number === this.requests;
    if (!preview && isLast) this.timer = setTimeout(this.preview, 2000);
    if (!preview) return;
    const { program } = preview;
    if (!thorough && program && !program.is_whole) {
      // If the user is looking past its end, the quick preview would make the view jump back.
      const { from, span } = this.timeline;
      const isTooShort = !this.keyframes?.isEditable
        && Math.max(this.player.time, from + span) > program.length;
      if (isLast)
        this.timer = setTimeout(() => this.fetchPreview(true), isTooShort ? 0 : THOROUGH_DELAY);
      if (isTooShort) return;
    }
    this.shown = number;
    this.show(preview, request);
  }

  /**
   * @param {Preview} preview
   * @param {{design: Design}} request
   */
  show(preview, request) {
    const { program = null, canvas = null } = preview;
    const { text = '' } = request.design;
    const isBlank = canvas?.is_blank ?? false;
    const isFirst = this.lamps.length === 0;
    this.isLanguage = preview.is_language ?? this.isLanguage;
    if (text === this.doc.state.text) this.source?.showPreview(preview);
    showOptionsFor(this.isLanguage);
    this.keyframes?.setCanvas(canvas, text);
    this.showProblems(preview.diagnostics, isBlank);
    showVerdict(preview.mce);

    // With errors, the last good preview stays, unless it has other lamps than the drawing.
    const hasOtherLamps = canvas?.is_exact
      && JSON.stringify(canvas.lamps) !== JSON.stringify(this.lamps);
    if (program || isBlank || hasOtherLamps || !this.player.program) {
      this.lamps = program?.lamps ?? canvas?.lamps ?? this.lamps;
      this.stage.setLamps(this.lamps);
      this.machine.setProgram(program, this.source !== null);
      this.player.setProgram(program, request);
      showInputs(program);
    }
    if (!this.player.program) {
      this.stage.show(null);
      this.source?.showExecuting([]);
    }
    byId('stale').hidden = Boolean(program) || !this.player.program;
    if (isFirst && canvas?.is_exact) this.keyframes?.setMode(true);
    else this.layOut();
  }

  layOut() {
    const { keyframes } = this;
    this.player.fixedLength = keyframes?.isEditable ? msToTicks(keyframes.drawing.length) : 0;
    byId('timeline').classList.toggle('drawing', keyframes?.isEditable ?? false);
    this.timeline.update(this.lamps);
  }

  showFrame() {
    const { frame, program } = this.player;
    if (!frame || !program) return;
    this.stage.show(frame);
    byId('stage').dataset.time = String(frame.frames.from + frame.index * frame.frames.step);
    const addresses = this.machine.show(frame);
    this.source?.showExecuting(addresses.map((address) => program.words[address ?? -1]?.line ?? 0));
    this.form?.showExecuting(addresses.map((address, engine) =>
      (address === null ? null : address - (program.starts[engine] ?? 0))));
  }

  /**
   * @param {Diagnostic[]} diagnostics
   * @param {boolean} isBlank
   */
  showProblems(diagnostics, isBlank) {
    const { source } = this;
    const rows = diagnostics.map((diagnostic) => {
      const { severity, line, column } = diagnostic;
      const parts = [el('span', { className: 'severity' }, capitalised(severity)),
        el('span', {}, capitalised(describe(diagnostic)))];
      const className = `problem ${severity}`;
      return source && line > 0
        ? el('button', { className, onclick: () => source.goTo(line, column) }, ...parts,
          el('span', { className: 'place' }, `line ${line}`))
        : el('div', { className }, ...parts);
    });
    const fine = isBlank ? 'Draw on the timeline, or write here.' : 'No problems found.';
    byId('problems').replaceChildren(
      ...(rows.length > 0 ? rows : [el('div', { className: 'problem none' }, fine)]));
  }
}

/** @param {Preview['mce']} verdict */
function showVerdict(verdict) {
  const element = byId('verdict');
  element.className = !verdict ? 'error' : verdict.reason ? 'warning' : 'done';
  setText(element, !verdict ? 'MCE cannot play this pattern, because it is malformed.'
    : `MCE ${verdict.plays ? 'can' : 'cannot'} play this pattern. ${verdict.reason}`);
}

/** @param {Program | null} program */
function showInputs(program) {
  setText(byId('board-name'), program ? `${program.board} · ${program.chip}` : '');
  byId('d-control').classList.toggle('idle', !program?.reads_d);
  byId('d-control').title = program?.reads_d ? '' : 'This program does not read variable D.';
  buttonById('trig').classList.toggle('idle', !program?.awaits_pin);
  buttonById('trig').disabled = !program?.has_pin;
}

// SPDX-License-Identifier: GPL-2.0-only
// The source editor, with its diagnostics and the marks of the engines.
import { describe } from './dialogs.js';
import { byId, el } from './dom.js';
import './syntax.js';

/** A pause in typing of this many milliseconds ends a step of the undo history. */
const TYPING_PAUSE = 800;

export class SourceEditor {
  /** @param {import('./document.js').Doc} doc */
  constructor(doc) {
    this.doc = doc;
    this.editor = CodeMirror(byId('code'), {
      value: doc.state.text,
      mode: 'lp',
      lineNumbers: true,
      gutters: ['engines', 'CodeMirror-linenumbers'],
      lineWrapping: true,
      matchBrackets: true,
      indentUnit: 4,
      undoDepth: 0, // The document has the history, which covers drawing too.
      extraKeys: { 'Tab': false, 'Shift-Tab': false }, // They move the focus.
      screenReaderLabel: 'Source',
    });
    /** @type {CodeMirror.TextMarker[]} */
    this.underlines = [];
    /** @type {CodeMirror.LineHandle[]} The previewed source's lines, which follow later edits. */
    this.lines = [];
    /** @type {(CodeMirror.LineHandle | undefined)[]} */
    this.executing = [];

    let burst = 0;
    let lastTyped = 0;
    this.editor.on('changes', (editor, [{ origin }]) => {
      if (origin === 'document') return;
      if (performance.now() - lastTyped > TYPING_PAUSE || origin === 'paste') burst++;
      lastTyped = performance.now();
      doc.change({ text: editor.getValue() }, `typing ${burst}`);
    });
    doc.addEventListener('change', () => this.showText(doc.state.text));
    new ResizeObserver(() => this.editor.refresh()).observe(byId('code'));
  }

  /**
   * Replaces only what differs, so that the view and the marks stay in place.
   * @param {string} text
   */
  showText(text) {
    const { editor } = this;
    const old = editor.getValue();
    if (old === text) return;
    const shorter = Math.min(old.length, text.length);
    let head = 0;
    while (head < shorter && old[head] === text[head]) head++;
    let tail = 0;
    while (head + tail < shorter && old[old.length - 1 - tail] === text[text.length - 1 - tail])
      tail++;
    editor.replaceRange(text.slice(head, text.length - tail), editor.posFromIndex(head),
      editor.posFromIndex(old.length - tail), 'document');
    if (editor.hasFocus()) editor.setCursor(editor.posFromIndex(text.length - tail));
  }

  /**
   * The server counts characters from 1, and CodeMirror counts UTF-16 units from 0.
   * @param {number} line
   * @param {number} column
   */
  position(line, column) {
    const before = [...this.editor.getLine(line - 1) ?? ''].slice(0, Math.max(0, column - 1));
    return { line: line - 1, ch: before.join('').length };
  }

  /**
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column = 1) {
    if (line === 0) return;
    this.editor.focus();
    this.editor.setCursor(this.position(line, column));
  }

  /** @param {Preview} preview Of the text as it now is. */
  showPreview({ diagnostics, program, is_language: isLanguage }) {
    const { editor } = this;
    const mode = isLanguage === false ? 'asm' : 'lp';
    if (editor.getOption('mode') !== mode) editor.setOption('mode', mode);
    editor.operation(() => {
      for (const underline of this.underlines) underline.clear();
      this.underlines = diagnostics.filter(({ line }) => line > 0).map((diagnostic) => {
        const from = this.position(diagnostic.line, diagnostic.column);
        const to = this.position(diagnostic.end_line, diagnostic.end_column);
        // Something that is missing has no extent, so its neighbour is underlined.
        if (CodeMirror.cmpPos(from, to) >= 0) {
          from.ch = Math.max(0, from.ch - 1);
          Object.assign(to, { line: from.line, ch: from.ch + 1 });
        }
        return editor.markText(from, to, {
          className: `underline ${diagnostic.severity}`,
          attributes: { title: describe(diagnostic) },
        });
      });
    });
    if (!program) return;
    this.lines = [];
    editor.eachLine((line) => void this.lines.push(line));
  }

  /** @param {number[]} numbers The line that each engine is executing, or 0. */
  showExecuting(numbers) {
    const { editor } = this;
    const lines = numbers.map((number) => this.lines[number - 1]);
    if ([0, 1, 2].every((engine) => lines[engine] === this.executing[engine])) return;
    editor.operation(() => {
      for (const line of this.executing) {
        if (!line) continue;
        editor.removeLineClass(line, 'background', 'executing');
        editor.setGutterMarker(line, 'engines', null);
      }
      for (const line of lines) {
        if (!line) continue;
        editor.addLineClass(line, 'background', 'executing');
        editor.setGutterMarker(line, 'engines', el('span', { className: 'badges' },
          ...[1, 2, 3].filter((engine) => lines[engine - 1] === line)
            .map((engine) => el('span', { className: `badge e${engine}` }, String(engine)))));
      }
    });
    this.executing = lines;
  }
}

// SPDX-License-Identifier: GPL-2.0-only
// The form for what lp55load takes as options beside a program's file.
import { byId, el, selectById, typed } from './dom.js';

/**
 * @param {import('./document.js').Doc} doc
 * @param {string[]} boards
 */
export function bindOptions(doc, boards) {
  const chooser = selectById('options-board');
  chooser.append(...boards.map((name) => el('option', { value: name }, name)));
  const form = typed('options-form', HTMLFormElement);
  const inputs = [chooser, ...form.querySelectorAll('input')];
  const show = () => {
    const options = new Map(Object.entries(doc.state.options));
    for (const input of inputs) input.value = String(options.get(input.name) ?? '');
  };
  form.onsubmit = (event) => event.preventDefault();
  form.onchange = () => doc.change({
    options: Object.fromEntries(inputs.filter((input) => input.value.trim()).map((input) =>
      [input.name, input.type === 'number' ? Number(input.value) : input.value])),
  });
  doc.addEventListener('change', show);
  show();
}

/** @param {boolean} isLanguage */
export function showOptionsFor(isLanguage) {
  byId('options-language').hidden = !isLanguage;
  byId('options-program').hidden = isLanguage;
}

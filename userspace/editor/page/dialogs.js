// SPDX-License-Identifier: GPL-2.0-only
import { byId, capitalised, el } from './dom.js';

/**
 * Asks a question. Resolves to the label of the chosen button, or to '' if it was cancelled. The
 * first of `choices` is the default.
 * @param {string} title
 * @param {(Node | string)[]} body
 * @param {string[]} choices
 * @returns {Promise<string>}
 */
export function ask(title, body, choices) {
  const buttons = choices.map((label, index) =>
    el('button', { value: label, className: index === 0 ? 'primary' : '' }, label));
  const cancel = el('button', { type: 'button' }, 'Cancel');
  const dialog = el('dialog', { ariaLabel: title }, el('form', { method: 'dialog' },
    el('h2', {}, title),
    ...body.map((part) => (typeof part === 'string' ? el('p', {}, part) : part)),
    el('div', { className: 'choices' }, ...buttons, cancel)));
  cancel.onclick = () => dialog.close('');
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener('close', () => {
    dialog.remove();
    resolve(dialog.returnValue);
  }));
}

/**
 * Asks for one line of text. Resolves to '' if it was cancelled.
 * @param {string} title
 * @param {string} label
 * @param {string} value
 * @param {string} action
 */
export async function askText(title, label, value, action) {
  const input = el('input', { type: 'text', value, required: true, spellcheck: false });
  const answer = ask(title, [el('label', { className: 'field' }, label, input)], [action]);
  input.select();
  return await answer ? input.value.trim() : '';
}

/**
 * Shows a message. Warnings and errors stay until they are dismissed or replaced.
 * @param {'done' | 'warning' | 'error'} kind
 * @param {string} text
 * @param {string[]} details
 */
export function notify(kind, text, details = []) {
  const close = el('button', { ariaLabel: 'Dismiss', className: 'icon' }, '×');
  const toast = el('div', { className: `toast ${kind}` },
    el('div', {}, el('strong', {}, text), ...details.map((line) => el('p', {}, capitalised(line)))),
    close);
  close.onclick = () => toast.remove();
  byId('toasts').replaceChildren(toast);
  if (kind === 'done') setTimeout(() => toast.remove(), 6000);
}

/**
 * @param {string} text
 * @param {unknown} error
 */
export function notifyError(text, error) {
  notify('error', text, [error instanceof Error ? error.message : String(error)]);
}

/** @param {Diagnostic} diagnostic */
export const describe = ({ message, hint }) => (hint ? `${message}; ${hint}` : message);

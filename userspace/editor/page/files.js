// SPDX-License-Identifier: GPL-2.0-only
// Opening, saving and exporting.
import { call, CONFLICT, hasStatus } from './api.js';
import { ask, askText, describe, notify, notifyError } from './dialogs.js';
import { el } from './dom.js';

/** @typedef {import('./document.js').Doc} Doc */

/** @type {Record<string, string>} */
const FORMAT_TITLES = {
  hex: 'TI hex file',
  lp: 'Pattern language',
  src: 'Assembly source',
  c: 'C array',
  sysfs: 'Strings for sysfs',
  mce: 'Line for mce.ini',
  lst: 'Assembler listing',
  bin: 'Binary',
  bits: 'Bits as text',
  svg: 'Timeline picture',
  gif: 'Animation',
  csv: 'Table of levels',
  vcd: 'Waveform',
};

/** @param {string} id */
export const linkTo = (id) => `#${encodeURIComponent(id)}`;

/** @param {string} directory */
export async function openFile(directory) {
  const name = await askText('Open a file', `File under ${directory}`, '', 'Open');
  if (!name) return;
  try {
    const { file } = await call('open', { document: `file/${name}`, name });
    if (!file?.version) throw new Error(`${name} does not exist`);
    location.hash = linkTo(`file/${name}`);
  } catch (error) {
    notifyError('Could not open the file', error);
  }
}

/**
 * Asks what to do about a file that is not as it was. Resolves to whether to overwrite it.
 * @param {Doc} doc
 * @param {string} name
 * @param {string} problem
 */
async function resolveConflict(doc, name, problem) {
  if (!doc.isFile || name !== doc.name)
    return Boolean(await ask('Replace the file?', [`${problem}.`], ['Replace']));
  const overwrite = doc.sections ? 'Apply my changes to it' : 'Overwrite it';
  const choice = await ask('The file has changed',
    [`${problem}. If you load it, Undo brings your version back.`], ['Load from disk', overwrite]);
  if (choice === 'Load from disk') {
    const { file } = await call('open', { document: doc.id, name });
    if (file) doc.revertTo(file);
  }
  return choice === overwrite;
}

/**
 * Saves under `name`, which becomes the document's.
 * @param {Doc} doc
 * @param {string} name
 * @param {import('./drafts.js').DraftKeeper} drafts
 */
export async function save(doc, name, drafts) {
  const { id, state } = doc;
  const request = {
    name,
    version: doc.isFile && name === doc.name ? state.version : '',
    ...(doc.sections ? { edits: doc.edits } : { text: state.text }),
  };
  try {
    const file = await call('save', request).catch(async (error) => {
      if (!hasStatus(error, CONFLICT)) throw error;
      const overwrite = await resolveConflict(doc, name, error.message);
      return overwrite ? call('save', { ...request, overwrite }) : null;
    });
    if (!file) return;
    doc.id = `file/${name}`;
    doc.name = name;
    history.replaceState(null, '', linkTo(doc.id));
    doc.markSaved(state, file);
    await (id === doc.id ? drafts.flush() : drafts.forget(id));
    const warnings = (file.diagnostics ?? []).map(describe);
    notify(warnings.length > 0 ? 'warning' : 'done', `Saved ${name}`, warnings);
  } catch (error) {
    notifyError(`Could not save ${name}`, error);
  }
}

/**
 * @param {string} name
 * @param {BlobPart} contents
 */
export function download(name, contents) {
  const href = URL.createObjectURL(new Blob([contents], { type: 'application/octet-stream' }));
  el('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/**
 * @param {string[]} formats
 * @param {object} request The design, with its variable D and TRIG pulses.
 */
export async function exportDesign(formats, request) {
  const order = Object.keys(FORMAT_TITLES);
  const sorted = [...formats].sort((a, b) => order.indexOf(a) - order.indexOf(b));
  const radios = sorted.map((value) =>
    el('input', { type: 'radio', name: 'format', value, checked: value === 'hex' }));
  const list = el('div', { className: 'formats' }, ...radios.map((radio) =>
    el('label', {}, radio, el('code', {}, radio.value), FORMAT_TITLES[radio.value] ?? '')));
  if (!await ask('Export', [list], ['Download'])) return;
  try {
    const format = radios.find((radio) => radio.checked)?.value;
    const { name, hex, diagnostics } = await call('export', { ...request, format });
    download(name, new Uint8Array(hex.length / 2)
      .map((_, index) => parseInt(hex.slice(2 * index, 2 * index + 2), 16)));
    notify(diagnostics.length > 0 ? 'warning' : 'done', `Exported ${name}`,
      diagnostics.map(describe));
  } catch (error) {
    notifyError('Could not export', error);
  }
}

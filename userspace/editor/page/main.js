// SPDX-License-Identifier: GPL-2.0-only
// Opens the document that the URL's fragment names, and binds the toolbar and the shortcuts.
import { call } from './api.js';
import { Device } from './device.js';
import { askText, notify, notifyError } from './dialogs.js';
import { Doc } from './document.js';
import { buttonById, byId, inputById, setText } from './dom.js';
import { DraftKeeper } from './drafts.js';
import { download, exportDesign, linkTo, save } from './files.js';
import { bindOptions } from './options.js';
import { exampleOptions, showStart } from './start.js';
import { Workbench } from './workbench.js';

/**
 * @param {string} id
 * @param {Startup} startup
 */
async function openDocument(id, startup) {
  const kind = id.split('/')[0];
  const name = id.slice(kind.length + 1);
  const { file, draft } = await call('open', { document: id, name: kind === 'file' ? name : null });
  const text = kind === 'example' ? startup.examples.find((each) => each.name === name)?.text
    : kind === 'new' && name ? `board ${name}\n` : startup.board_line;
  const isNew = !file || (!file.version && !file.sections);
  const doc = new Doc(id, kind === 'new' ? 'pattern.lp' : name,
    isNew ? { version: '', text } : file);
  if (kind === 'example') doc.state.options = exampleOptions(text ?? '', startup);
  const drafts = new DraftKeeper(doc, startup.directory);
  drafts.start(draft);
  if (doc.isDirty)
    notify('done', 'Your unsaved changes have been restored', ['Undo discards them.']);
  return { doc, drafts };
}

/** @param {Doc} doc */
function showTitle(doc) {
  const status = doc.isDirty ? 'Unsaved changes' : doc.saved.version ? 'Saved' : 'Not saved yet';
  document.title = `${doc.isDirty ? '• ' : ''}${doc.name} – lp55edit`;
  setText(byId('file-name'), doc.name);
  setText(byId('file-status'), status);
  byId('file-status').classList.toggle('dirty', doc.isDirty);
  buttonById('undo').disabled = !doc.canUndo;
  buttonById('redo').disabled = !doc.canRedo;
}

/**
 * @param {Workbench} bench
 * @param {DraftKeeper} drafts
 * @param {Startup} startup
 */
function bindToolbar(bench, drafts, startup) {
  const { doc } = bench;
  const device = new Device(() => bench.variableD);
  const saveAs = async () => {
    const suggestion = bench.isLanguage ? doc.name.replace(/\.\w+$/, '.lp') : doc.name;
    const name = await askText('Save as', `File under ${startup.directory}`, suggestion, 'Save');
    if (name) await save(doc, name, drafts);
  };
  // A drawing that has replaced another kind of program does not belong under that one's name.
  const needsName = () => !doc.isFile
    || (bench.isLanguage && /\.(bin|bits|hex|lst|src|asm|s|c|h|cpp|hpp|inc)$/i.test(doc.name));
  const actions = {
    'undo': () => doc.undo(),
    'redo': () => doc.redo(),
    'save': () => (needsName() ? saveAs() : save(doc, doc.name, drafts)),
    'save-as': saveAs,
    'export': () => exportDesign(startup.formats, bench.request),
    'load': () => device.load(bench.request.design, bench.player.program?.reads_d ?? false),
  };
  for (const [id, action] of Object.entries(actions))
    buttonById(id).onclick = () => bench.settle().then(action);
  buttonById('save-as').hidden = Boolean(doc.sections);
  buttonById('rescue').hidden = false;
  buttonById('rescue').onclick = () => download(doc.name.replace(/.*\//, ''), doc.sections
    ? doc.edits.map(({ name, value }) => `${name}=${value ?? ''}\n`).join('') : doc.state.text);
  inputById('variable-d').addEventListener('input', () =>
    device.sendD().catch((error) => notifyError('Could not set D on the device', error)));
  byId('document-bar').hidden = false;
  byId('actions').hidden = false;
}

/** @param {KeyboardEvent} event */
function onShortcut(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (document.querySelector('dialog') || event.altKey) return;
  const key = (event.shiftKey ? 'shift+' : '') + event.key.toLowerCase();
  const isTyping = target.matches('input:not([type=range]), textarea, select, [contenteditable]');
  /** @type {Record<string, string>} */
  const buttons = event.ctrlKey || event.metaKey
    ? { 'z': 'undo', 'shift+z': 'redo', 'y': 'redo', 's': 'save', 'enter': 'load' }
    : isTyping ? {} : { '+': 'zoom-in', 'shift++': 'zoom-in', '-': 'zoom-out', '0': 'zoom-fit' };
  if (key === ' ' && !isTyping && !target.matches('button, summary, a')) buttons[key] = 'play';
  if (!buttons[key]) return;
  event.preventDefault();
  if (target instanceof HTMLInputElement) {
    // This commits what has been typed into it.
    target.blur();
    target.focus();
  }
  buttonById(buttons[key]).click();
}

async function main() {
  // Each document gets a fresh page. Its draft is kept, so nothing is lost by leaving it.
  addEventListener('hashchange', () => location.reload());
  const startup = await call('start');
  if (!location.hash && startup.file)
    history.replaceState(null, '', linkTo(`file/${startup.file}`));
  const id = decodeURIComponent(location.hash.slice(1));
  const opened = /^(file|example|new)\//.test(id) && await openDocument(id, startup)
    .catch((error) => notifyError('Could not open the file', error));
  if (!opened) {
    showStart(startup);
    return;
  }
  const { doc, drafts } = opened;
  bindToolbar(new Workbench(doc), drafts, startup);
  bindOptions(doc, startup.boards);
  doc.addEventListener('change', () => showTitle(doc));
  showTitle(doc);
  addEventListener('keydown', onShortcut);
  addEventListener('beforeunload', (event) => {
    if (!drafts.isSafe) event.preventDefault();
  });
}

main();

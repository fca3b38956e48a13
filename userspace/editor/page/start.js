// SPDX-License-Identifier: GPL-2.0-only
// The first screen: unsaved work, a new drawing, and the examples.
import { call, CONFLICT, hasStatus } from './api.js';
import { askText, notifyError } from './dialogs.js';
import { buttonById, byId, el, selectById } from './dom.js';
import { linkTo, openFile } from './files.js';
import { thumbnail } from './graph.js';

/**
 * The first sentence of an example's opening comment.
 * @param {string} text
 */
const summaryOf = (text) =>
  /^[#;] (?!SPDX)(.*?)(?:[.:](?: |$)|$)/m.exec(text)?.[1].concat('.') ?? 'Assembly source.';

/**
 * An mce.ini is edited in its file, so the example must become one.
 * @param {string} text
 */
async function copyPatternFile(text) {
  const name = await askText('Copy the example', 'Save the copy as', 'mce.ini', 'Save');
  if (!name) return;
  try {
    await call('save', { name, text, version: '' });
    location.hash = linkTo(`file/${name}`);
  } catch (error) {
    notifyError(hasStatus(error, CONFLICT) ? 'Choose another name' : 'Could not copy it', error);
  }
}

/**
 * Assembly has no `board` line, but the examples' comments say which board they are for.
 * @param {string} text
 * @param {Startup} startup
 * @returns {ProgramOptions}
 */
export function exampleOptions(text, { board, boards }) {
  const named = boards.find((name) => new RegExp(`; .*\\b${name}\\b`, 'i').test(text));
  return named && !board ? { board: named } : {};
}

/**
 * @param {{name: string, text: string}} example
 * @param {Startup} startup
 */
function card({ name, text }, startup) {
  const isPatternFile = name.endsWith('.ini');
  const design = isPatternFile
    ? { name, section: 'N900', value: /^PatternCommunicationCall=(.*)/m.exec(text)?.[1] }
    : { name, text, ...exampleOptions(text, startup) };
  const link = el('a', { className: 'card', href: linkTo(`example/${name}`) },
    thumbnail(design), el('strong', {}, name), el('span', {}, summaryOf(text)));
  if (isPatternFile)
    link.onclick = (event) => {
      event.preventDefault();
      copyPatternFile(text);
    };
  return link;
}

/** @param {Startup} startup */
export function showStart(startup) {
  const { board, boards, examples, drafts, directory, file } = startup;
  const chooser = selectById('new-board');
  if (board) chooser.append(el('option', { value: '' }, board));
  chooser.append(...boards.filter((name) => name !== board).map((name) =>
    el('option', { value: name, selected: !board && name === 'n900' }, name)));
  buttonById('new-drawing').onclick = () => {
    location.hash = linkTo(`new/${chooser.value}`);
  };
  buttonById('open-file').onclick = () => openFile(directory);

  const given = file ? [`file/${file}`] : [];
  const documents = [...new Set([...given, ...drafts])];
  byId('resume').hidden = documents.length === 0;
  byId('drafts').replaceChildren(...documents.map((id) => el('a', { href: linkTo(id) },
    id.startsWith('new/') ? `New drawing ${id.slice(4)}` : id.slice(id.indexOf('/') + 1),
    el('span', { className: 'tag' }, drafts.includes(id) ? 'unsaved' : ''))));
  const isLanguage = (/** @type {{name: string}} */ { name }) => Number(name.endsWith('.lp'));
  byId('examples').replaceChildren(...[...examples].sort((a, b) => isLanguage(b) - isLanguage(a))
    .map((example) => card(example, startup)));
  byId('start').hidden = false;
}

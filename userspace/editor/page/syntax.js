// SPDX-License-Identifier: GPL-2.0-only
// Highlighting for the pattern language ("lp"), and for assembly and the other formats ("asm").

/** @param {string} list */
const words = (list) => new RegExp(`(?:${list.split(/\s+/).join('|')})\\b`, 'i');

const NAME = { regex: /[a-z_][\w.]*/i, token: null };
const STRING = { regex: /"[^"]*"?/, token: 'string' };

CodeMirror.defineSimpleMode('lp', {
  start: [
    { regex: /\s*#.*/, token: 'comment', sol: true },
    { regex: /#(?:[\da-f]{6}|[\da-f]{3})\b/i, token: 'atom' },
    { regex: /(?:#|\/\/).*/, token: 'comment' },
    STRING,
    {
      regex: words(`board gamma led lamp part let var set fade wait send repeat forever chase
        together if else while break end interrupt`),
      token: 'keyword',
    },
    {
      regex: words('to in at over each from for with eased out background back and forth or'),
      token: 'qualifier',
    },
    {
      regex: words(`on off red green blue yellow cyan magenta orange amber pink purple white black
        random trig`),
      token: 'atom',
    },
    { regex: /(?:0x[\da-f]+|\d*\.?\d+)(?:ms|s|min|h|%)?/i, token: 'number' },
    { regex: /[a-z_]\w*/i, token: null },
    { regex: /\.\./, token: null },
    { regex: /\{/, indent: true },
    { regex: /\}/, dedent: true },
  ],
  meta: { electricInput: /^\s*\}$/ },
});

CodeMirror.defineSimpleMode('asm', {
  start: [
    { regex: /(?:[;#]|\/\/).*/, token: 'comment' },
    STRING,
    { regex: /\.[a-z]+|[a-z_]\w*:/i, token: 'atom' },
    {
      regex: words(`ramp wait set_pwm branch jne jl jge je ld add sub end int trigger trig_clear rst
        start gotostart mux_\\w+ map_\\w+ load_\\w+ dw ds engine\\d`),
      token: 'keyword',
    },
    { regex: /\d[\w.]*|[\da-f]{2}\b/i, token: 'number' },
    NAME,
  ],
});

// SPDX-License-Identifier: GPL-2.0-only
// mce.ini: a whole file, one pattern's value, and the editor.
#include "mce/check.hpp"
#include "mce/editor/editor.hpp"
#include "mce/editor/pattern_value.hpp"
#include "tests/fuzz/target.hpp"

namespace lp55::fuzz {
namespace {

constexpr const char* small_ini =
    "[LED]\nLEDPatterns=A;B\\s;\nCombinationRules=Both\nBoth=A;B\n"
    "[LEDPatternLystiRX51]\n# Red.\nA=1;5;0;r;9d8040ff0000;9d800000\n"
    "[LEDPatternMonoRX34]\nA[fi] = 1;0;-1;500;100;15\n"
    "[Vibrator]\nVibratorPatterns=V\n[VibraPatternRX51]\nV=5;1;0;1;0;500;0;100;200\n";

void fuzz_mce_file(std::string_view input) {
    mce::Config config;
    config.files.emplace_back(Source("mce.ini", std::string(input)));
    // One bad line never costs the others, so none of these may refuse the file.
    for (const mce::Section* section : config.sections())
        for (const auto& definition : mce::read_patterns(config, *section).definitions)
            require(definition.pattern.has_value() != has_errors(definition.findings),
                    "a pattern is either read or has an error");
    for (const Diagnostic& finding : mce::check_config(config).findings)
        require(finding.location.line <= config.files.front().source->line_count(),
                "a finding is in the file");
}

const Target mce_file_target{"mce_file", fuzz_mce_file,
                             [] { return with_examples(".ini", {small_ini}); }};

void fuzz_mce_pattern(std::string_view input) {
    for (const mce::Section& section : mce::known_sections()) {
        Diagnostics warnings;
        const auto parse = [&](const std::string& value) {
            return mce::parse_pattern(section, "Name", value, warnings);
        };
        const auto pattern = unless_refused([&] { return parse(std::string(input)); });
        if (!pattern || pattern->blink)
            continue;
        mce::check_programs(*pattern);
        const auto value = unless_refused([&] {
            return mce::pattern_value(section, pattern->programs, pattern->priority,
                                      pattern->screen_on, pattern->timeout);
        });
        if (!value)
            continue;
        const mce::Pattern again = parse(*value);
        require(again.priority == pattern->priority && again.screen_on == pattern->screen_on &&
                    again.timeout == pattern->timeout,
                "a pattern is read as it was written: " + *value);
    }
}

Seeds mce_pattern_seeds() {
    return {"1;5;0;rG;9d8040ff02ff0000;9d80e0800000", "9;1;3;100020003;9d8040ff;9d80c000;9d80",
            "20;0;0;40ff7f000000;0000;4000a080c000", "0;4;0;9d8040ff0000", "1;0;-1;500;100;15"};
}

const Target mce_pattern_target{"mce_pattern", fuzz_mce_pattern, mce_pattern_seeds};

constexpr const char* added_value = "7;1;0;g;9d8040200000;9d800000";

mce::Editor editor_of(const std::optional<std::string>& bytes) {
    return mce::Editor({"mce.ini", bytes});
}

void check_undoing(const std::string& original, const std::string& name) {
    const mce::Section& section = mce::known_sections().front();
    const auto edited = unless_refused([&] {
        auto editor = editor_of(original);
        editor.add(editor.section(std::string(section.name)), name, added_value);
        return editor.bytes().value();
    });
    if (!edited)
        return;
    const mce::KeyFile file(Source("mce.ini", *edited));
    const mce::Entry* entry = file.find(section.name, name);
    require(file.syntax_errors.empty() && entry != nullptr && entry->value == added_value,
            "the added pattern is in the file:\n" + *edited);

    auto editor = editor_of(edited);
    editor.remove(section, name);
    // With notes of other edits in the file, more than this one may be undone.
    if (original.find("pattern") == std::string::npos)
        require(editor.bytes() == original,
                "removing a pattern gives the file back:\n" + editor.bytes().value_or(""));
}

void fuzz_mce_editor(std::string_view input) {
    const std::string bytes(input);
    for (const char* name : {"A", "New"}) {
        check_undoing(bytes, name);
        accepts([&] { editor_of(bytes).remove(mce::known_sections().front(), name); });
    }
    accepts([&] {
        auto editor = editor_of(bytes);
        editor.add_vibra("V", "1;1;0;1;0;9;0;9;9");
        editor.remove_vibra("V");
    });
}

Seeds mce_editor_seeds() {
    auto editor = editor_of(small_ini);
    for (const char* name : {"A", "New"})
        editor.add(editor.section(), name, added_value);
    return {small_ini, editor.bytes().value(),
            "\xef\xbb\xbf[LEDPatternLystiRX51]\r\n\r\n[LED]\r\nLEDPatternsRequired="};
}

const Target mce_editor_target{"mce_editor", fuzz_mce_editor, mce_editor_seeds};

} // namespace
} // namespace lp55::fuzz

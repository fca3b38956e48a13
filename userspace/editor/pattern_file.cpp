// SPDX-License-Identifier: GPL-2.0-only
#include "editor/pattern_file.hpp"

#include "editor/workspace.hpp"
#include "mce/editor/editor.hpp"

#include <filesystem>

namespace lp55::editor {
namespace {

/// Each undone edit parses the file again, so their number is limited.
constexpr std::size_t max_undone_edits = 2000;
constexpr std::size_t max_listed_patterns = 2000;

bool was_edited(const mce::UndoableFile& file, std::string_view group, std::string_view name) {
    return file.history(group, name) != mce::UndoableFile::History::unknown;
}

/// Finds what patterns were before they were edited, by undoing the edits in a copy of the file.
class Originals {
public:
    explicit Originals(const mce::Editor& editor) : file_(editor.file()), config_(editor.whole()) {}

    std::optional<std::string> value_of(std::string_view group, std::string_view name) {
        for (; was_edited(file_, group, name); file_.undefine(group, name))
            if (++undone_ > max_undone_edits)
                throw Error({Diag::limit_exceeded, "the file has too many undo comments"});
        const mce::Entry* found = nullptr;
        for (const mce::KeyFile& each : config_.files) {
            const bool is_ours = each.source->name() == file_.parsed().source->name();
            if (const mce::Entry* entry = (is_ours ? file_.parsed() : each).find(group, name))
                found = entry;
        }
        return found != nullptr ? std::optional(std::string(found->value)) : std::nullopt;
    }

private:
    mce::UndoableFile file_;
    mce::Config config_;
    std::size_t undone_ = 0;
};

void apply_edit(mce::Editor& editor, const PatternEdit& edit) {
    const mce::Section& section = editor.section(edit.section);
    if (edit.value && edit.value != Originals(editor).value_of(section.name, edit.name))
        editor.add(section, edit.name, *edit.value);
    else
        while (was_edited(editor.file(), section.name, edit.name))
            editor.remove(section, edit.name);
}

} // namespace

bool is_pattern_file(const std::string& path, const std::optional<std::string>& bytes) {
    return std::filesystem::path(path).parent_path().string().ends_with(".ini.d") ||
           mce::is_config(Source(path, bytes.value_or("")));
}

Json pattern_file_json(const std::string& path, const std::optional<std::string>& bytes) {
    const mce::Editor editor = mce::open_editor(path, bytes);
    const mce::Config config = editor.whole();
    editor.section(); // Says why, if there is none.
    Originals originals(editor);
    return Json::array(config.sections(), [&](const mce::Section* section) {
        if (config.entries(section->name).size() > max_listed_patterns)
            throw Error({Diag::limit_exceeded, "the editor shows at most " +
                                                   std::to_string(max_listed_patterns) +
                                                   " patterns in a section"});
        const auto pattern_json = [&](const mce::Definition& definition) {
            const mce::Entry& entry = definition.entry;
            return Json::object({{"name", entry.key},
                                 {"value", entry.value},
                                 {"original", originals.value_of(section->name, entry.key)},
                                 {"is_listed", definition.is_listed}});
        };
        return Json::object(
            {{"name", section->name},
             {"phone", section->phone},
             {"patterns",
              Json::array(mce::read_patterns(config, *section).definitions, pattern_json)}});
    });
}

Diagnostics save_patterns(const std::string& path, const std::vector<PatternEdit>& edits,
                          const std::optional<std::string>& version) {
    Diagnostics warnings;
    mce::edit_file(path, [&](mce::Editor& editor) {
        if (version)
            check_unchanged(std::filesystem::path(path).filename(), editor.bytes(), *version);
        for (const PatternEdit& edit : edits) {
            try {
                apply_edit(editor, edit);
            } catch (const Error& error) {
                throw Error(error.problem().within(edit.name + ": "), error.code());
            }
        }
        warnings = editor.warnings();
    });
    return warnings;
}

} // namespace lp55::editor

// SPDX-License-Identifier: GPL-2.0-only
#include "mce/editor/editor.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "mce/editor/locked_file.hpp"
#include "mce/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>

namespace lp55::mce {
namespace {

using History = UndoableFile::History;

void check_text(const std::string& name, const std::string& value) {
    constexpr std::size_t longest_name = 100;
    const auto suits_name = [](char c) {
        return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
               c == '-' || c == '.';
    };
    if (name.empty() || name.size() > longest_name || !std::ranges::all_of(name, suits_name))
        throw Error({Diag::invalid_name, fmt::format("invalid pattern name '{}'", printable(name)),
                     fmt::format("use 1 to {} letters, digits, '_', '-' and '.'", longest_name)});
    const auto odd = std::ranges::find_if(value, [](char c) { return c < ' ' || c > '~'; });
    if (odd != value.end())
        throw Error(
            {Diag::malformed_pattern,
             fmt::format("invalid character at byte {} of the value (0x{:02x}); use one line of "
                         "plain ASCII, with no typographic quotes or non-breaking spaces",
                         odd - value.begin() + 1, static_cast<unsigned char>(*odd))});
}

void check_vibra(std::string_view value) {
    constexpr std::size_t field_count = 9;
    auto fields = split(value, ';');
    if (!fields.empty() && fields.back().empty())
        fields.pop_back();
    if (fields.size() != field_count)
        throw Error(
            {Diag::malformed_pattern,
             fmt::format(
                 "wrong number of fields: a vibrator pattern needs 9 numbers (priority; policy; "
                 "timeout; repeats; spin-up; on; brake; off; speed), but this has {}",
                 fields.size())});
    for (const auto field : fields) {
        auto digits = trim(field);
        if (digits.starts_with('-') || digits.starts_with('+'))
            digits.remove_prefix(1);
        if (parse_unsigned(digits).value_or(UINT32_MAX) > INT32_MAX)
            throw Error({Diag::malformed_pattern,
                         fmt::format("'{}' is not a decimal number that MCE can read", field)});
    }
}

bool lists(const Entry* list, std::string_view name) {
    return list != nullptr && std::ranges::count(split_list(*list), name, &Item::text) > 0;
}

/// X.ini for X.ini.d/NN.ini.
std::optional<std::string> main_file_of(const std::string& path) {
    auto directory = std::filesystem::absolute(path).lexically_normal().parent_path();
    if (!directory.string().ends_with(".ini.d"))
        return std::nullopt;
    if (std::filesystem::path(path).extension() != ".ini")
        throw Error({Diag::cannot_edit,
                     path + " would not be read by MCE; the name of an overlay must end in .ini"});
    return directory.replace_extension();
}

} // namespace

Editor open_editor(const std::string& path, const std::optional<std::string>& bytes) {
    const auto main_file = main_file_of(path);
    if (!main_file && !bytes)
        throw errno_error("cannot open " + path, ENOENT);
    std::vector<std::string> paths;
    if (main_file)
        paths.push_back(*main_file);
    std::ptrdiff_t earlier = std::ssize(paths);
    const auto name = std::filesystem::path(path).filename();
    for (const auto& overlay : overlay_paths(main_file.value_or(path))) {
        const auto other = std::filesystem::path(overlay).filename();
        if (const int order = main_file ? strverscmp(other.c_str(), name.c_str()) : 1) {
            paths.push_back(overlay);
            earlier += order < 0 ? 1 : 0;
        }
    }
    Config others;
    others.read_more(paths);
    const auto here = others.files.begin() + earlier;
    return Editor({path, bytes}, {{others.files.begin(), here}}, {{here, others.files.end()}});
}

Editor::Editor(UndoableFile file, Config earlier, Config later)
    : file_(std::move(file)), earlier_(std::move(earlier)), later_(std::move(later)) {}

Config Editor::up_to_here() const {
    Config config = earlier_;
    config.files.push_back(file_.parsed());
    return config;
}

Config Editor::whole() const {
    Config config = up_to_here();
    config.files.insert(config.files.end(), later_.files.begin(), later_.files.end());
    return config;
}

const Section& Editor::section(const std::optional<std::string>& name) const {
    const Config config = whole();
    const auto present = config.sections();
    if (present.empty())
        if (const auto misses = find_near_misses(config); !misses.empty())
            throw SourceError(misses.front().location, misses.front());
    if (!name && present.empty())
        throw Error({Diag::unknown_section,
                     fmt::format("{} has no section for an LP55xx or the N800's LED, such as [{}]",
                                 path(), known_sections().front().name)});
    const Section& chosen = name ? find_section(*name) : *present.front();
    if (std::ranges::count(present, &chosen) == 0)
        throw Error(
            {Diag::unknown_section, fmt::format("{} has no section [{}]", path(), chosen.name)});
    return chosen;
}

Editor::Place Editor::led_place(const Section& section) const {
    const Config config = up_to_here();
    const bool is_sailfish =
        config.pattern_list() != nullptr && config.find("LED", "LEDPatterns") == nullptr;
    Place place{section.name, "LED", is_sailfish ? "LEDPatternsRequired" : "LEDPatterns", {}};
    for (const Section& each : known_sections())
        place.sharers.push_back(each.name);
    return place;
}

Editor::Place Editor::vibra_place() const {
    const Config config = whole();
    for (const std::string_view group : {"VibraPatternRX51", "Vibrator"})
        if (config.has_group(group))
            return {group, "Vibrator", "VibratorPatterns", {group}};
    throw Error(
        {Diag::unknown_section, path() + " has no section [VibraPatternRX51] or [Vibrator]"});
}

void Editor::check_syntax() {
    for (const auto& file : up_to_here().files)
        if (!file.syntax_errors.empty())
            throw SourceError(file.syntax_errors);
    for (const auto& fault : file_.parsed().encoding_errors)
        warnings_.push_back({Severity::warning, fault.location, fault});
}

std::string Editor::add(const Section& section, const std::string& name, const std::string& value) {
    check_text(name, value);
    const Pattern pattern = parse_pattern(section, name, value, warnings_);
    if (lists(whole().find("LED", "CombinationRules"), name))
        throw Error({Diag::invalid_name, name + " is the name of a combination rule"});
    auto done = put(led_place(section), name, value);
    if (const auto harm = harm_to_later_patterns(pattern))
        warnings_.emplace_back(Severity::warning, whole_file(path()), *harm);
    if (!pattern.extension.empty())
        warnings_.push_back({Severity::warning,
                             whole_file(path()),
                             {Diag::extended_pattern,
                              fmt::format("{} uses an lp55d extension ({}): lp55d plays "
                                          "it, but MCE ignores it or leaves the LEDs off",
                                          name, pattern.extension),
                              std::string(mce_limits_hint)}});
    return done;
}

std::string Editor::add_vibra(const std::string& name, const std::string& value) {
    check_text(name, value);
    check_vibra(value);
    const Place place = vibra_place();
    if (name == place.list_key)
        throw Error({Diag::invalid_name, name + " is the name of the pattern list"});
    return put(place, name, value);
}

std::string Editor::remove(const Section& section, const std::string& name) {
    return take(led_place(section), name);
}

std::string Editor::remove_vibra(const std::string& name) {
    return take(vibra_place(), name);
}

std::string Editor::put(const Place& place, const std::string& name, const std::string& value) {
    check_syntax();
    const Config before = up_to_here();
    const Entry* list = before.find(place.list_group, place.list_key);
    // A list of one name would hide all the patterns of a file that we cannot see.
    if (list == nullptr)
        throw Error({Diag::cannot_edit,
                     fmt::format("{} has no {} in [{}], and inherits none", path(), place.list_key,
                                 place.list_group),
                     "an overlay must be in the directory mce.ini.d, beside its mce.ini"});
    const bool is_listed = lists(list, name);
    if (!is_listed) {
        if (file_.parsed().find(place.list_group, place.list_key) == nullptr)
            file_.inherit(place.list_group, place.list_key, list->value);
        file_.enlist(place.list_group, place.list_key, name);
    }
    file_.define(place.group, name, value);
    warn_if_hidden(place, name);
    return fmt::format(
        "{} {} in [{}]{}", before.find(place.group, name) != nullptr ? "replaced" : "added", name,
        place.group, is_listed ? "" : fmt::format(", and listed it in {}", place.list_key));
}

std::string Editor::take(const Place& place, const std::string& name) {
    const History history = file_.history(place.group, name);
    if (const Entry* entry = file_.parsed().find(place.group, name); entry == nullptr) {
        const Config config = whole();
        const Entry* other = config.find(place.group, name);
        throw Error(
            {Diag::undefined_pattern,
             fmt::format("{} has no pattern '{}' in [{}]{}", path(), printable(name), place.group,
                         other != nullptr ? "; it is in " + other->source->name() : "")},
            ENOENT);
    } else if (history == History::unknown) {
        throw SourceError(entry->location(),
                          {Diag::pattern_not_ours,
                           fmt::format("{} was not removed, because it was not added by "
                                       "lp55pattern or mceledpattern and could not be restored",
                                       printable(name)),
                           fmt::format("to disable it, remove it from {}", place.list_key)});
    }
    file_.undefine(place.group, name);

    // mceledpattern left no note of listing, but a name that nothing defines is of no use.
    const Config after = up_to_here();
    const bool by_old_tool = history == History::added_by_mceledpattern;
    const bool is_needed = std::ranges::any_of(place.sharers, [&](std::string_view group) {
        return by_old_tool ? after.find(group, name) != nullptr
                           : file_.history(group, name) != History::unknown;
    });
    const bool unlists =
        !is_needed && (by_old_tool || file_.was_enlisted(place.list_group, place.list_key, name));
    if (unlists)
        file_.unlist(place.list_group, place.list_key, name);
    const bool is_back = after.find(place.group, name) != nullptr;
    if (const Entry* hiding = later_.find(place.group, name))
        warnings_.push_back(
            {Severity::warning,
             hiding->location(),
             {Diag::hidden_by_overlay, "this later overlay still defines " + printable(name)}});
    return fmt::format("{} {} {} [{}]{}", is_back ? "restored the earlier" : "removed",
                       printable(name), is_back ? "in" : "from", place.group,
                       unlists ? fmt::format(", and took it out of {}", place.list_key) : "");
}

void Editor::warn_if_hidden(const Place& place, const std::string& name) {
    const auto warn = [&](const Entry& entry, std::string_view how) {
        warnings_.push_back(
            {Severity::warning,
             entry.location(),
             {Diag::hidden_by_overlay,
              fmt::format("this later overlay overrides the edit: {} {}", how, name),
              "add the pattern to that file"}});
    };
    if (const Entry* entry = later_.find(place.group, name))
        warn(*entry, "it has its own definition of");
    if (const Entry* list = later_.find(place.list_group, place.list_key);
        list != nullptr && !lists(list, name))
        warn(*list, "its pattern list does not include");
}

void edit_file(const std::string& path, const std::function<void(Editor&)>& edit) {
    const auto directory = std::filesystem::absolute(path).parent_path();
    if (std::error_code error; main_file_of(path) && !std::filesystem::exists(directory, error)) {
        // A trial, so that an edit that is refused leaves no directory behind.
        Editor trial = open_editor(path, std::nullopt);
        edit(trial);
        if (std::filesystem::create_directory(directory, error); error)
            throw errno_error("cannot create " + directory.string(), error.value());
    }
    const LockedFile file(path);
    Editor editor = open_editor(path, file.read());
    edit(editor);
    const auto bytes = editor.bytes();
    if (!bytes)
        return file.remove();
    if (bytes->size() > max_source_bytes)
        throw Error({Diag::limit_exceeded, fmt::format("{} would grow beyond the limit of {} KiB",
                                                       path, max_source_bytes / 1024)},
                    EFBIG);
    file.replace(*bytes);
}

} // namespace lp55::mce

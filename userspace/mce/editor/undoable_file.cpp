// SPDX-License-Identifier: GPL-2.0-only
#include "mce/editor/undoable_file.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::mce {
namespace {

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
constexpr std::string_view created_note = "# lp55pattern: created this file";
constexpr std::string_view replaced_prefix = "# lp55pattern: replaced ";

std::string note(std::string_view verb, std::string_view what) {
    return fmt::format("# lp55pattern: {} {}", verb, what);
}

std::string header(std::string_view group) {
    return fmt::format("[{}]", group);
}

/// Read as the parser reads it, whatever kinds of space it has.
std::string key_of(std::string_view line) {
    const Source key("", std::string(line.substr(0, line.find('='))));
    return std::string(trim(key.text()));
}

/// Takes the last `name` out of a list's line, with the ';' that came with it.
void erase_item(std::string& line, std::string_view name) {
    const std::size_t first = line.find_first_not_of(" \t", line.find('=') + 1);
    std::optional<std::size_t> found;
    for (std::size_t begin = first, i = first; i <= line.size(); ++i) {
        if (i + 1 < line.size() && line[i] == '\\') {
            ++i;
        } else if (i == line.size() || line[i] == ';') {
            if (line.compare(begin, i - begin, name) == 0)
                found = begin;
            begin = i + 1;
        }
    }
    if (found)
        line.erase(*found == first ? first : *found - 1, name.size() + 1);
}

} // namespace

UndoableFile::UndoableFile(std::string name, const std::optional<std::string>& bytes)
    : name_(std::move(name)), parsed_(Source(name_, "")) {
    const std::string whole = bytes.value_or(std::string(created_note) + "\n");
    if (whole.find('\0') != std::string::npos)
        throw Error({Diag::wrong_encoding,
                     name_ + " is UTF-16 or contains a NUL byte, so MCE cannot read it",
                     "save it as UTF-8 first"});
    std::string_view rest = whole;
    head_ = rest.starts_with(byte_order_mark) ? byte_order_mark : "";
    rest.remove_prefix(head_.size());
    for (; rest.ends_with('\x1a'); rest.remove_suffix(1))
        tail_ += rest.back();
    while (!rest.empty()) {
        const auto text = rest.substr(0, rest.find_first_of("\r\n"));
        rest.remove_prefix(text.size());
        const auto end = rest.substr(0, rest.starts_with("\r\n") ? 2 : 1);
        rest.remove_prefix(end.size());
        has_final_newline_ = !end.empty();
        if (lines_.empty() && has_final_newline_)
            newline_ = end;
        lines_.push_back({std::string(text), has_final_newline_ ? std::string(end) : newline_});
    }
    parse();
}

std::string UndoableFile::joined() const {
    std::string text = head_;
    for (const auto& line : lines_)
        text += &line != &lines_.back() || has_final_newline_ ? line.text + line.end : line.text;
    return text + tail_;
}

std::optional<std::string> UndoableFile::bytes() const {
    if (lines_.size() == 1 && lines_.front().text == created_note)
        return std::nullopt;
    return joined();
}

void UndoableFile::parse() {
    parsed_ = KeyFile(Source(name_, joined()));
}

void UndoableFile::insert(std::size_t index, std::string text) {
    lines_.insert(lines_.begin() + static_cast<std::ptrdiff_t>(index), {std::move(text), newline_});
}

void UndoableFile::erase(std::size_t index) {
    lines_.erase(lines_.begin() + static_cast<std::ptrdiff_t>(index));
}

std::optional<std::size_t> UndoableFile::index_of(std::string_view group,
                                                  std::string_view key) const {
    const Entry* entry = parsed_.find(group, key);
    return entry != nullptr ? std::optional(entry->line - 1) : std::nullopt;
}

/// The nearest one, among the comments and blank lines that stand right above a line.
template <typename Predicate>
std::optional<std::size_t> UndoableFile::comment_above(std::size_t index,
                                                       Predicate is_wanted) const {
    while (index-- > 0) {
        const auto text = trim(lines_[index].text);
        if (!text.empty() && !text.starts_with('#'))
            break;
        if (is_wanted(std::string_view(lines_[index].text)))
            return index;
    }
    return std::nullopt;
}

std::optional<std::size_t> UndoableFile::exact_comment_above(std::size_t index,
                                                             std::string_view text) const {
    return comment_above(index, [&](std::string_view each) { return each == text; });
}

std::optional<std::size_t> UndoableFile::last_note(std::size_t index, std::string_view key) const {
    const auto ours = comment_above(index, [&](std::string_view text) {
        return text.starts_with(replaced_prefix)
                   ? key_of(text.substr(replaced_prefix.size())) == key
                   : text == note("added", key);
    });
    if (ours)
        return ours;
    // Its comment names no key, so it counts only for the very next line.
    const auto above = trim(lines_.at(index - 1).text);
    if (above.starts_with("# Added on ") && above.ends_with(" by mceledpattern"))
        return index - 1;
    return std::nullopt;
}

UndoableFile::History UndoableFile::history(std::string_view group, std::string_view key) const {
    const auto index = index_of(group, key);
    const auto last = index ? last_note(*index, key) : std::nullopt;
    if (!last)
        return History::unknown;
    const std::string& text = lines_[*last].text;
    return text.starts_with(replaced_prefix) ? History::replaced
           : text == note("added", key)      ? History::added
                                             : History::added_by_mceledpattern;
}

void UndoableFile::append_to(std::string_view group, std::string comment, std::string line) {
    std::optional<std::size_t> end;
    for (const auto& each : parsed_.groups)
        if (each.name == group)
            end = each.entries.empty() ? each.line : each.entries.back().line;
    if (!end) {
        insert(lines_.size(), note("added", header(group)));
        insert(lines_.size(), header(group));
        end = lines_.size();
    }
    insert(*end, std::move(comment));
    insert(*end + 1, std::move(line));
    parse();
}

void UndoableFile::drop_if_empty(std::string_view group) {
    parse();
    const auto empty = std::ranges::find_if(parsed_.groups, [&](const Group& each) {
        return each.name == group && each.entries.empty();
    });
    if (empty == parsed_.groups.end())
        return;
    if (const auto comment = exact_comment_above(empty->line - 1, note("added", header(group)))) {
        erase(empty->line - 1);
        erase(*comment);
        parse();
    }
}

void UndoableFile::define(std::string_view group, std::string_view key, std::string_view value) {
    auto line = fmt::format("{}={}", key, value);
    const auto index = index_of(group, key);
    if (!index)
        return append_to(group, note("added", key), std::move(line));
    std::swap(line, lines_.at(*index).text);
    insert(*index, std::string(replaced_prefix) + line);
    parse();
}

void UndoableFile::undefine(std::string_view group, std::string_view key) {
    const std::size_t index = index_of(group, key).value();
    const std::size_t comment = last_note(index, key).value();
    if (lines_[comment].text.starts_with(replaced_prefix))
        lines_[index].text = lines_[comment].text.substr(replaced_prefix.size());
    else
        erase(index);
    erase(comment);
    drop_if_empty(group);
}

void UndoableFile::inherit(std::string_view group, std::string_view key, std::string_view value) {
    const auto line = fmt::format("{}={}", key, value);
    append_to(group, note("inherited", line), line);
}

void UndoableFile::enlist(std::string_view group, std::string_view key, std::string_view name) {
    const std::size_t index = index_of(group, key).value();
    const Entry& list = *parsed_.find(group, key);
    const auto items = split_list(list);
    // A list that ends in ';' still does afterwards, so that nothing need be noted about it.
    if (items.empty())
        lines_.at(index).text += name;
    else if (items.back().raw.data() + items.back().raw.size() ==
             list.value.data() + list.value.size())
        lines_.at(index).text += fmt::format(";{}", name);
    else
        lines_.at(index).text += fmt::format("{};", name);
    insert(index, note("listed", name));
    parse();
}

bool UndoableFile::was_enlisted(std::string_view group, std::string_view key,
                                std::string_view name) const {
    const auto index = index_of(group, key);
    return index && exact_comment_above(*index, note("listed", name));
}

void UndoableFile::unlist(std::string_view group, std::string_view key, std::string_view name) {
    auto index = index_of(group, key);
    if (!index)
        return;
    erase_item(lines_.at(*index).text, name);
    if (const auto comment = exact_comment_above(*index, note("listed", name))) {
        erase(*comment);
        --*index;
    }
    if (const auto comment = exact_comment_above(*index, note("inherited", lines_[*index].text))) {
        erase(*index);
        erase(*comment);
    }
    drop_if_empty(group);
}

} // namespace lp55::mce

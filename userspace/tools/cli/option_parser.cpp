// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/option_parser.hpp"

#include "base/problem.hpp"
#include "base/suggestion.hpp"

#include <fmt/format.h>

#include <getopt.h>

#include <algorithm>

namespace lp55::cli {
namespace {

/// The options in the form that getopt_long() takes.
class OptionTable {
public:
    explicit OptionTable(const std::vector<Option>& options) {
        spellings_.reserve(options.size());
        for (const Option& each : options) {
            const auto comma = each.name.find(',');
            const bool has_letter = comma != std::string_view::npos;
            const bool has_value = !each.value_name.empty();
            const int code =
                has_letter ? each.name.back() : first_long_code + static_cast<int>(entries_.size());
            spellings_.push_back(fmt::format("--{}", each.name.substr(0, comma)));
            entries_.push_back({spellings_.back().c_str() + 2,
                                has_value ? required_argument : no_argument, nullptr, code});
            if (has_letter)
                letters_ += fmt::format("{}{}", each.name.back(), has_value ? ":" : "");
        }
        entries_.emplace_back();
    }

    int next(const std::vector<char*>& argv) const {
        return getopt_long(static_cast<int>(argv.size()) - 1, argv.data(), letters_.c_str(),
                           entries_.data(), nullptr);
    }

    const option& entry(int code) const { return *std::ranges::find(entries_, code, &option::val); }

    /// Whether a word names an option, and so was surely not meant as another's value.
    bool is_option(std::string_view word) const {
        return std::ranges::count(spellings_, word) > 0 ||
               (word.size() == 2 && word[0] == '-' &&
                std::ranges::count(entries_, word[1], &option::val) > 0);
    }

    [[noreturn]] void refuse(std::string_view word) const {
        throw UsageError({Diag::usage, fmt::format("unknown option '{}'", word),
                          did_you_mean(word, {spellings_.begin(), spellings_.end()})});
    }

private:
    static constexpr int first_long_code = 256;

    std::vector<std::string> spellings_;
    std::vector<option> entries_;
    std::string letters_ = "-:"; ///< Operands keep their place, and getopt prints nothing.
};

} // namespace

Arguments parse_options(const std::vector<Option>& options, std::vector<std::string> words) {
    constexpr int operand = 1;
    const OptionTable table(options);
    words.emplace(words.begin());
    std::vector<char*> argv(words.size() + 1);
    std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });

    std::vector<Arguments::Item> items;
    for (optind = 0;;) {
        const auto at = static_cast<std::size_t>(std::max(optind, 1));
        const int code = table.next(argv);
        if (code == -1)
            break;
        const std::string value = optarg != nullptr ? optarg : "";
        if (code == operand) {
            items.push_back({"", value});
            continue;
        }
        // An abbreviation that works today would break when an option is added.
        const bool is_long = words[at].starts_with("--");
        const std::string typed = words[at].substr(0, words[at].find('='));
        if (is_long ? !table.is_option(typed) : code == '?')
            table.refuse(typed);
        const option& found = table.entry(code == '?' || code == ':' ? optopt : code);
        if (code == '?')
            throw UsageError(fmt::format("--{} does not take a value", found.name));
        const bool is_next_word = static_cast<std::size_t>(optind) == at + 2;
        if (found.has_arg == required_argument &&
            (is_next_word ? value == "--" || table.is_option(value) : code == ':' || value.empty()))
            throw UsageError(fmt::format("--{} requires a value", found.name));
        items.push_back({found.name, found.has_arg == required_argument ? value : ""});
    }
    for (auto word = words.begin() + optind; word != words.end(); ++word)
        items.push_back({"", *word});
    return Arguments(std::move(items));
}

} // namespace lp55::cli

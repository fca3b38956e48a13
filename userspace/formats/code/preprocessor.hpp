// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/code/tokens.hpp"

#include <map>
#include <optional>
#include <span>

namespace lp55::format::code {

/// Reads an integer as C, Python or Rust writes it, with any suffix and separators.
std::optional<unsigned> parse_integer(std::string_view text);

/// Follows the C preprocessor's conditionals, as far as the file itself decides them.
class Preprocessor {
public:
    bool is_active() const { return levels_.empty() || levels_.back().is_active; }

    /// `words` are the tokens of `line` after its '#'. What cannot be resolved is added to
    /// `output`.
    void follow(std::string_view line, std::span<const Token> words, Tokens& output);

    struct Macro {
        bool is_defined;
        std::optional<long long> value;
    };
    /// Those that the file has settled. Any other may come from a header or the command line.
    using Macros = std::map<std::string_view, Macro>;

private:
    struct Level {
        bool is_active = false;
        bool is_decided = false;          ///< No later branch can be taken.
        std::string_view unresolved = {}; ///< The first directive here that was not constant.
        std::vector<std::string_view> changed_macros = {};
    };

    void enter_branch(std::string_view line, std::optional<long long> condition, Tokens& output);
    void leave_branch();
    void define(std::span<const Token> words, bool is_defined, Tokens& output);

    std::vector<Level> levels_;
    Macros macros_;
};

} // namespace lp55::format::code

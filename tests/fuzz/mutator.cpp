// SPDX-License-Identifier: GPL-2.0-only
#include "tests/fuzz/mutator.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>

#include <array>
#include <random>

namespace lp55::fuzz {
namespace {

constexpr std::array edge_numbers{
    "0",      "1",    "2",     "3",      "-1",    "-7",     "0.5",      "0.001",
    "0.0001", "15",   "16",    "64",     "127",   "255",    "-255",     "256",
    "1000",   "4096", "32767", "-32768", "65535", "65536",  "96",       "360",
    "1e7",    "1e-9", "1e99",  "86400",  "99999", "999999", "16777216", "2147483647"};

struct Stretch {
    std::size_t first;
    std::size_t size;
};

class Mutation {
public:
    Mutation(std::string& text, unsigned seed) : text_(text), random_(seed) {}

    std::size_t below(std::size_t limit) { return random_() % limit; }

    std::string any_of(const auto& choices) { return choices[below(choices.size())]; }

    /// One of the longest stretches whose characters all belong; an empty one if there is none.
    Stretch any_stretch(bool (*belongs)(char)) {
        std::vector<Stretch> found;
        for (std::size_t at = 0; at < text_.size(); ++at) {
            if (belongs(text_[at]) && (at == 0 || !belongs(text_[at - 1])))
                found.push_back({at, 0});
            if (belongs(text_[at]))
                ++found.back().size;
        }
        return found.empty() ? Stretch{} : found[below(found.size())];
    }

    std::string copy_of(Stretch stretch) const { return text_.substr(stretch.first, stretch.size); }
    void replace(Stretch stretch, const std::string& with) {
        text_.replace(stretch.first, stretch.size, with);
    }

private:
    std::string& text_;
    std::mt19937 random_;
};

bool in_number(char c) {
    return is_digit(c) || c == '.';
}

bool in_word(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c);
}

bool in_line(char c) {
    return c != '\n';
}

} // namespace

void mutate_text(std::string& text, const std::vector<std::string>& vocabulary, unsigned seed) {
    Mutation mutation(text, seed);
    const std::string number = mutation.any_of(edge_numbers);
    const std::string word = mutation.any_of(vocabulary);
    const bool is_json = text.find("\":") != std::string::npos;
    switch (mutation.below(is_json ? 8 : 5)) {
    case 0:
    case 1:
        return mutation.replace(mutation.any_stretch(in_number), number);
    case 2:
        return mutation.replace(mutation.any_stretch(in_word), word);
    case 3: {
        const std::string own_word = mutation.copy_of(mutation.any_stretch(in_word));
        return mutation.replace(mutation.any_stretch(in_word), own_word);
    }
    case 4: {
        const std::string line = mutation.copy_of(mutation.any_stretch(in_line));
        return mutation.replace({mutation.any_stretch(in_line).first, 0}, line + '\n');
    }
    default:
        // Of two keys that are the same, the later counts.
        const Stretch closing = mutation.any_stretch([](char c) { return c == '}'; });
        mutation.replace({closing.first, 0}, fmt::format(", \"{}\": {}", word, number));
    }
}

} // namespace lp55::fuzz

// SPDX-License-Identifier: GPL-2.0-only
// libFuzzer's entry points. It leaves options that begin with two dashes to us.
#include "tests/fuzz/target.hpp"

#include "base/diagnostic.hpp"
#include "base/file.hpp"
#include "base/strings.hpp"
#include "tests/fuzz/mutator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <set>
#include <span>

namespace lp55::fuzz {
namespace {

std::map<std::string_view, const Target*>& all_targets() {
    static std::map<std::string_view, const Target*> targets;
    return targets;
}

const Target* chosen_target = nullptr;
std::vector<std::string> dictionary_words;

std::string_view option(std::span<char*> words, std::string_view prefix) {
    for (const std::string_view word : words)
        if (word.starts_with(prefix))
            return word.substr(prefix.size());
    return {};
}

/// A dictionary has a word in quotes in each line.
void read_dictionary(const std::string& path) {
    const std::string text = read_file(path, max_source_bytes);
    for (const auto line : split(text, '\n'))
        if (line.size() > 2)
            dictionary_words.emplace_back(line.substr(1, line.size() - 2));
}

void start(std::span<char*> words) {
    if (std::ranges::count(words, std::string_view("--list")) > 0) {
        for (const auto& [name, target] : all_targets())
            fmt::print("{}\n", name);
        std::exit(0);
    }
    const auto found = all_targets().find(option(words, "--target="));
    if (found == all_targets().end()) {
        fmt::print(stderr, "fuzzer: error: give --target=NAME; --list shows the names\n");
        std::exit(2);
    }
    chosen_target = found->second;
    if (const auto path = option(words, "-dict="); !path.empty())
        read_dictionary(std::string(path));
    if (const auto directory = option(words, "--write-seeds="); !directory.empty()) {
        int number = 0;
        for (const auto& seed : chosen_target->seeds())
            write_file(fmt::format("{}/seed-{}", directory, ++number), seed);
        std::exit(0);
    }
}

} // namespace

Target::Target(std::string_view its_name, void (*its_run)(std::string_view), Seeds (*its_seeds)())
    : name(its_name), run(its_run), seeds(its_seeds) {
    all_targets()[name] = this;
}

Seeds with_examples(std::string_view extension, Seeds own) {
    const std::filesystem::directory_iterator examples(LP55_SOURCE_DIR "/userspace/examples");
    for (const auto& path : std::set<std::filesystem::path>(begin(examples), end(examples)))
        if (path.extension() == extension)
            own.push_back(read_file(path, max_source_bytes));
    return own;
}

void require(bool holds, std::string_view property) {
    if (holds)
        return;
    fmt::print(stderr, "ERROR: it is not true that {}\n", property);
    std::abort();
}

void check_refusal(const Error& error) {
    const std::string_view message = error.what();
    require(!message.empty(), "a refusal has a message");
    if (const auto* in_source = dynamic_cast<const SourceError*>(&error)) {
        require(has_errors(in_source->diagnostics()), "a refused file has an error");
        require(message.find('\033') == std::string_view::npos, "a file cannot steer a terminal");
        require(!in_source->diagnostics().front().message.starts_with("internal compiler error"),
                fmt::format("the compiler's work passes its own check: {}", message));
    }
}

} // namespace lp55::fuzz

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
    lp55::fuzz::start({*argv, static_cast<std::size_t>(*argc)});
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    lp55::fuzz::chosen_target->run({reinterpret_cast<const char*>(data), size});
    return 0;
}

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t most, unsigned seed) {
    if (lp55::fuzz::dictionary_words.empty() || seed % 4 == 0)
        return LLVMFuzzerMutate(data, size, most);
    std::string text(data, data + size);
    lp55::fuzz::mutate_text(text, lp55::fuzz::dictionary_words, seed);
    return text.copy(reinterpret_cast<char*>(data), most);
}

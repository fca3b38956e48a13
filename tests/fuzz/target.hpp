// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// See Documentation/contributing.md.
namespace lp55::fuzz {

using Seeds = std::vector<std::string>;

/// Defining one adds it to the fuzzer. Any exception that leaves `run` is a finding.
struct Target {
    Target(std::string_view its_name, void (*its_run)(std::string_view), Seeds (*its_seeds)());

    std::string_view name;
    void (*run)(std::string_view input);
    Seeds (*seeds)();
};

/// `own`, and the files in userspace/examples that have this extension.
Seeds with_examples(std::string_view extension, Seeds own = {});

/// Makes it a finding if `property` does not hold.
void require(bool holds, std::string_view property);

/// Requires a refusal to be fit to show.
void check_refusal(const Error& error);

/// Runs `work`, which may refuse its input. Returns false if it did.
template <typename Work>
bool accepts(const Work& work) {
    try {
        work();
        return true;
    } catch (const Error& error) {
        check_refusal(error);
        return false;
    }
}

/// What `work` returns, unless it refuses its input.
template <typename Work>
auto unless_refused(const Work& work) {
    std::optional<decltype(work())> result;
    accepts([&] { result.emplace(work()); });
    return result;
}

} // namespace lp55::fuzz

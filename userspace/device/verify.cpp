// SPDX-License-Identifier: GPL-2.0-only
#include "device/verify.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55 {

void Verifier::expect(Address address, Word wanted, const std::string& what) {
    ++compared_;
    const std::size_t index = address.index();
    if (index >= memory_.size())
        differences_.push_back(fmt::format("{} is beyond the end of program memory", what));
    else if (memory_[index] != wanted)
        differences_.push_back(fmt::format("word {} (0x{:02x}, {}) reads {:04x} instead of {:04x}",
                                           index, index, what, memory_[index], wanted));
}

void Verifier::expect(const Image& image) {
    for (std::size_t i = 0; i < image.words.size(); ++i)
        expect(Address(i), image.words[i], "in " + image.name);
}

void Verifier::expect(const Assignment& assignment, Address start, std::optional<Address> row,
                      LedMask leds) {
    const auto& program = assignment.program;
    const unsigned engine = assignment.engine.number();
    const Words words = program.linked(start, row.value_or(Address()));
    for (std::size_t i = 0; i < words.size(); ++i)
        expect(start + i, words[i], fmt::format("word {} of engine{}'s program", i, engine));

    const Address after = start + words.size();
    if (program.runs_off && after.index() < memory_.size())
        expect(after, 0, fmt::format("engine{}'s final jump", engine));

    if (row)
        expect(*row, leds.bits(), fmt::format("engine{}'s LED row", engine));
    else if (program.reads_row)
        differences_.push_back(fmt::format("engine{} has no LED row", engine));
}

void Verifier::expect_start(Engine engine, Address wanted, Address found) {
    if (found != wanted)
        differences_.push_back(fmt::format("engine{} starts at word {} instead of {}",
                                           engine.number(), found.index(), wanted.index()));
}

std::size_t Verifier::finish() const {
    constexpr std::size_t max_listed = 4;
    if (differences_.empty())
        return compared_;
    auto listed = differences_;
    if (listed.size() > max_listed) {
        listed.resize(max_listed);
        listed.push_back(fmt::format("and {} more", differences_.size() - max_listed));
    }
    throw Error({Diag::verification_failed, "verification failed: " + join(listed, "; ")}, EIO);
}

} // namespace lp55

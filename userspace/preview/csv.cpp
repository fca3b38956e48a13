// SPDX-License-Identifier: GPL-2.0-only
#include "preview/previews.hpp"

#include <array>
#include <charconv>

namespace lp55::preview {
namespace {

class Csv final : public SampleSink {
public:
    explicit Csv(ByteSink& output) : output_(output) {
        output.write("ms,D1,D2,D3,D4,D5,D6,D7,D8,D9\n");
    }

    void add(const Sample& sample) override {
        const auto microseconds =
            std::chrono::round<std::chrono::microseconds>(sample.time).count();
        std::array<char, 64> row{};
        char* at = row.data();
        const auto put = [&](auto number) { at = std::to_chars(at, row.end(), number).ptr; };

        put(microseconds / 1000);
        // A leading 1 keeps the fraction's zeros, and then gives way to the point.
        char* point = at;
        put(1000 + microseconds % 1000);
        *point = '.';
        for (const Level level : sample.levels) {
            *at++ = ',';
            put(level);
        }
        *at++ = '\n';
        output_.write({row.data(), at});
    }

private:
    ByteSink& output_;
};

} // namespace

Sink csv(ByteSink& output, const Subject& /*subject*/) {
    return std::make_unique<Csv>(output);
}

} // namespace lp55::preview

// SPDX-License-Identifier: GPL-2.0-only
// Seeded properties of the driver's parser and planner, on the source that goes into the kernel.
#include "program/engine_program.hpp"
#include "sim/machine.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"

extern "C" {
#include "leds-lp55xx-layout.h"
}

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <bitset>
#include <cerrno>
#include <random>
#include <regex>

namespace lp55::test {
namespace {

class DriverPlanner : public testing::Test {
protected:
    unsigned below(std::size_t limit) { return static_cast<unsigned>(random_() % limit); }

    static lp55xx_program analysed(const Words& words, unsigned engine) {
        lp55xx_program program{};
        EXPECT_EQ(lp55xx_program_init(&program, words.data(), static_cast<unsigned>(words.size()),
                                      engine),
                  0);
        return program;
    }

    lp55xx_program random_program(unsigned engine) {
        Words words(1 + below(below(2) == 0 ? 16 : 60), 0x4000);
        words.front() = below(2) == 0 ? 0x9d80 : 0x9d01;
        if (below(2) == 0)
            words.push_back(0xc000);
        return analysed(words, engine);
    }

private:
    std::mt19937 random_{96};
};

TEST_F(DriverPlanner, ParsesExactlyWhatTheGrammarAllows) {
    const std::regex token("[0-9a-fA-F]|([0-9a-fA-F]{2})+");
    constexpr std::string_view alphabet{"0123456789abcDEF0123456789  \n\0gx\xe9", 33};
    int accepted = 0;
    for (int round = 0; round < 5000; ++round) {
        // Exactly as long as the text, so that the sanitizer sees any reading past its end.
        std::vector<char> text(below(14));
        for (char& c : text)
            c = alphabet[below(alphabet.size())];

        std::vector<unsigned> bytes;
        bool valid = true;
        std::string word;
        for (const char c : std::string(text.begin(), text.end()) + ' ') {
            if (c != ' ' && c != '\n' && c != '\0') {
                word += c;
                continue;
            }
            valid = valid && (word.empty() || std::regex_match(word, token));
            for (std::size_t at = 0; valid && at < word.size(); at += 2)
                bytes.push_back(static_cast<unsigned>(std::stoul(word.substr(at, 2), nullptr, 16)));
            word.clear();
        }

        std::vector<Word> words(2, 0xffff);
        const int result =
            lp55xx_parse_program(text.data(), text.size(), words.data(), words.size());
        const int count = static_cast<int>(bytes.size() / 2);
        ASSERT_EQ(result, !valid || bytes.size() % 2 != 0 ? -EINVAL : count > 2 ? -ENOSPC : count);
        if (result < 0)
            continue;
        ++accepted;
        bytes.resize(4);
        ASSERT_THAT(words,
                    testing::ElementsAre(bytes[0] << 8 | bytes[1], bytes[2] << 8 | bytes[3]));
    }
    EXPECT_GT(accepted, 500);
}

using Memory = std::bitset<96>;

bool take(Memory& used, unsigned base, unsigned size) {
    for (unsigned at = base; at < base + size; ++at) {
        if (at >= used.size() || used[at])
            return false;
        used[at] = true;
    }
    return true;
}

/// Tries every address for every program that is not running.
bool can_fit(const lp55xx_layout& layout, Memory used, unsigned engine, std::size_t rows) {
    if (engine == 3)
        return used.size() - used.count() >= rows;
    const auto& tenant = layout.tenants[engine];
    if (tenant.claim != LP55XX_CLAIM_MOVABLE)
        return can_fit(layout, used, engine + 1, rows);
    for (unsigned base = 0; base < used.size(); ++base) {
        const unsigned size = tenant.program->size;
        const bool wraps = tenant.program->runs_off && base + size == used.size() + 1;
        if (Memory tried = used;
            take(tried, base, wraps ? size - 1 : size) &&
            can_fit(layout, tried, engine + 1, rows + tenant.program->reads_row))
            return true;
    }
    return false;
}

TEST_F(DriverPlanner, FindsRoomWheneverThereIsAnyAndNeverOverlapsOrMovesARunningProgram) {
    std::array<lp55xx_program, 3> programs{};
    lp55xx_layout layout{};
    std::map<int, int> results;
    for (int round = 0; round < 1500; ++round) {
        const unsigned engine = below(3);
        programs[engine] = random_program(engine);
        layout.tenants[engine] = {&programs[engine], LP55XX_CLAIM_MOVABLE, {}, 0};

        Memory running;
        std::size_t total = 0;
        bool one_may_wrap = false;
        for (const auto& tenant : layout.tenants) {
            if (tenant.claim == LP55XX_CLAIM_NONE)
                continue;
            total += tenant.program->size + tenant.program->reads_row;
            one_may_wrap |= tenant.program->runs_off;
            if (tenant.claim == LP55XX_CLAIM_RUNNING) {
                take(running, tenant.place.base, tenant.place.size);
                take(running, tenant.place.row, 1);
            }
        }
        const int expected = total - one_may_wrap > 96        ? -ENOSPC
                             : can_fit(layout, running, 0, 0) ? 0
                                                              : -EBUSY;
        lp55xx_layout planned = layout;
        ASSERT_EQ(lp55xx_layout_plan(&planned), expected) << "round " << round;
        ++results[expected];
        if (expected != 0) {
            layout.tenants[engine].claim = LP55XX_CLAIM_NONE;
            continue;
        }

        Memory used;
        for (unsigned i = 0; i < 3; ++i) {
            const auto& [program, claim, place, leds] = planned.tenants[i];
            if (claim == LP55XX_CLAIM_NONE)
                continue;
            ASSERT_TRUE(take(used, place.base, place.size));
            ASSERT_TRUE(place.size == program->size || place.base + place.size == 96);
            ASSERT_EQ(take(used, place.row, 1), program->reads_row);
            if (claim == LP55XX_CLAIM_RUNNING) {
                ASSERT_EQ(place.base, layout.tenants[i].place.base);
                ASSERT_EQ(place.row, layout.tenants[i].place.row);
            }
        }
        layout = planned;
        for (auto& tenant : layout.tenants)
            if (tenant.claim != LP55XX_CLAIM_NONE)
                tenant.claim = static_cast<lp55xx_claim>(std::min(below(5), 2U));
    }
    EXPECT_GT(results[-EBUSY], 20);
    EXPECT_GT(results[-ENOSPC], 20);
}

TEST_F(DriverPlanner, NeverLetsAnEngineLeaveItsPlaceAndAgreesWithTheLoader) {
    struct Fence : Observer {
        unsigned highest = 0;
        void executing(Engine /*engine*/, Address address) override {
            highest = std::max(highest, static_cast<unsigned>(address.index()));
        }
    };
    for (int round = 0; round < 1000; ++round) {
        Words words(17 + below(20));
        for (Word& word : words) {
            const std::array choices{0x4001U,
                                     0x9101U,
                                     0x9d80U,
                                     0x8800 + below(0x800),
                                     0xa080 + below(40),
                                     0x8600 + 4 * below(40),
                                     0xc000 + below(2),
                                     0x9f80 + below(words.size())};
            word = static_cast<Word>(choices.at(below(choices.size())));
        }
        words.back() = 0x4002;
        const lp55xx_program program = analysed(words, 0);

        Machine machine(lp5523);
        for (unsigned at = 0; at < 96; ++at)
            machine.store(Address(at), 0x4000);
        constexpr unsigned base = 20;
        Words placed;
        for (unsigned i = 0; i < program.size; ++i) {
            placed.push_back(lp55xx_program_word(&program, i, base, 0));
            machine.store(Address(base + i), placed.back());
        }
        machine.set_start(engine1, Address(base));
        machine.set_mode(engine1, Mode::run);
        machine.set_exec(engine1, Exec::run);
        Fence fence;
        machine.run_for(Ticks(300), fence);
        ASSERT_LT(fence.highest, base + program.size) << "round " << round;

        const auto ours = single_program({"random", &lp5523, words, {}, {}}, engine1);
        ASSERT_EQ(ours.reads_row, program.reads_row);
        Words linked = ours.linked(Address(base), {});
        linked.resize(linked.size() + (ours.runs_off ? 1 : 0));
        ASSERT_EQ(linked, placed) << "round " << round;
    }
}

} // namespace
} // namespace lp55::test

// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/random_wiring.hpp"

#include <algorithm>
#include <numeric>
#include <random>

namespace lp55::test {
namespace {

class WiringDice {
public:
    explicit WiringDice(unsigned seed) : random_(seed) {}

    bool one_in(unsigned count) { return random_() % count == 0; }

    Wiring wiring(const Chip& chip) {
        std::vector<unsigned> regs(chip.output_count());
        std::iota(regs.begin(), regs.end(), 0);
        shuffle(regs);
        regs.resize(regs.size() - random_() % (regs.size() / 2 + 1));
        has_names_ = one_in(2);
        // LEDs that are all alike leave the least evidence of which is which.
        is_uniform_ = one_in(3);

        Wiring made{&chip, {}, pick<const char*>({"", "", "front"})};
        while (!regs.empty())
            made.nodes.push_back(node(chip, regs, made.nodes.empty()));
        return made;
    }

    /// The stock driver needs a first node that has a current, so that one stays.
    static Wiring twin_of(Wiring wiring) {
        std::reverse(wiring.nodes.begin() + 1, wiring.nodes.end());
        return wiring;
    }

private:
    // The standard library's distributions and shuffle differ from one library to the next.
    template <typename Value>
    Value pick(std::initializer_list<Value> values) {
        return values.begin()[random_() % values.size()];
    }

    void shuffle(std::vector<unsigned>& values) {
        for (std::size_t i = values.size(); i > 1; --i)
            std::swap(values[i - 1], values[random_() % i]);
    }

    WiredOutput output(unsigned reg, bool needs_current) {
        using enum LedColour;
        WiredOutput made{reg, pick({red, red, green, green, blue, white, amber, lime}), 20, 200};
        if (!is_uniform_) {
            made.current = !needs_current && one_in(8) ? 0 : pick({10U, 12U, 40U, 110U});
            made.max_current = pick({0U, 15U, 50U, 120U, 200U, 200U, 255U});
            // With no rating either, it would say that nothing is wired there.
            made.states_zero = made.current == 0 && made.max_current != 0 && one_in(2);
        }
        if (has_names_ && !one_in(4))
            made.name = pick({"status", "status", "status_1", "red:wan", "green:wan", "a", "D2",
                              "lp5523:channel1"});
        return made;
    }

    WiredNode node(const Chip& chip, std::vector<unsigned>& regs, bool is_first) {
        WiredNode made;
        if (&chip != &lp5562 && one_in(3))
            made.group = !is_first && one_in(8) ? LedColour::multi : LedColour::rgb;
        made.is_disabled = !is_first && one_in(10);
        for (auto count = made.group ? pick({1U, 2U, 3U, 3U, 4U}) : 1; count > 0 && !regs.empty();
             --count) {
            made.outputs.push_back(output(regs.back(), is_first));
            regs.pop_back();
        }
        return made;
    }

    std::mt19937 random_;
    bool has_names_ = false;
    bool is_uniform_ = false;
};

} // namespace

std::vector<Wiring> random_wirings(unsigned seed, std::size_t lp5523s) {
    WiringDice dice(seed);
    std::vector<Wiring> all;
    while (all.size() < lp5523s)
        all.push_back(!all.empty() && dice.one_in(4)
                          ? WiringDice::twin_of(all.back())
                          : dice.wiring(dice.one_in(4) ? lp55231 : lp5523));
    for (const Chip* chip : {&lp5521, &lp5562, &lp5569})
        all.push_back(dice.wiring(*chip));
    return all;
}

} // namespace lp55::test

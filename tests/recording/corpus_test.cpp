// SPDX-License-Identifier: GPL-2.0-only
// The vendors' programs, compiled anew from what they do.
#include "program/flow.hpp"
#include "sim/cycle.hpp"
#include "tests/recording/likeness.hpp"
#include "tests/support/files.hpp"

#include <numeric>

namespace lp55::test {
namespace corpus_test {

struct Vendor {
    Image image;
    Scenario scenario;
    std::size_t words = 0; ///< Reachable code and tables.
    Ticks lead_in{};
    Ticks period{}; ///< Of all engines together.
    Ticks longest_period{};
    std::vector<recording::Time> own_periods{}; ///< Of each group of engines.
};

/// Those that repeat or end without outside input.
std::vector<Vendor> vendors() {
    std::vector<Vendor> found;
    for (Image image : corpus_images()) {
        // This file does not say where its engines start.
        if (image.name.ends_with("pr15504.txt"))
            image.starts = parse_starts("6,0x11,0x1c", *image.chip);
        Vendor vendor{image, image_scenario(image)};
        const Layout& layout = vendor.scenario.layout;
        std::set<Address> used;
        bool needs_input = false;
        for (const Engine engine : layout.image.engines()) {
            if (layout.image.is_parked(engine))
                continue;
            const Flow flow = follow(layout.image, *layout.image.starts[engine]);
            used.insert(flow.code.begin(), flow.code.end());
            used.insert(flow.rows.begin(), flow.rows.end());
            if (layout.rows[engine])
                used.insert(*layout.rows[engine]);
            for (const Address address : flow.code) {
                const Instruction each = layout.image.instruction_at(address);
                needs_input |= (each.await & trigger_pin) != 0 || each.x == Variable::d ||
                               each.y == Variable::d;
            }
        }
        if (needs_input)
            continue;
        vendor.words = used.size();
        for (const Group& group : find_groups(vendor.scenario)) {
            const Cycle cycle = earliest(vendor.scenario, group);
            vendor.lead_in = std::max(vendor.lead_in, group.steady_from.value_or(cycle.from));
            if (group.steady_from)
                continue;
            vendor.longest_period = std::max(vendor.longest_period, cycle.period);
            vendor.own_periods.emplace_back(cycle.period);
            vendor.period =
                Ticks(std::lcm(std::max(vendor.period, Ticks{1}).count(), cycle.period.count()));
        }
        found.push_back(std::move(vendor));
    }
    EXPECT_GE(found.size(), 25);
    return found;
}

/// Checks each program's light, and the size of all together.
void expect_as_good(const std::function<recording::Recording(const Vendor&)>& record) {
    std::size_t theirs = 0;
    std::size_t ours = 0;
    std::string table;
    for (const Vendor& vendor : vendors()) {
        SCOPED_TRACE(vendor.image.name);
        const auto result = recording::recompile(record(vendor), {vendor.image.chip});
        const Ticks length = vendor.lead_in + 2 * vendor.longest_period + Ticks{2048};
        EXPECT_TRUE(plays(result, light_of(vendor.scenario, length), length));
        const std::size_t words = result.compiled ? result.compiled->words_used() : 0;
        theirs += vendor.words;
        ours += words;
        table += fmt::format("{:4} {:4} {}\n", vendor.words, words,
                             vendor.image.name.substr(corpus_path("programs").size()));
    }
    testing::Test::RecordProperty("words", fmt::format("{}{:4} {:4}", table, theirs, ours));
    EXPECT_LE(ours, theirs) << table;
}

TEST(RecordedCorpus, ProgramsKeepTheirLightAndDoNotGrow) {
    REQUIRE_CORPUS();
    expect_as_good([](const Vendor& vendor) {
        ProgramSet programs{vendor.image.chip, without_padding(vendor.image), {}};
        if (vendor.image.engines().empty())
            programs = {
                vendor.image.chip, {}, {{engine1, single_program(vendor.image, engine1), {}}}};
        Diagnostics ignored;
        return recording::record(programs, ignored);
    });
}

TEST(RecordedCorpus, SoDoTheirCsvFiles) {
    REQUIRE_CORPUS();
    expect_as_good([](const Vendor& vendor) {
        // Engines that drift against each other have no common period that a file could hold.
        const bool drifts = vendor.period > 8 * vendor.longest_period;
        const Ticks length = vendor.lead_in + 3 * (drifts ? vendor.longest_period : vendor.period);
        const auto csv = csv_of(simulated(vendor.scenario, length + Ticks{1}));
        return drifts ? with_periods(from_csv(csv), vendor.own_periods, 0.01)
                      : from_csv(csv, static_cast<double>(vendor.period.count()) / 2.048);
    });
}

} // namespace corpus_test
} // namespace lp55::test

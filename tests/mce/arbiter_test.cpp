// SPDX-License-Identifier: GPL-2.0-only
#include "mce/daemon/notifier.hpp"
#include "tests/support/light.hpp"
#include "tests/support/station.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

namespace lp55::test {
namespace arbiter_test {

using namespace std::chrono_literals;
using namespace testing;
using namespace mce;

TEST(ScreenOn, TheWholeTable) {
    // The display on and off for the user, and then acting dead. Other numbers count as 0.
    const std::map<int, std::string> table{{0, "-y--"}, {1, "yy--"}, {2, "-y-y"}, {3, "yyyy"},
                                           {4, "-yyy"}, {5, "yyyy"}, {6, "-y--"}, {-1, "-y--"}};
    for (const auto& [screen_on, row] : table)
        for (const SystemState state : {SystemState::user, SystemState::acting_dead})
            for (const Display display : {Display::on, Display::dimmed, Display::off}) {
                const char cell =
                    row[(state == SystemState::user ? 0U : 2U) + (display == Display::off)];
                EXPECT_EQ(is_eligible(screen_on, {display, state, true}), cell == 'y') << screen_on;
                EXPECT_EQ(is_eligible(screen_on, {display, state, false}), screen_on == 5);
            }
}

/// A notifier on a fake chip, in virtual time.
class Phone {
public:
    explicit Phone(Route route = Route::patched_driver) : station(route) {}

    /// Each line is a pattern, and all are listed.
    void configure(const std::vector<std::string>& lines, const std::string& rule = "") {
        std::string list;
        std::string body;
        for (const auto& line : lines) {
            list += line.substr(0, line.find('=')) + ";";
            body += line + "\n";
        }
        Config config;
        config.files.emplace_back(
            Source("mce.ini", fmt::format("[LED]\nLEDPatterns={}\nCombinationRules=Rule\n"
                                          "[LEDPatternLystiRX51]\n{}{}",
                                          list, body, rule)));
        notifier.configure(read_patterns(config, find_section("N900")));
        notifier.update();
    }

    void set(const std::string& name, bool active) {
        notifier.arbiter().set_active(name, active);
        notifier.update();
    }

    /// Wakes the notifier only when it asks to be woken.
    void pass(Duration duration) {
        Clock& clock = station.clock();
        for (const Duration end = clock.now() + duration; clock.now() < end;) {
            const auto next = notifier.time_to_next_update();
            const bool wakes = next && clock.now() + *next <= end;
            clock.sleep(wakes ? *next : end - clock.now());
            if (wakes) {
                ++wake_ups;
                notifier.update();
            }
        }
    }

    int level(unsigned led) const { return station.chip().light()[d(led)]; }
    /// Of red, green and blue, in tenths of a milliamp.
    std::vector<int> currents() const {
        auto registers = station.registers();
        return {registers.read(0x2c), registers.read(0x2b), registers.read(0x2a)};
    }

    Station station;
    bool is_present = true;
    int wake_ups = 0;
    std::vector<std::string> log;
    Notifier notifier{{[this] {
                           if (!is_present)
                               throw Error("no device");
                           return open_device(station.host(), station.choice());
                       },
                       [this](const std::string& line) { log.push_back(line); }},
                      station.clock()};
};

/// A steady pattern, which can be told by its level.
std::string steady(const std::string& name, const std::string& head, int level,
                   const std::string& map = "g") {
    return fmt::format("{}={};{};9d8040{:02x}c000;9d800000", name, head, map, level);
}

constexpr unsigned blue = 5;
constexpr unsigned green = 6;
constexpr unsigned red = 7;

TEST(Notifier, APreemptedPatternGetsItsLastSecondAndTheNextShowsAtOnce) {
    Phone phone;
    phone.configure(
        {steady("Low", "50;1;0", 1), steady("Timed", "30;1;30", 2), steady("High", "10;1;0", 3)});
    phone.set("Low", true);
    phone.set("Timed", true);
    phone.pass(29s);
    phone.set("High", true);
    phone.pass(1h);
    EXPECT_EQ(phone.level(green), 3);
    phone.set("High", false);
    phone.pass(990ms);
    EXPECT_EQ(phone.level(green), 2);
    phone.pass(20ms);
    EXPECT_EQ(phone.level(green), 1);
}

TEST(Notifier, ACombinationIsActiveExactlyWhenAllItNeedsAre) {
    Phone phone;
    phone.configure(
        {steady("A", "30;1;0", 1), steady("B", "40;1;0", 2), steady("Both", "29;1;0", 3)},
        "Rule=Both;A;B\n");
    phone.set("B", true);
    phone.set("A", true);
    phone.pass(10ms);
    EXPECT_EQ(phone.level(green), 3);
    phone.set("A", false);
    phone.pass(10ms);
    EXPECT_EQ(phone.level(green), 2);
    using Change = Arbiter::Change;
    EXPECT_THAT(phone.notifier.arbiter().take_changes(),
                ElementsAre(Change{"B", true}, Change{"A", true}, Change{"Both", true},
                            Change{"A", false}, Change{"Both", false}));
}

/// The rules as plainly as they can be put, second by second.
struct Oracle {
    struct Entry {
        int priority;
        int screen_on;
        int timeout;
        bool active = false;
        int seconds_shown = 0;
    };
    std::vector<Entry> entries;
    bool display_on = false;
    bool acts_dead = false;
    bool enabled = true;

    int winner() const {
        constexpr std::array table{"-y--", "yy--", "-y-y", "yyyy", "-yyy", "yyyy"};
        for (int priority = 0; priority < 256; ++priority)
            for (int i = static_cast<int>(entries.size()) - 1; i >= 0; --i) {
                const Entry& entry = entries[i];
                const bool may = enabled
                                     ? table[entry.screen_on][2 * acts_dead + !display_on] == 'y'
                                     : entry.screen_on == 5;
                if (entry.active && may && entry.priority == priority)
                    return i;
            }
        return -1;
    }

    void pass_a_second() {
        if (const int i = winner(); i >= 0 && ++entries[i].seconds_shown == entries[i].timeout)
            entries[i].active = false;
    }
};

TEST(Notifier, RandomEventsGiveTheLightThatTheRulesDo) {
    for (unsigned seed = 0; seed < 12; ++seed) {
        std::mt19937 random(seed);
        const auto below = [&](unsigned limit) { return static_cast<int>(random() % limit); };
        Oracle oracle;
        std::vector<std::string> lines;
        for (int i = 0; i < 8; ++i) {
            const auto& entry =
                oracle.entries.emplace_back(Oracle::Entry{below(4), below(6), below(5)});
            lines.push_back(steady(
                fmt::format("P{}", i),
                fmt::format("{};{};{}", entry.priority, entry.screen_on, entry.timeout), i + 1));
        }
        Phone phone;
        phone.configure(lines);
        for (int event = 0; event < 150; ++event) {
            const int kind = below(10);
            const int which = below(8);
            Arbiter& arbiter = phone.notifier.arbiter();
            if (kind < 5) {
                auto& entry = oracle.entries[which];
                if (std::exchange(entry.active, kind < 3) != (kind < 3))
                    entry.seconds_shown = 0;
                arbiter.set_active(fmt::format("P{}", which), kind < 3);
            } else if (kind == 5) {
                oracle.display_on = which % 3 != 2;
                arbiter.context.display = static_cast<Display>(which % 3);
            } else if (kind == 6) {
                oracle.acts_dead = which < 3;
                arbiter.context.state = which < 3 ? SystemState::acting_dead : SystemState::user;
            } else if (kind == 7) {
                arbiter.context.led_enabled = oracle.enabled = which > 1;
            }
            phone.notifier.update();
            phone.pass(500ms);
            ASSERT_EQ(phone.level(green), oracle.winner() + 1) << "seed " << seed << ", " << event;
            phone.pass(500ms);
            oracle.pass_a_second();
        }
    }
}

class AnyNotifier : public TestWithParam<Route> {
protected:
    Phone phone{GetParam()};
};

INSTANTIATE_TEST_SUITE_P(, AnyNotifier,
                         Values(Route::stock_driver, Route::patched_driver, Route::i2c),
                         PrintToStringParamName());

TEST_P(AnyNotifier, BalancesTheColoursAndPutsTheCurrentsBack) {
    phone.station.device().set_current(d(red), {90});
    const std::map<std::string, std::vector<int>> table{{"rgb", {50, 12, 12}},
                                                        {"rG", {50, 5, 0}},
                                                        {"r", {50, 0, 12}},
                                                        {"rb", {50, 0, 12}},
                                                        {"gb", {47, 47, 47}}};
    for (const auto& [map, currents] : table) {
        phone.configure({steady("P", "1;1;0", 255, map)});
        phone.set("P", true);
        EXPECT_EQ(phone.currents(), currents) << map;
    }
    EXPECT_EQ(phone.station.watch(1s).lit(), mask_of({red, green, blue}));
    phone.notifier.shut_down();
    EXPECT_EQ(phone.station.watch(1s).lit(), LedMask());
    EXPECT_THAT(phone.currents(), ElementsAre(90, 50, 50));
}

TEST(Notifier, BalancesWithinALowerMaximum) {
    const auto currents = balanced_currents(mask_of({red, green, blue}), {20});
    EXPECT_THAT((std::array{currents[d(red)], currents[d(green)], currents[d(blue)]}),
                ElementsAre(Current{20}, Current{5}, Current{5}));
}

TEST_P(AnyNotifier, NeitherWakesNorTalksWhileAPatternPlays) {
    phone.configure({"Blink=1;1;0;b;9d8040ff7e0040007e000000;9d800000"});
    phone.set("Blink", true);
    phone.station.bus().reset_traffic();
    phone.station.chip().start_recording();
    phone.pass(10s);
    EXPECT_EQ(phone.wake_ups, 0);
    EXPECT_EQ(phone.station.bus().traffic().transfers, 0);
    EXPECT_EQ(levels(phone.station.chip().trace(), d(blue)).size(), 21);
}

TEST_P(AnyNotifier, FadesTheKeyboardInFortyStepsAndNoEndPutsItOut) {
    phone.configure({"One=1;1;0;000010000;9d8040ffc800;0000", "Two=1;1;0;000002000;;9d8040ffd800",
                     "Three=1;1;0;000000300;;;9d8040ffc800", steady("Other", "1;1;0", 1)});
    phone.station.chip().start_recording();
    phone.notifier.fade_keyboard(200);
    phone.pass(999ms);
    EXPECT_EQ(phone.level(1), 195);
    phone.pass(1ms);
    for (const char* name : {"One", "Two", "Three", "Other"}) {
        phone.set(name, true);
        EXPECT_EQ(phone.notifier.shown(), name);
        phone.pass(1s);
    }
    std::vector<int> steps;
    for (int level = 5; level <= 200; level += 5)
        steps.push_back(level);
    for (const unsigned led : {1U, 2U, 3U, 4U, 8U, 9U})
        EXPECT_EQ(levels(phone.station.chip().trace(), d(led)), steps);
    EXPECT_EQ(phone.notifier.time_to_next_update(), std::nullopt);
}

void expect_recovery_from_every_failure(Route route) {
    for (std::size_t number = 1;; ++number) {
        Phone each(route);
        each.configure({steady("Old", "2;1;0", 10, "b"), steady("New", "1;1;0", 20, "r")});
        each.set("Old", true);
        each.pass(1s);
        each.station.bus().fail_transfer(number);
        each.set("New", true);
        if (each.station.bus().cancel_fault()) {
            EXPECT_GT(number, 10);
            return;
        }
        each.pass(1s);
        ASSERT_EQ(each.level(red), 20) << number;
        // The LED core tells nobody when a write of a brightness fails.
        if (route == Route::i2c || !each.log.empty())
            ASSERT_EQ(each.level(blue), 0) << number;
        each.notifier.shut_down();
        ASSERT_THAT(each.currents(), Each(50)) << number;
    }
}

TEST(Notifier, GetsOverEveryTransferFailedInTurn) {
    // Not on the stock driver, which hides failures.
    expect_recovery_from_every_failure(Route::patched_driver);
    expect_recovery_from_every_failure(Route::i2c);
}

TEST(Notifier, TimeDoesNotCountWhileTheDeviceIsGone) {
    Phone phone;
    phone.configure({steady("P", "1;1;10", 9)});
    phone.set("P", true);
    phone.pass(4s);
    phone.is_present = false;
    phone.notifier.lose_device("gone");
    phone.station.device().stop({engine1, engine2});
    phone.pass(1min);
    EXPECT_LT(phone.wake_ups, 20);
    phone.is_present = true;
    phone.pass(5s);
    EXPECT_EQ(phone.level(green), 9);
    phone.pass(6s);
    EXPECT_EQ(phone.level(green), 0);
    EXPECT_THAT(phone.log,
                ElementsAre(HasSubstr("gone"), HasSubstr("no device"), HasSubstr("again")));
}

TEST(Notifier, OnTheStockDriverALongPatternIsNamedAndPassedOver) {
    Phone phone(Route::stock_driver);
    phone.configure({"Long=1;1;0;r;" + counting_row_program(30) + ";9d800000", "Bad=1;1;0;rR;;",
                     steady("Short", "2;1;0", 7)});
    EXPECT_THAT(phone.log, ElementsAre("Long will not be shown: it requires the patched driver"));
    phone.set("Long", true);
    phone.set("Short", true);
    phone.pass(1s);
    EXPECT_EQ(phone.level(green), 7);
}

TEST(Notifier, AReloadRestartsOnlyAPatternThatHasChanged) {
    Phone phone;
    const std::string climb = "P=1;1;0;g;9d8040007effc000;9d800000";
    phone.configure({climb});
    phone.set("P", true);
    phone.pass(10s);
    phone.configure({steady("Q", "1;1;0", 1), climb});
    phone.pass(10ms);
    EXPECT_EQ(phone.level(green), 21);
    phone.configure({steady("P", "1;1;0", 99)});
    phone.pass(10ms);
    EXPECT_EQ(phone.level(green), 99);
    phone.configure({steady("Q", "1;1;0", 1)});
    EXPECT_EQ(phone.level(green), 0);
}

} // namespace arbiter_test
} // namespace lp55::test

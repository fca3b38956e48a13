// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/front/lexer.hpp"
#include "compiler/front/parser.hpp"
#include "compiler/verify/self_check.hpp"
#include "sim/simulate.hpp"
#include "tests/support/compiled.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/programs.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

constexpr double ticks_per_second = 2048;

double seconds(long ticks) {
    return static_cast<double>(ticks) / ticks_per_second;
}

Diagnostics refusal(const std::string& text, const compiler::Options& options = {}) {
    return diagnostics_of([&] { compiled(text, options); });
}

TEST(Compiler, AnyFadeOrWaitLastsAsAskedAndEndsOnItsLevel) {
    for (const Chip* chip : {&lp5523, &lp5521})
        for (double time = 0.010; time < 3600 * 1.3; time *= 1.37)
            for (const int steps : {0, 1, 2, 87, 200, 255}) {
                const double asked = std::min(std::round(time * 1e4) / 1e4, 3600.0);
                const auto text = fmt::format(
                    "set D1 to 0; set D1 to 255; {} {:.4f}s; send trig",
                    steps == 0 ? "wait" : fmt::format("fade D1 to {} in", 255 - steps), asked);
                SCOPED_TRACE(text + " on " + std::string(chip->name));
                const Scenario scenario{{compiled(text, {chip}).image, {}, 0}, 0, {}};
                struct Stopwatch : Observer {
                    const Machine* machine = nullptr;
                    long lit = -1;
                    long pulsed = -1;
                    void outputs_changed() override {
                        if (lit < 0 && machine->levels()[d(1)] == 255)
                            lit = machine->now().count();
                    }
                    void trigger_pin_pulsed() override { pulsed = machine->now().count(); }
                } watch;
                lp55::Run run(scenario, {engine1});
                watch.machine = &run.machine();
                run.run_until(2h, watch);
                ASSERT_NEAR(seconds(watch.pulsed - watch.lit), asked, std::max(asked / 100, 0.002));
                ASSERT_EQ(run.machine().levels()[d(1)], 255 - steps);
            }
}

TEST(Compiler, EasedFadesFollowTheirCurves) {
    const std::map<std::string, std::array<double, 3>> quarters{{"", {50, 100, 150}},
                                                                {"eased", {29.3, 100, 170.7}},
                                                                {"eased in", {12.5, 50, 112.5}},
                                                                {"eased out", {87.5, 150, 187.5}}};
    for (const auto& [ease, wanted] : quarters)
        for (const Duration time : {Duration(4s), Duration(10min)}) {
            const auto program = compiled(fmt::format("fade D1 to 200 in {}s {}", time / 1s, ease));
            for (int quarter = 1; quarter <= 3; ++quarter)
                EXPECT_NEAR(levels(light_of(program, time * quarter / 4), d(1)).back(),
                            wanted[quarter - 1], 5.5)
                    << ease;
        }
}

/// When red begins to rise, less when green begins to fall, in the last round of a day.
double skew_after_a_day(const std::string& text, Engine slow) {
    const Scenario scenario{{compiled(text).image, {}, 0}, 0, {}};
    Machine machine = lp55::Run(scenario, scenario.layout.image.engines()).machine();
    struct Stopwatch : Observer {
        const Machine* machine = nullptr;
        Levels last;
        PerLed<long> left_its_end;
        void outputs_changed() override {
            for (const Led led : {d(1), d(2), d(3)})
                if (machine->levels()[led] != last[led] && last[led] == (led == d(2) ? 8 : 0))
                    left_its_end[led] = machine->now().count();
            last = machine->levels();
        }
    } watch;
    watch.machine = &machine;
    while (machine.now() < 24h ||
           std::abs(watch.left_its_end[d(1)] - machine.now().count()) < 2048) {
        machine.run_for(Ticks{1000}, watch);
        MachineState state = machine.state();
        if (auto& left = state.engines[slow].activity.remaining; left > Ticks::zero())
            left += Ticks{10};
        machine.set_state(state);
    }
    return std::max(std::abs(seconds(watch.left_its_end[d(1)] - watch.left_its_end[d(2)])),
                    std::abs(seconds(watch.left_its_end[d(1)] - watch.left_its_end[d(3)])));
}

TEST(Compiler, ThreeColoursAreInStepAfterADayThoughOneEngineIsSlow) {
    const std::string lamp = "lamp l = D1, D2, D3; set l to #000800\n"
                             "forever { fade l to #070005 in 2.3s; fade l to #000800 in 2.4s }";
    const std::string apart = "set D2 to 8; together {\n"
                              "forever { fade D1 to 7 in 2.3s; fade D1 to 0 in 2.4s }\n"
                              "forever { fade D2 to 0 in 1.1s; fade D2 to 8 in 3.6s }\n"
                              "forever { fade D3 to 5 in 0.7s; fade D3 to 0 in 4s } }";
    EXPECT_LT(skew_after_a_day(lamp, engine1), 0.002);
    EXPECT_LT(skew_after_a_day(apart, engine3), 0.002);
}

TEST(Compiler, EndlessPartsWithOtherPeriodsAndPhasesMeetOrAreWarnedOf) {
    const auto blink = [](const char* led, const char* half) {
        return fmt::format("forever {{ set {0} to 9; wait {1}; set {0} to 0; wait {1} }}\n", led,
                           half);
    };
    const auto met = compiled("together {" + blink("D1", "333ms") + "{ wait 100ms\n" +
                              blink("D2", "222ms") + "} }");
    EXPECT_THAT(met.warnings, IsEmpty());
    const Trace trace = light_of(met, 1h);
    // Every second flash of D1 comes 100 ms before every third of D2.
    EXPECT_NEAR(
        seconds(changes(trace, d(2)).at(6 * 2000).first - changes(trace, d(1)).at(4 * 2000).first),
        0.1, 0.01);
    EXPECT_THAT(compiled("together {" + blink("D1", "333ms") + blink("D2", "334ms") + "}").warnings,
                ElementsAre(is_warning(Diag::engines_drift)));
}

/// Whether at every moment, `one` shows what `other` does at some moment near by.
void expect_alike(const Trace& one, const Trace& other, Ticks length) {
    for (const Led led : all_leds) {
        const auto theirs = changes(other, led);
        for (const auto& [tick, level] : changes(one, led)) {
            const long near = 8 + tick / 100;
            int level_then = 0;
            bool is_found = Ticks(tick + near) >= length;
            for (const auto& [their_tick, their_level] : theirs) {
                level_then = their_tick <= tick - near ? their_level : level_then;
                is_found |= std::abs(their_tick - tick) <= near && their_level == level;
            }
            ASSERT_TRUE(is_found || level_then == level) << "D" << led.number() << " at " << tick;
        }
    }
}

TEST(Compiler, GivesNokiasLightInNoMoreWords) {
    REQUIRE_CORPUS();
    const std::string message =
        "forever { repeat 2 { fade b to on in 124.5ms; fade b to off in 124.5ms }; wait 3s }";
    const std::map<std::string, std::string> sources{
        {"PatternError", "forever { wait 969ms; set r to on; wait 969ms; set r to off }"},
        {"PatternDeviceOn",
         "forever { fade rgb to 32 in 500ms; fade rgb to 0 in 500ms; wait 7.75s }"},
        {"PatternDeviceSoftOff",
         "forever { fade r, g to 63 in 984ms; fade r, g to 0 in 984ms; wait 7.75s }"},
        {"PatternPowerOn", "fade rgb to on in 3.984s"},
        {"PatternPowerOff", "set rgb to off"},
        {"PatternCommunicationCall", message},
        {"PatternWebcamActive", "fade r to on in 249ms"},
        {"PatternBatteryCharging",
         "forever { fade r, g to 127 in 1.984s; fade r, g to 0 in 372ms; wait 984ms }"},
        {"PatternBatteryFull", "set g to 127"},
        {"PatternExample", "forever { fade r, g to on in 7.969s; fade r, g to off in 7.969s }"}};
    std::set<Words> seen;
    for (const auto& [name, scenario] : nokia_patterns()) {
        if (!seen.insert(scenario.layout.image.words).second)
            continue;
        SCOPED_TRACE(name);
        const auto ours = compiled("board n900\n" + sources.at(name));
        EXPECT_LE(ours.words_used(), scenario.layout.words_used);
        const Ticks length = 20s;
        const Trace nokias = simulated(scenario, length);
        expect_alike(nokias, light_of(ours, 20s), length);
        expect_alike(light_of(ours, 20s), nokias, length);
    }
    EXPECT_EQ(seen.size(), sources.size());
}

TEST(Examples, NeedNoMoreWordsThanInTheFirstRelease) {
    const std::map<std::string, std::size_t> released{
        {"breath", 14},  {"gauge", 40},   {"heartbeat", 23}, {"primes", 30},
        {"rainbow", 25}, {"scanner", 27}, {"sos", 25}};
    for (const auto& [name, words] : released)
        EXPECT_LE(compiled_example(name).words_used(), words) << name;
}

TEST(Examples, TheRainbowGoesRoundTheWheel) {
    const auto rainbow = compiled_example("rainbow");
    for (int second = 1; second < 12; second += 2) {
        const Levels shown = light_of(rainbow, second * 1s).samples().back().levels;
        // Halfway from red to green, from green to blue, and from blue to red.
        for (unsigned led = 5; led <= 7; ++led)
            EXPECT_NEAR(shown[d(led)], (led == std::array{5U, 7U, 6U}[second / 2 % 3] ? 0 : 128),
                        10);
    }
}

TEST(Examples, SosIsMorse) {
    const auto flashes = changes(light_of(compiled_example("sos"), 6900ms), d(7));
    std::string signal;
    for (std::size_t i = 0; i + 1 < flashes.size(); ++i)
        signal += std::string(std::lround(seconds(flashes[i + 1].first - flashes[i].first) / 0.2),
                              flashes[i].second == 0 ? ' ' : '=');
    EXPECT_EQ(signal, "= = =   === === ===   = = =       ");
}

TEST(Examples, TheScannerGoesToAndFroInOneLoop) {
    const auto scanner = compiled_example("scanner");
    EXPECT_THAT(onsets(light_of(scanner, 2150ms)),
                ElementsAre(1, 2, 3, 4, 5, 6, 7, 8, 9, 8, 7, 6, 5, 4, 3, 2, 1, 2));
    EXPECT_LE(scanner.words_used(), 32);
}

TEST(Examples, TheGaugeShowsVariableD) {
    const auto gauge = compiled_example("gauge");
    EXPECT_EQ(light_of(gauge, 2s, 19).lit(), mask_of({7}));
    EXPECT_EQ(light_of(gauge, 1s, 20).lit(), mask_of({6, 7}));
    EXPECT_EQ(light_of(gauge, 1s, 50).lit(), mask_of({6}));
    EXPECT_THAT(bursts(light_of(gauge, 7s, 99), d(5), 1s), ElementsAre(4, 4));
}

TEST(Examples, TheChipFindsAllThePrimes) {
    std::vector<int> primes;
    for (int n = 2; n < 256; ++n)
        if (std::ranges::none_of(primes, [&](int prime) { return n % prime == 0; }))
            primes.push_back(n);
    EXPECT_EQ(bursts(light_of(compiled_example("primes"), 1h), d(6), 800ms), primes);
}

TEST(Examples, TheHeartBeatsAndTheSleeperBreathes) {
    EXPECT_THAT(onsets(light_of(compiled_example("heartbeat"), 59500ms)), SizeIs(120));
    EXPECT_THAT(onsets(light_of(compiled_example("breath"), 59s)), SizeIs(12));
}

TEST(Compiler, ALoopThatEndsInASetKeepsItsPace) {
    const auto last_change = [](const std::string& text) {
        return seconds(
            light_of(compiled(text, {.tolerance = 0}), 1min).samples().back().time.count());
    };
    EXPECT_NEAR(last_change("repeat 300 { set D1 to on; wait 20ms; set D1 to off }"), 6, 0.06);
    EXPECT_NEAR(
        last_change("repeat 100 { chase a over D1..D3 { set a to on; wait 20ms; set a to off } }"),
        6, 0.06);
}

TEST(Compiler, ALoopThatStaysDarkIsStillAProgram) {
    const auto program = compiled("forever { fade D1 to off in 1s }");
    EXPECT_THAT(program.image.engines(), ElementsAre(engine1));
    EXPECT_EQ(light_of(program, 3s).lit(), LedMask());
}

TEST(Compiler, CountsAreExactWhateverTheirFactors) {
    for (const int count : {0, 1, 2, 63, 64, 65, 67, 4096, 4099, 10007})
        EXPECT_THAT(
            onsets(light_of(compiled(fmt::format(
                                "set D2 to 0; repeat {} {{ set D1 to 1; set D1 to 0 }}", count)),
                            1min)),
            SizeIs(count));
    const auto counted = compiled("repeat d { set D1 to 1; set D1 to 0 }");
    for (const int count : {0, 1, 64, 255})
        EXPECT_THAT(onsets(light_of(counted, 1min, count)), SizeIs(count));
}

TEST(Compiler, RollsRepeatsAndSharesCodeAndRows) {
    const std::string blink = "set D1, D2 to 9; wait 250ms; set D1, D2 to 0; wait 250ms\n";
    // A row and its map, four words, the branch and the end.
    EXPECT_EQ(compiled(repeated(blink, 40)).words_used(), 8);
    const std::string other = "set D1, D2 to 1; wait 2ms; set D1, D2 to 2; wait 250ms\n";
    const auto twice =
        compiled(other + blink + "fade D1, D2 to 64 in 1s; set D1, D2 to 2; wait 250ms\n" + blink);
    EXPECT_EQ(std::ranges::count(twice.image.words, 0x4009), 1);
    EXPECT_EQ(twice.row_words, 1);
}

TEST(Compiler, TooMuchSaysHowMuchAndWhereAndToleranceHelps) {
    std::string text = "set D1 to 0\n";
    for (int i = 0; i < 16; ++i)
        text += fmt::format("fade D1 to {} in {}ms eased; fade D1 to 0 in {}ms\n", 255 - i,
                            900 + i * 170, 500 + i * 70);
    const auto refused = refusal(text);
    ASSERT_THAT(refused, SizeIs(6));
    EXPECT_THAT(refused[0], at_line(0, 0, is_error(Diag::compiled_too_long, "96")));
    EXPECT_THAT(refused, Contains(IsProblem(Diag::cost_of_line)).Times(5));
    EXPECT_LE(compiled(text, {.tolerance = 0.05}).words_used(), 96);
    EXPECT_GT(compiled(text, {&lp5569, {}, false, 0.01}).words_used(), 96);
}

TEST(Compiler, WaitsForThePinSendsAndInterrupts) {
    const auto program =
        compiled("lamp l = D1, D2, D3\nrepeat 2 { wait for trig\n"
                 "fade l to #020406 in 1s; set l to off; send trig }\nend with interrupt");
    const Scenario scenario{{program.image, {}, 0}, 0, {{Ticks{5000}, Ticks{20000}}, {}, false}};
    const Trace trace = simulated(scenario, 1min);
    for (const unsigned led : {1U, 2U, 3U}) {
        const auto seen = changes(trace, d(led));
        ASSERT_EQ(seen.size(), 2 * (2 * led + 1));
        EXPECT_NEAR(seen[0].first, 5000, 6);
        const long second_round = seen[2 * led + 1].first;
        EXPECT_NEAR(second_round, 20000, 6);
    }
    EXPECT_FALSE(state_at(scenario, Ticks{21900}).engines[engine1].interrupt);
    EXPECT_TRUE(state_at(scenario, Ticks{22200}).engines[engine1].interrupt);
}

TEST(Compiler, ForTheStockDriverEachEngineFitsItsSlot) {
    const auto text = contents(source_path("userspace/examples/rainbow.lp"));
    const auto stock = compiled(text, {.stock_driver = true, .tolerance = 0.03});
    for (const auto& each : ProgramSet{&lp5523, stock.image, {}}.as_separate_programs().assignments)
        EXPECT_LE(each.program.words.size(), 16);
    EXPECT_THAT(
        refusal(contents(source_path("userspace/examples/primes.lp")), {.stock_driver = true}),
        Contains(is_error(Diag::compiled_too_long, "stock", "16")));
}

TEST(Compiler, RefusalsNameThePlaceAndTheCause) {
    for (const auto& [text, wanted] : std::vector<std::pair<std::string, DiagnosticMatcher>>{
             {"fdae D1 to 1 in 1s",
              at_line(1, 1, is_error(Diag::undefined_name, "'fdae'", "'fade'"))},
             {"set r to on", at_line(1, 5, is_error(Diag::unknown_led, "'r'", "'plain'"))},
             {"board n900\nlet b = 1s\nset b to on",
              at_line(3, 5, is_error(Diag::unknown_led, "hides"))},
             {"set D1 to 256", at_line(1, 11, is_error(Diag::invalid_level))},
             {"set D1 to orange", at_line(1, 11, is_error(Diag::led_has_no_colour, "D1"))},
             {"board n900\nset rgb to #12345", at_line(2, 12, is_error(Diag::invalid_colour))},
             {"set D1 to 1\nwait 5", at_line(2, 6, is_error(Diag::invalid_time))},
             {"forever {\nset D1 to 1", at_line(1, 9, is_error(Diag::syntax_error))},
             {"forever { set D1 to 1 }\nwait 1s", at_line(2, 1, is_error(Diag::unreachable_code))},
             {"set D1 to d\nfade D1 to 9 in 1s eased",
              at_line(2, 1, is_error(Diag::unknown_fade_level))},
             {"together { set D1 to 1; set D1 to 2 }",
              at_line(1, 25, is_error(Diag::led_conflict, "D1"))},
             {"fade D1 to 9 in 4s in background; wait 1s; fade D2 to 9 in 4s in background\n"
              "wait 1s; fade D3 to 9 in 4s in background\nwait 1s; fade D4 to 9 in 4s",
              at_line(3, 10, is_error(Diag::too_few_engines, "fourth engine after 3 s"))},
             {"var a = d; var b = d; var c = d; var e = d\nset D1 to a + b + c + e",
              is_error(Diag::too_few_registers)},
             {"d = 1", at_line(1, 1, is_error(Diag::read_only_variable))},
             {"part p { p }\np", is_error(Diag::limit_exceeded, "recursive")},
             {repeated("{", 10000), is_error(Diag::limit_exceeded, "16")},
             {"if d < 1 {}" + repeated(" else if d < 1 {}", 5000),
              is_error(Diag::limit_exceeded, "16")},
             {repeated("together {", 10000), is_error(Diag::limit_exceeded, "16")},
             {"part a { set D1 to 1 }" +
                  std::string("part b {a;a;a;a;a;a;a;a}; part c {b;b;b;b;b;b;b;b}\n"
                              "part e {c;c;c;c;c;c;c;c}; part f {e;e;e;e;e;e;e;e}; f"),
              is_error(Diag::limit_exceeded, "2000")},
             {"# nothing", is_error(Diag::empty_program)}})
        EXPECT_THAT(refusal(text), Contains(wanted)) << text.substr(0, 80);
    EXPECT_THAT(refusal("var n = 1", {&lp5521}),
                ElementsAre(is_error(Diag::not_on_this_chip, "LP5521")));
    EXPECT_THAT(refusal("send trig", {&lp5562}),
                ElementsAre(is_error(Diag::not_on_this_chip, "TRIG")));
    EXPECT_THAT(refusal("set D4 to 1", {&lp5562}), ElementsAre(is_error(Diag::unknown_led, "D4")));
}

TEST(Compiler, SaysHowToSpellALinuxLedName) {
    const Board board{"router", {{"white-wan-0", d(1)}, {"lp5523:blue-1", d(2), LedColour::blue}}};
    const compiler::Options options{.board = {&board}};
    for (const auto& [text, wanted] : std::vector<std::pair<std::string, DiagnosticMatcher>>{
             {"set white-wan-0 to on", is_error(Diag::unknown_led, "'white_wan_0'")},
             {"set D1, blue-1 to on", is_error(Diag::unknown_led, "'blue_1'")},
             {"set lp5523:blue-1 to on", is_error(Diag::syntax_error, "'_'")},
             {"set something to on", is_error(Diag::unknown_led, "white_wan_0, blue_1")}})
        EXPECT_THAT(refusal(text, options), ElementsAre(wanted)) << text;
    EXPECT_EQ(light_of(compiled("set white_wan_0, blue_1 to on", options), 1s).lit(),
              mask_of({1, 2}));
}

TEST(Compiler, HowTheFileWasSavedDoesNotMatter) {
    EXPECT_EQ(compiled("\xef\xbb\xbf"
                       "BOARD N900\r\n\r\nForever\r\n{\r\n\tFade\xc2\xa0RGB to #F80 in 1.5 S // "
                       "\xe2\x80\xa6\r\n"
                       "set rgb to 50 % }")
                  .image.words,
              compiled("board n900\nforever { fade rgb to #ff8800 in 1500ms; set rgb to 128 }\n")
                  .image.words);
}

TEST(Compiler, CommentedAssemblyGivesTheSameWordsBack) {
    for (const char* name : {"rainbow", "sos", "scanner", "primes"}) {
        const Image image = compiled_example(name).image;
        const auto text = compiler::commented_assembly(image);
        EXPECT_THAT(text, HasSubstr("; line "));
        EXPECT_EQ(read_image(text).words, image.words);
    }
}

TEST(SelfCheck, FindsAWrongLevelAWrongTimeAndAMissingStep) {
    const Source source("test.lp", "fade D1 to 64 in 1s; wait 250ms; set D1 to 7");
    const auto statements = compiler::parse(source, &lp5523, {}).statements;
    const auto check = [&](const char* hex) {
        Image image = image_of(hex);
        image.starts[engine1] = Address();
        return compiler::check_against(statements, image, source, {0.01});
    };
    EXPECT_LT(check("9d01 4240 6000 4007 c000").worst_time, 1ms);
    for (const char* wrong :
         {"9d01 4240 6000 4008 c000", "9d01 4240 7000 4007 c000", "9d01 4240 6000 c000",
          "9d01 2240 7e00 6000 4007 c000", "9d01 4240 6000 4007 4000 c000"})
        EXPECT_THROW(check(wrong), compiler::CompileError) << wrong;
}

} // namespace
} // namespace lp55::test

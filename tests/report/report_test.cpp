// SPDX-License-Identifier: GPL-2.0-only
// Reports as library calls: from text in memory to structures and strings.
#include "base/strings.hpp"
#include "report/check_report.hpp"
#include "report/gallery.hpp"
#include "report/simulation.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"

#include <gmock/gmock.h>

#include <set>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

Simulation simulation_of(const std::string& text, const SimulationOptions& options = {}) {
    return {std::vector<ProgramInput>{{Source("memory", text)}}, options};
}

TEST(Simulation, GoesFromTextToAPreviewInMemory) {
    Simulation simulation = simulation_of("mux_sel 2\nset_pwm 9\nend", {.length = Ticks(8)});
    StringSink csv;
    StringSink svg;
    simulation.draw({{preview_format_for(".csv"), csv}, {preview_format_for(".svg"), svg}});
    EXPECT_THAT(csv.text, EndsWith(",0,9,0,0,0,0,0,0,0\n"));
    EXPECT_THAT(svg.text, AllOf(StartsWith("<svg"), HasSubstr(">D2<")));
    EXPECT_EQ(simulation.check().lit, mask_of({2}));
    EXPECT_EQ(simulation.state_at(Ticks(100)).levels[d(2)], 9);
}

TEST(Simulation, ReturnsItsDiagnosticsWithCodeRangeAndHint) {
    EXPECT_THAT(simulation_of("9d8040ffc000").diagnostics(),
                ElementsAre(Field(&Diagnostic::code, Diag::no_leds_chosen)));
    try {
        simulation_of("board n900\nset gren to on");
        FAIL();
    } catch (const SourceError& error) {
        EXPECT_EQ(
            to_json(error.diagnostics()).text(-1),
            R"([{"severity":"error","code":"unknown-led","file":"memory","line":2,"column":5,)"
            R"("end_line":2,"end_column":9,"message":"unknown LED 'gren' on the board 'n900'",)"
            R"("hint":"did you mean 'green'?"}])"
            "\n");
    }
}

TEST(Simulation, RefusesTooManyStepsBeforeItWrites) {
    Simulation simulation =
        simulation_of("9d01 40ff 4000 a001", {.length = Ticks(1h), .max_steps = 2'000'000});
    StringSink csv;
    try {
        simulation.draw({{preview_format_for(".csv"), csv}});
        FAIL();
    } catch (const Error& error) {
        EXPECT_EQ(error.problem().code, Diag::too_many_steps);
    }
    EXPECT_THAT(csv.text, IsEmpty());
}

TEST(Gallery, IsDrawnFromTextInMemory) {
    mce::Config config;
    config.files.emplace_back(
        Source("memory", "[LEDPatternLystiRX51]\nA<b=1;1;0;r;9d8040ffc000;9d800000\n"));
    StringSink html;
    EXPECT_THAT(write_gallery(config, {mce::GalleryFormat::html}, html), IsEmpty());
    EXPECT_THAT(html.text, AllOf(HasSubstr("<figcaption>A&lt;b"), HasSubstr(">D7 r<")));
}

TEST(Json, KeepsTheOrderOfMembersAndTheTypesOfValues) {
    const std::optional<int> none;
    EXPECT_EQ(Json::object({{"z", 1.0},
                            {"a", std::uint8_t{200}},
                            {"m", none},
                            {"t", "\"\xff"},
                            {"l", Json::array(std::array{true, false})}})
                  .text(-1),
              "{\"z\":1.0,\"a\":200,\"m\":null,\"t\":\"\\\"\ufffd\",\"l\":[true,false]}\n");
}

TEST(DiagnosticCodes, AreExactlyThoseInTheManual) {
    std::set<std::string> ours;
#define LP55_ADD(name) ours.insert(to_string(Diag::name));
    LP55_DIAGNOSTIC_CODES(LP55_ADD)
#undef LP55_ADD
    std::set<std::string> documented;
    const std::string page = contents(source_path("Documentation/json.md"));
    for (const auto line :
         split(std::string_view(page).substr(page.find("## Diagnostic codes")), '\n'))
        if (line.starts_with("| `"))
            documented.emplace(split(line, '`')[1]);
    EXPECT_EQ(ours, documented);
}

} // namespace
} // namespace lp55::test

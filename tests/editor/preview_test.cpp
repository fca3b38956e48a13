// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "tests/editor/fixture.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using nlohmann::json;
using testing::HasSubstr;

class EditorPreview : public testing::Test, public EditorFixture {
protected:
    json frames(const json& program, long from, long step, int count) const {
        return call("frames",
                    {{"id", program["id"]}, {"from", from}, {"step", step}, {"count", count}});
    }

    std::string exported(const json& request, const std::string& format) const {
        const std::string hex = call("export", with(request, {{"format", format}}))["hex"];
        std::string bytes;
        for (std::size_t i = 0; i < hex.size(); i += 2)
            bytes += static_cast<char>(parse_unsigned(hex.substr(i, 2), 16).value_or(0));
        return bytes;
    }

    const json pattern = {
        {"design",
         {{"section", "N900"}, {"name", "A"}, {"value", "1;1;0;b;9d8040ffc000;9d800000"}}}};
};

// After one tick for mux_sel, D7 goes up by one every 32 ticks for 255 steps, and down likewise.
// Then the program restarts, which takes another tick.
constexpr const char* triangle = "9d07 42ff 43ff 0000";
constexpr long triangle_period = 2 + 2 * 255 * 32;

TEST_F(EditorPreview, FramesAreRightHoweverLateTheyAre) {
    const json program = call("preview", about(triangle, "a.hex"))["program"];
    EXPECT_EQ(program["length"].get<long>() - program["loop_start"].get<long>(), triangle_period);
    for (const long periods : {0, 1, 150}) {
        const json late = frames(program, periods * triangle_period + 1 + 100 * 32, 255 * 32, 2);
        EXPECT_EQ(late["leds"][6]["low"][0], 101);
        EXPECT_EQ(late["leds"][6]["high"], json({255, 154}));
        EXPECT_EQ(late["engines"][0]["address"], json({1, 2}));
        EXPECT_TRUE(late["leds"][0].is_null());
    }
}

TEST_F(EditorPreview, EnteringAtACheckpointGivesTheSameFramesAsPlayingFromTheStart) {
    const json request = about(contents(source_path("userspace/examples/primes.lp")));
    const json program = call("preview", request)["program"];
    EXPECT_EQ(program["is_whole"], false);
    const long step = program["length"].get<long>() / 50;
    const json all = frames(program, 0, step, 50);
    for (int i = 0; i < 50; i += 7) {
        const json one = frames(program, i * step, step, 1);
        EXPECT_EQ(one["colours"][4][0], all["colours"][4][i]);
        EXPECT_EQ(one["engines"][0]["address"][0], all["engines"][0]["address"][i]);
    }
}

TEST_F(EditorPreview, TheMemoryMapTellsCodeFromRowsAndEnginesApart) {
    const json words = call("preview", pattern)["program"]["words"];
    ASSERT_EQ(words.size(), 96);
    std::string owners;
    for (const json& word : words)
        if (word["engine"] != 0)
            owners += word["engine"].dump() + (word["is_row"] ? "r" : "");
    EXPECT_EQ(owners, "111221r2r");
}

TEST_F(EditorPreview, WorkAndMemoryAreLimited) {
    const json program = call("preview", about(triangle, "a.hex"))["program"];
    EXPECT_THROW(frames(program, 0, 1, 5000), UsageError);
    for (int i = 0; i < 8; ++i)
        call("preview", about(triangle, "a.hex"));
    EXPECT_EQ(errno_of([&] { frames(program, 0, 1, 1); }), ENOBUFS);
    EXPECT_THAT(call("preview", about(std::string(max_source_bytes + 1, ' '))).dump(),
                HasSubstr("larger than 1024 KiB"));
}

TEST_F(EditorPreview, EachProgramFormatIsExportedAndReadBack) {
    for (const json& request :
         {about(triangle, "a.hex"), about("board n900\nset r to on"), pattern})
        for (const std::string format :
             {"hex", "src", "c", "sysfs", "lst", "bits", "bin", "mce", "lp"}) {
            add("exported", exported(request, format));
            json again = call("preview", about(open("exported")["text"], "exported"));
            ASSERT_TRUE(again.contains("program")) << format << request << again["diagnostics"];
            if (request != pattern)
                EXPECT_EQ(again["program"]["lit"], json({6})) << format << request;
        }
    EXPECT_THAT(exported(pattern, "lp"), HasSubstr("set D5 to"));
    EXPECT_EQ(exported(pattern, "mce"), "A=1;1;0;b;9d8040ffc000;9d800000\n");
}

TEST_F(EditorPreview, PicturesAreExportedWithVariableD) {
    const json request = with(about("set D1 to d"), {{"d", 77}});
    EXPECT_THAT(exported(request, "csv"), HasSubstr(",77,0,0,0,0,0,0,0,0\n"));
    EXPECT_THAT(exported(request, "svg"), HasSubstr("<svg"));
    EXPECT_THAT(exported(request, "gif"), testing::StartsWith("GIF89a"));
}

TEST(EditorDevice, LoadsAndStopsOnEveryRoute) {
    for (const Route route : {Route::stock_driver, Route::patched_driver, Route::i2c, Route::usb}) {
        const EditorFixture editor(route);
        const json report = editor.call("load", about("set rgb to #102030"));
        EXPECT_EQ(report["verified"], route != Route::stock_driver);
        const Levels lit = editor.station.watch(1s).samples().back().levels;
        EXPECT_EQ(lit, (Levels{{0, 0, 0, 0, 0x30, 0x20, 0x10, 0, 0}}));
        editor.call("stop", json::object());
        EXPECT_EQ(editor.station.watch(1s).samples().back().levels, Levels());
    }
}

TEST(EditorDevice, RefusesTooMuchCurrentAndAnotherBoardsProgram) {
    EditorFixture editor;
    EXPECT_THAT(editor.error("load", about("board sparkfun\nset rgb1 to white")),
                IsProblem(Diag::wrong_board, "'sparkfun'"));
    editor.settings.current = Current{255};
    editor.restart();
    EXPECT_THAT(editor.error("load", about("set r to on")),
                IsProblem(Diag::current_too_high, "25.5 mA"));
    EXPECT_TRUE(editor.station.watch(1s).lit().empty());
}

TEST(EditorDevice, VariableDReachesTheChip) {
    const EditorFixture editor;
    editor.call("load", about("forever { set r to d; wait 10ms }"));
    editor.call("set-d", {{"d", 42}});
    EXPECT_EQ(editor.station.watch(1s).samples().back().levels[d(7)], 42);
}

} // namespace
} // namespace lp55::test

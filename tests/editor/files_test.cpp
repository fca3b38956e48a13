// SPDX-License-Identifier: GPL-2.0-only
#include "tests/editor/fixture.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::HasSubstr;

class EditorFiles : public testing::Test, public EditorFixture {
protected:
    void save(const std::string& name, const json& changes) const {
        call("save", with({{"name", name}, {"version", open(name)["version"]}}, changes));
    }

    void set_pattern(const std::string& file, const std::string& name, const json& value) const {
        save(file, {{"edits", {{{"section", section}, {"name", name}, {"value", value}}}}});
    }

    const std::string section = "LEDPatternLystiRX51";
    const std::string red = "1;1;0;r;9d8040ffc000;9d800000";
    const std::string blue = "2;1;0;b;9d8040ffc000;9d800000";
    const std::string ini = "[LED]\nLEDPatterns=A\n[" + section + "]\nA=" + red + "\n";
};

TEST_F(EditorFiles, OnlyTheGivenFileAndThoseUnderTheDirectoryAreReached) {
    const std::string secret = root.add("secret.lp", "secret");
    settings.file = root.add("given.lp", "given");
    restart();
    fs::create_symlink(secret, path("link.lp"));
    fs::create_symlink(root.path("absent.lp"), path("dangling.lp"));
    fs::create_directory_symlink(root.path(), path("up"));
    for (const std::string& name :
         std::vector<std::string>{secret, "../secret.lp", "link.lp", "up/secret.lp", "up/absent.lp",
                                  "../work2.lp", "none/../../secret.lp", "none/../up/secret.lp",
                                  "dangling.lp", ".", "", std::string("link.lp\0x", 9)}) {
        EXPECT_THROW(open(name), Error) << name;
        EXPECT_THROW(call("save", {{"name", name}, {"text", "x"}, {"overwrite", true}}), Error)
            << name;
    }
    EXPECT_EQ(contents(secret), "secret");
    EXPECT_FALSE(fs::exists(root.path("absent.lp")));

    save(settings.file, {{"text", "changed"}});
    EXPECT_EQ(contents(settings.file), "changed");
}

TEST_F(EditorFiles, ABoardLineReachesNoFileOutside) {
    const std::string tree = contents(source_path("tests/boards/sparse.dts"));
    add("inside.dts", tree);
    root.add("outside.dts", tree);
    const std::string source = "board ../outside.dts\nset all to on\n";
    EXPECT_TRUE(call("preview", about("board inside.dts\nset all to on")).contains("program"));
    EXPECT_THAT(call("preview", about(source))["diagnostics"].dump(),
                HasSubstr("permission-denied"));
    EXPECT_THAT(error("load", about(source)), IsProblem(Diag::permission_denied));
    const json option = {{"design", {{"board", "../outside.dts"}}}};
    EXPECT_FALSE(call("preview", with(about("set all to on"), option)).contains("program"));

    add(settings.file = "a.lp", source);
    restart();
    EXPECT_TRUE(call("preview", about(source)).contains("program"));
}

TEST_F(EditorFiles, AFileThatIsNotAsItWasOpenedIsKept) {
    add("a.lp", "first");
    const json request = {{"name", "a.lp"}, {"text", "mine"}, {"version", open("a.lp")["version"]}};
    add("a.lp", "other");
    EXPECT_THAT(error("save", request), IsProblem(Diag::cannot_edit, "changed"));
    EXPECT_THAT(error("save", with(request, {{"version", ""}})),
                IsProblem(Diag::cannot_edit, "exists"));
    EXPECT_EQ(contents(path("a.lp")), "other");
    fs::remove(path("a.lp"));
    EXPECT_THAT(error("save", request), IsProblem(Diag::cannot_edit, "deleted"));
}

TEST_F(EditorFiles, SavingReplacesTheFileInOneStepAndKeepsItsStyle) {
    const std::string before = "\xef\xbb\xbfwait 1s\r\n";
    add("a.lp", before);
    fs::permissions(path("a.lp"), fs::perms::owner_all);
    fs::create_hard_link(path("a.lp"), path("old"));
    EXPECT_EQ(open("a.lp")["text"], "wait 1s\n");
    save("a.lp", {{"text", "wait 2s\n"}});
    EXPECT_EQ(contents(path("a.lp")), "\xef\xbb\xbfwait 2s\r\n");
    EXPECT_EQ(contents(path("old")), before);
    EXPECT_EQ(fs::status(path("a.lp")).permissions(), fs::perms::owner_all);
}

TEST_F(EditorFiles, ABinaryIsEditedAsAssembly) {
    using namespace std::string_literals;
    add("a.bin", "\x9d\x07\x40\xff\xc0\x00"s);
    std::string text = open("a.bin")["text"];
    EXPECT_EQ(call("preview", about(text, "a.bin"))["program"]["lit"], json({6}));
    save("a.bin", {{"text", text.replace(text.find("255"), 3, "128")}});
    EXPECT_EQ(contents(path("a.bin")), "\x9d\x07\x40\x80\xc0\x00"s);
    EXPECT_THROW(save("a.bin", {{"text", "set_pwm 999"}}), Error);
    EXPECT_EQ(contents(path("a.bin")), "\x9d\x07\x40\x80\xc0\x00"s);
}

TEST_F(EditorFiles, DraftsOutliveTheServerAndBelongToTheirDirectory) {
    call("draft", {{"document", "example/sos.lp"}, {"draft", "one"}});
    call("draft", {{"document", "file/a.lp"}, {"draft", "two"}});
    root.add("drafts/damaged.json", "{");
    restart();
    EXPECT_EQ(call("start", json::object())["drafts"], json({"example/sos.lp", "file/a.lp"}));
    EXPECT_EQ(fs::status(settings.drafts).permissions(), fs::perms::owner_all);
    settings.directory = root.path();
    restart();
    EXPECT_EQ(call("start", json::object())["drafts"], json::array());
    EXPECT_EQ(call("open", {{"document", "file/work/a.lp"}})["draft"], "two");
}

TEST_F(EditorFiles, PatternsAreSavedAllOrNotAtAll) {
    add("mce.ini", ini);
    const json edits = {{{"section", section}, {"name", "A"}, {"value", blue}},
                        {{"section", section}, {"name", "B"}, {"value", "1;2"}}};
    EXPECT_THAT(error_of([&] { save("mce.ini", {{"edits", edits}}); }), testing::StartsWith("B: "));
    EXPECT_EQ(contents(path("mce.ini")), ini);

    const json request = {
        {"name", "mce.ini"}, {"edits", {edits[0]}}, {"version", open("mce.ini")["version"]}};
    add("mce.ini", ini + "# theirs\n");
    EXPECT_THAT(error("save", request), IsProblem(Diag::cannot_edit, "changed"));
    call("save", with(request, {{"overwrite", true}}));
    EXPECT_THAT(contents(path("mce.ini")), HasSubstr("A=" + blue + "\n# theirs\n"));
}

TEST_F(EditorFiles, AnAddedPatternIsRemovedWithoutATrace) {
    add("mce.ini", ini);
    set_pattern("mce.ini", "B", red);
    set_pattern("mce.ini", "B", blue);
    EXPECT_EQ(open("mce.ini")["sections"][0]["patterns"][1],
              json({{"name", "B"}, {"value", blue}, {"original", nullptr}, {"is_listed", true}}));
    set_pattern("mce.ini", "B", nullptr);
    EXPECT_EQ(contents(path("mce.ini")), ini);
}

TEST_F(EditorFiles, AnOverlayChangesAndRestoresThePatternsOfItsMainFile) {
    add("mce.ini", ini);
    fs::create_directory(path("mce.ini.d"));
    const std::string overlay = "mce.ini.d/90-mine.ini";
    set_pattern(overlay, "A", blue);
    EXPECT_EQ(open(overlay)["sections"][0]["patterns"][0]["original"], red);
    EXPECT_EQ(open("mce.ini")["sections"][0]["patterns"][0]["value"], blue);
    set_pattern(overlay, "A", red);
    EXPECT_FALSE(fs::exists(path(overlay)));
    EXPECT_EQ(contents(path("mce.ini")), ini);
}

TEST_F(EditorFiles, EachOfNokiasPatternsIsShownChangedAndRestored) {
    REQUIRE_CORPUS();
    const std::string original = contents(corpus_path("mce/fremantle-2013.ini"));
    add("mce.ini", original);
    const json sections = open("mce.ini")["sections"];
    ASSERT_GE(sections[0]["patterns"].size(), 12);
    json changes, restorations;
    for (const json& each : sections)
        for (const json& pattern : each["patterns"]) {
            const json edit = with(pattern, {{"section", each["name"]}});
            const std::string value = pattern["value"];
            EXPECT_TRUE(call("preview", {{"design", edit}}).contains("program")) << edit;
            changes.push_back(with(edit, {{"value", "99" + value.substr(value.find(';'))}}));
            restorations.push_back(edit);
        }
    save("mce.ini", {{"edits", changes}});
    EXPECT_NE(contents(path("mce.ini")), original);
    save("mce.ini", {{"edits", restorations}});
    EXPECT_EQ(contents(path("mce.ini")), original);
}

} // namespace
} // namespace lp55::test

// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

TEST(Install, TheInstalledCommandsPlayAnInstalledExample) {
    const ScratchFolder root;
    const auto outcome = run({"sh", "-ec", R"(
        DESTDIR=$0 cmake --install "$1/.." --prefix /usr >/dev/null
        PATH=$0/usr/bin
        lp55fake --no-fuse --csv - -- lp55load engine1 "$0/usr/share/doc/lp55kit/examples/breathe.src"
        mceledpattern --file "$0/usr/share/doc/lp55kit/examples/mce.ini" list)",
                              root.path(), tools_folder()});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.output, testing::HasSubstr(",0,0,0,0,0,0,255,0,0\n"));
    EXPECT_THAT(contents(root.path("usr/lib/systemd/system/lp55d.service")),
                testing::ContainsRegex("ExecStart=/[^@]*/lp55d "));
}

} // namespace
} // namespace lp55::test

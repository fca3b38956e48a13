// SPDX-License-Identifier: GPL-2.0-only
// The real daemon, D-Bus and driver.
#include "tests/kernel/guest.hpp"
#include "tests/support/light.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

constexpr unsigned blue = 5;
constexpr unsigned green = 6;
constexpr unsigned red = 7;

struct Evening {
    Outcome outcome;
    /// What the LEDs did in five seconds, each time that the script said "look".
    std::vector<Trace> looks;
    /// And all the while between those.
    std::vector<Trace> between;
};

/// To say "look", the script sets variable D, which any driver lets i2cset do.
Evening with_daemon(const Rig& rig, const std::string& script) {
    Evening evening;
    rig.timeline().release();
    rig.chip().start_recording();
    rig.bus().log = [&](const std::string& line) {
        if (line.find("32 w 3c 01") == std::string::npos)
            return;
        evening.between.push_back(rig.chip().trace());
        evening.looks.push_back(rig.watch(5s));
        rig.chip().start_recording();
    };
    evening.outcome = run_in(guest(), {source_path("tests/support/private-bus"),
                                       "look() { /usr/sbin/i2cset -f -y 0 0x32 0x3c 1; }\n"
                                       "start_daemon --file \"$1\"\n" +
                                           script,
                                       source_path("userspace/examples/mce.ini")});
    rig.bus().log = nullptr;
    return evening;
}

class RealDaemon : public TestWithParam<DriverKind> {};
INSTANTIATE_TEST_SUITE_P(, RealDaemon, Values(DriverKind::stock, DriverKind::patched), driver_name);

TEST_P(RealDaemon, AnSmsComesBeforeAFullBatteryWhichOutlivesTheDriver) {
    const auto evening = with_daemon(make_rig(GetParam()), R"sh(
        lp55pattern activate PatternBatteryFull; look
        lp55pattern activate PatternCommunicationSMS; look
        lp55pattern deactivate PatternCommunicationSMS; look
        echo 0-0032 >/sys/bus/i2c/drivers/lp5523x/unbind
        await grep 'was unbound' log
        echo 0-0032 >/sys/bus/i2c/drivers/lp5523x/bind
        await grep 'working again' log; look
        stop_daemon; look
        cat log)sh");
    ASSERT_EQ(evening.looks.size(), 5) << evening.outcome.errors;
    for (const std::size_t full : {0, 2, 3})
        EXPECT_EQ(evening.looks[full].lit(), mask_of({green})) << full;
    EXPECT_EQ(evening.looks[1].lit(), mask_of({blue}));
    EXPECT_GE(onsets(evening.looks[1]).size(), 2);
    EXPECT_EQ(evening.looks[4].lit(), LedMask());
    EXPECT_EQ(evening.outcome.output.find("PatternRainbow will not be shown") != std::string::npos,
              GetParam() == DriverKind::stock);
}

TEST(RealDaemonAlone, ARainbowRunsWhileTheKeyboardFadesAndOnlyTheGroupMayAsk) {
    const Rig rig = make_rig(DriverKind::patched);
    const auto evening = with_daemon(rig, R"sh(
        lp55pattern activate PatternRainbow; look
        lp55pattern set keyboard 200; await status_has 'keyboard +200'; look
        cat /sys/bus/i2c/devices/0-0032/engine?_mode
        as() { setpriv --reuid "$1" --regid "$2" --clear-groups dbus-send --system --print-reply \
            --dest=org.lp55kit.Daemon /com/nokia/mce/request com.nokia.mce.request.req_led_enable; }
        as 65534 users | cut -d' ' -f1-2
        ! as 65534 65534 2>&1 | cut -d: -f1)sh");
    ASSERT_EQ(evening.looks.size(), 2) << evening.outcome.errors;
    EXPECT_EQ(evening.outcome.output,
              "run\nrun\nrun\nmethod return\nError org.freedesktop.DBus.Error.AccessDenied\n");
    const Trace& fading = evening.between[1];
    EXPECT_THAT(levels(fading, d(1)), AllOf(SizeIs(Ge(2)), Contains(200)));
    EXPECT_GT(levels(fading, d(red)).size() + levels(fading, d(green)).size() +
                  levels(fading, d(blue)).size(),
              20);
    EXPECT_THAT(levels(evening.looks[1], d(9)), ElementsAre(200));
    EXPECT_EQ(evening.looks[0].lit() | evening.looks[1].lit(), LedMask::all());
}

} // namespace
} // namespace lp55::test

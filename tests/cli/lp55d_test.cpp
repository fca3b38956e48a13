// SPDX-License-Identifier: GPL-2.0-only
// The real daemon on a real, private D-Bus, with the fake sysfs.
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

const std::string preamble = R"sh(
cat >mce.ini <<END
[LED]
LEDPatterns=Full;Sms;Brief;Broken
[LEDPatternLystiRX51]
Full=40;4;0;g;9d80407fc000;9d800000
Sms=30;1;0;b;9d8040ffc000;9d800000
Brief=20;1;1;r;9d8040ffc000;9d800000
Broken=1;1;0;rR;9d80;9d80
END
chip=$LP55_SYSFS/bus/i2c/devices/2-0032
mce() { dbus-send --system --print-reply --dest=com.nokia.mce /com/nokia/mce/request \
    "com.nokia.mce.request.$1" "${@:2}"; }
shown() { lp55pattern status | sed -n 's/^shown *//p'; }
)sh";

Outcome with_bus(const std::string& script, std::vector<std::string> command = {"lp55fake", "--"}) {
    command.insert(command.end(), {source_path("tests/support/private-bus"), preamble + script});
    return run(command);
}

TEST(Lp55d, DbusSendTypedAsForMceLightsTheLedAndExitPutsAllBack) {
    REQUIRE_FUSE();
    const auto outcome = with_bus(R"sh(
        start_daemon --file mce.ini --as-mce
        dbus-send --system --type=method_call --dest=com.nokia.mce /com/nokia/mce/request \
            com.nokia.mce.request.req_led_pattern_activate string:Full
        await status_has 'shown +Full'
        cat $chip/leds/lp5523:r/led_current log
        stop_daemon
        cat $chip/leds/lp5523:r/led_current)sh",
                                  {"lp55fake", "--csv", "-", "--"});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.output,
                AllOf(StartsWith("47\nmce.ini:7:"), HasSubstr("\n50\nms,"),
                      HasSubstr(",0,0,0,0,0,127,0,0,0\n"), EndsWith(",0,0,0,0,0,0,0,0,0\n")));
}

TEST(Lp55d, AnswersMcesMethodsAndSendsItsSignals) {
    REQUIRE_FUSE();
    const auto outcome = with_bus(R"sh(
        start_daemon --file mce.ini --as-mce
        dbus-monitor --system "interface=com.nokia.mce.signal" >signals 2>/dev/null &
        await grep NameAcquired signals
        mce req_led_pattern_activate string:Full >/dev/null
        mce req_led_pattern_activate string:Nonesuch >/dev/null
        mce req_display_state_on >/dev/null; shown
        mce req_display_state_off >/dev/null; shown
        mce req_led_disable >/dev/null; shown
        mce req_led_enable >/dev/null
        mce req_led_pattern_disable string:Full >/dev/null; shown
        mce get_led_pattern_disabled string:Full | tail -1
        mce req_led_pattern_enable string:Full >/dev/null
        mce get_led_patterns | grep -c string
        mce req_led_pattern_activate int32:1 2>&1 | cut -d: -f1 || true
        lp55pattern activate Brief
        await grep deactivated signals; shown
        grep -o 'member=[ld].*\|string "[FBo].*' signals | xargs)sh");
    EXPECT_EQ(outcome.output,
              "none\nFull\nnone\nnone\n   boolean true\n3\n"
              "Error org.freedesktop.DBus.Error.InvalidArgs\nFull\n"
              "member=led_pattern_activated_ind string Full member=display_status_ind string on "
              "member=display_status_ind string off member=led_pattern_activated_ind string Brief "
              "member=led_pattern_deactivated_ind string Brief\n")
        << outcome.errors;
}

TEST(Lp55d, FollowsMceAndDsmeAndCanBeToldByHand) {
    REQUIRE_FUSE();
    const auto outcome = with_bus(R"sh(
        start_daemon --file mce.ini
        lp55pattern activate Full; shown
        fake_peer mce on off &
        await status_has 'display +on'; shown
        fake_peer dsme USER ACTDEAD >dsme &
        await grep asked dsme
        kill -HUP $!; await status_has 'state +actdead'; shown
        lp55pattern set state user; shown
        kill -HUP %fake_peer\ mce; await status_has 'display +off'; shown
        lp55pattern set display dimmed; shown
        ! lp55d --file mce.ini --as-mce 2>&1 | tail -1)sh");
    EXPECT_THAT(outcome.output, MatchesRegex("Full\nasked\nnone\nFull\nnone\nFull\nnone\n.*com."
                                             "nokia.mce .*\n"))
        << outcome.errors;
}

TEST(Lp55d, KeepsTheOldConfigurationIfTheNewIsBad) {
    REQUIRE_FUSE();
    const auto outcome = with_bus(R"sh(
        start_daemon --file mce.ini
        lp55pattern activate Full
        cp mce.ini good; echo wrapped >>mce.ini; kill -HUP $daemon
        await grep 'keeping the old' log; shown
        rm mce.ini; kill -HUP $daemon
        await grep 'No such file' log; shown
        sed s/Full/Fuller/ good >mce.ini; kill -HUP $daemon
        await grep reloaded log; shown
        ! lp55pattern activate Fuler 2>&1)sh");
    EXPECT_THAT(outcome.output, MatchesRegex("Full\nFull\nnone\n.*'Fuller'.*")) << outcome.errors;
}

TEST(Lp55d, BesideMceAnSmsAndAChargerLightTheirPatterns) {
    REQUIRE_FUSE();
    const auto outcome = with_bus(R"sh(
        sed -i 's/Full/PatternBatteryCharging/; s/Broken/PatternBatteryLow/; s/rR;9d80/r;9d804009c000/' mce.ini
        fake_peer mce off on >/dev/null & mce=$!
        fake_peer old-dsme - - >dsme &
        fake_peer upower 2 1 & upower=$!
        start_daemon --file mce.ini
        await status_has 'shown +PatternBatteryLow'; await grep asked dsme
        kill -HUP $upower; await status_has 'shown +PatternBatteryCharging'
        await mce req_led_pattern_activate string:Sms; await status_has 'shown +Sms'
        kill $mce; wait $mce
        fake_peer mce off on >/dev/null &
        await mce req_led_pattern_deactivate string:Sms; await status_has 'shown +PatternBatteryCharging'
        stop_daemon; cat log)sh",
                                  {"lp55fake", "--csv", "-", "--"});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.output, MatchesRegex("ms,.*,0,0,0,0,0,0,9,0,0\n.*,0,0,0,0,0,127,0,0,0\n"
                                             ".*,0,0,0,0,255,0,0,0,0\n.*,0,0,0,0,0,127,0,0,0\n.*"));
}

TEST(Lp55d, FollowsNoRequestToMceThatTheBusRefuses) {
    REQUIRE_FUSE();
    const auto outcome = with_bus(
        R"sh(
        fake_peer mce off on >/dev/null &
        start_daemon --file mce.ini
        lp55pattern activate Full
        await mce req_led_enable
        ! mce req_led_disable 2>/dev/null
        tell() { dbus-send --system --type=method_call --dest=com.nokia.mce "$@"; }
        tell /com/nokia/mce/request com.nokia.mce.request.req_led_disable
        tell /org/lp55kit/Daemon org.lp55kit.Daemon.set_display string:on
        tell /com/nokia/mce/request com.nokia.mce.request.req_led_pattern_activate string:Sms
        await status_has 'active .*Sms'
        shown; status_has ^display)sh",
        {"env",
         R"(MORE_POLICY=<deny send_destination="com.nokia.mce" send_interface="com.nokia.mce.request" send_member="req_led_disable"/>)",
         "lp55fake", "--"});
    EXPECT_THAT(outcome.output, MatchesRegex("Sms\ndisplay +off\n")) << outcome.errors;
}

TEST(Lp55d, AnswersPingRemembersDisabledPatternsAndCanLeaveSystemPatternsAlone) {
    REQUIRE_FUSE();
    const auto outcome = with_bus(R"sh(
        sed -i s/Full/PatternDeviceOn/ mce.ini
        start_daemon --file mce.ini --as-mce; shown
        dbus-send --system --print-reply --dest=org.lp55kit.Daemon / org.freedesktop.DBus.Peer.Ping >/dev/null
        mce req_led_pattern_disable string:Sms >/dev/null
        stop_daemon
        start_daemon --file mce.ini --as-mce --no-system-patterns
        lp55pattern activate Sms; shown
        mce req_led_pattern_enable string:Sms >/dev/null; shown)sh");
    EXPECT_EQ(outcome.output, "PatternDeviceOn\nnone\nSms\n") << outcome.errors;
}

TEST(Lp55d, TheClientSaysWhenThereIsNoDaemon) {
    const auto outcome = run({source_path("tests/support/private-bus"), "lp55pattern status"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::daemon_not_running)));
}

} // namespace
} // namespace lp55::test

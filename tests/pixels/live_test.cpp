// SPDX-License-Identifier: GPL-2.0-only
// What depends on the pace of others: raw input, DDP receivers and the ledchain driver.
#include "base/process.hpp"
#include "pixels/chains/section.hpp"
#include "pixels/raw_show.hpp"
#include "pixels/strips/ledchain_strip.hpp"
#include "tests/support/bytes.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/station.hpp"
#include "tools/ledplay/command.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fcntl.h>
#include <netinet/in.h>
#include <pty.h>
#include <sys/socket.h>
#include <unistd.h>

#include <filesystem>

namespace lp55::test::live_test {

using namespace std::chrono_literals;
using namespace testing;
using namespace pixels;

struct ManualClock final : Clock {
    Duration now() override { return time; }
    void sleep(Duration duration) override {
        time += duration;
        on_sleep();
    }
    Duration time{};
    std::function<void()> on_sleep = [] {};
};

/// Plays numbered frames of one pixel from a pipe, at 50 frames a second.
struct RawRun final : Output {
    /// Frame N is written at N times `period`.
    RawRun(int count, Duration period, FrameDropping dropping, Duration its_output_time = {})
        : output_time(its_output_time) {
        Pipe pipe;
        int written = 0;
        const auto wait = [&](std::optional<Duration> time, int fd) {
            const Duration end = clock.time + time.value_or(1h);
            for (;; clock.time = std::min(clock.time + 1ms, end)) {
                for (; written < count && written * period <= clock.time; ++written)
                    write_all(pipe.writing.get(), "pipe",
                              std::string{static_cast<char>(written),
                                          static_cast<char>(written >> 8), 1});
                if (written == count)
                    pipe.writing = {};
                if (const bool is_ready = wait_readable({fd}, 0)[0]; is_ready || clock.time == end)
                    return is_ready;
            }
        };
        play(*raw_show(pipe.reading.get(), {1, 1}, clock, {20ms, dropping, [this] { ++reports; }}),
             {1, 1}, {this}, clock, {20ms, {}, {}, wait});
    }

    Size size() const override { return {1, 1}; }
    void show(const Frame& frame, Duration /*time*/) override {
        if (const Pixel pixel = frame.at(0, 0); pixel.b == 1)
            shown.push_back(pixel.r + 256 * pixel.g);
        clock.time += output_time;
    }
    void darken() override {}

    Duration output_time;
    ManualClock clock;
    std::vector<int> shown;
    int reports = 0;
};

TEST(RawInput, ALiveSourceThatIsTooFastLosesFramesAndIsNotLeftBehind) {
    for (const Duration period : {1ms, 5ms, 16ms})
        for (const Duration output_time : {0ms, 35ms}) {
            const RawRun run(1000, period, FrameDropping::if_live, output_time);
            EXPECT_LE(run.clock.time, 1000 * period + 20ms + 2 * output_time);
            EXPECT_EQ(run.shown.back(), 999);
            EXPECT_EQ(run.reports, 1);
        }
}

TEST(RawInput, ARecordingInAPipeKeepsEveryFrameAsDoesASlowSource) {
    for (const int count : {30, 5000})
        EXPECT_THAT(RawRun(count, 0ms, FrameDropping::if_live).shown, SizeIs(count));
    EXPECT_THAT(RawRun(100, 40ms, FrameDropping::if_live).shown, SizeIs(100));
}

TEST(RawInput, TheUserCanDecide) {
    EXPECT_THAT(RawRun(300, 5ms, FrameDropping::never).shown, SizeIs(300));
    EXPECT_THAT(RawRun(30, 0ms, FrameDropping::always).shown, ElementsAre(29));
}

/// Listens on loopback, and puts frames together as the DDP specification says.
class Ddp : public Test {
protected:
    Ddp() {
        sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
        socklen_t length = sizeof address;
        EXPECT_EQ(bind(listener.get(), reinterpret_cast<sockaddr*>(&address), length), 0);
        getsockname(listener.get(), reinterpret_cast<sockaddr*>(&address), &length);
        device = fmt::format("ddp:127.0.0.1:{}", ntohs(address.sin_port));
    }

    Outcome ledplay(const std::vector<std::string>& words) {
        return capture([&] { return run_ledplay(words, station.host()); });
    }

    Bytes receive_frame() {
        Bytes frame;
        while (wait_readable({listener.get()}, 30'000)[0]) {
            const std::string text = read_some(listener.get());
            const Bytes packet(text.begin(), text.end());
            headers.emplace_back(packet.begin(), packet.begin() + 10);
            const std::size_t offset =
                packet[4] << 24 | packet[5] << 16 | packet[6] << 8 | packet[7];
            const std::size_t length = packet[8] << 8 | packet[9];
            EXPECT_EQ(packet.size(), 10 + length);
            frame.resize(std::max(frame.size(), offset + length));
            std::copy_n(packet.begin() + 10, length, &frame[offset]);
            if ((packet[0] & 1) != 0)
                return frame;
        }
        ADD_FAILURE() << "no packet had the push flag";
        return frame;
    }

    Station station{Route::i2c};
    UniqueFd listener{socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0)};
    std::string device;
    std::vector<Bytes> headers;
};

TEST_F(Ddp, ALongFrameIsSplitAndOnlyItsLastPacketPushes) {
    const ScratchDirectory directory;
    const auto scene = directory.add(
        "scene",
        R"({"type": "canvas", "dots": [[0, 0, "red"], [480, 0, "0f0"], [999, 0, "blue"]]})");
    ASSERT_EQ(
        ledplay({"--ledchain", "WS2812B:" + device + ":1000", scene, "--for", "100ms"}).errors, "");
    Bytes expected(3000);
    expected[0] = expected[3 * 480 + 1] = expected[2999] = 255;
    EXPECT_EQ(receive_frame(), expected);
    EXPECT_THAT(headers, ElementsAre(bytes_of("40 01 0b 01 00000000 05a0"),
                                     bytes_of("40 02 0b 01 000005a0 05a0"),
                                     bytes_of("41 03 0b 01 00000b40 0078")));
    EXPECT_EQ(receive_frame(), Bytes(3000));
}

TEST_F(Ddp, WhiteAndSixteenBitsHaveTheirDataTypes) {
    ASSERT_EQ(ledplay({"--ledchain", "SK6812:" + device + ":1:W#fff", "--colour", "white"}).errors,
              "");
    EXPECT_EQ(receive_frame(), bytes_of("000000ff"));
    EXPECT_EQ(headers.back()[2], 0x1b);
    ASSERT_EQ(ledplay({"--ledchain", "WS2816.GRB:" + device + ":1", "--colour", "red"}).errors, "");
    EXPECT_EQ(receive_frame(), bytes_of("ffff 0000 0000"));
    EXPECT_EQ(headers.back()[2], 0x0c);
}

TEST_F(Ddp, AStillIsRepeatedEverySecondAndSequenceNumbersSkipZero) {
    ASSERT_EQ(ledplay({"--ledchain", device + ":1", "--colour", "red", "--for", "16.5s"}).errors,
              "");
    for (int second = 0; second <= 16; ++second) {
        EXPECT_EQ(receive_frame(), bytes_of("ff0000"));
        EXPECT_EQ(headers.back()[1], second % 15 + 1);
    }
    EXPECT_EQ(receive_frame(), bytes_of("000000"));
}

TEST_F(Ddp, ARefusalIsOneWarning) {
    // Once it is connected to itself, the socket keeps its port but refuses all others' packets.
    sockaddr_in own{};
    socklen_t length = sizeof own;
    getsockname(listener.get(), reinterpret_cast<sockaddr*>(&own), &length);
    ASSERT_EQ(connect(listener.get(), reinterpret_cast<sockaddr*>(&own), length), 0);
    const auto outcome =
        ledplay({"--ledchain", device + ":1", "--colour", "red", "--for", "10min"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome, reports(is_warning(Diag::no_device, device, "ECONNREFUSED")));
    EXPECT_EQ(std::ranges::count(outcome.errors, '\n'), 1);
}

TEST(DdpAddresses, ThePortIsToldFromTheNumberOfLeds) {
    for (const auto& [text, expected] :
         std::map<std::string, std::string>{{"WS2812:ddp:wled.local:60", "ddp:wled.local:4048 60"},
                                            {"ddp:192.0.2.1:4049:60:X", "ddp:192.0.2.1:4049 60"},
                                            {"ws2812b:DDP:host:60:10:60", "ddp:host:4048 60"},
                                            {"ddp:host:4096", "ddp:host:4048 4096"},
                                            {"ddp:host:4096:0:64:0:64", "ddp:host:4048 4096"},
                                            {"ddp:host:4048:4096:0:64:0:64", "ddp:host:4048 4096"},
                                            {"SK6812:ddp:[::1]:5000:8", "ddp:[::1]:5000 8"},
                                            {"ddp:host", "ddp:host:4048 200"}}) {
        const Section section = Section::parse(text);
        EXPECT_EQ(fmt::format("{} {}", section.device, section.count), expected);
    }
    for (const char* text :
         {"WS2812:ddp:60", "ddp::60", "ddp:[::1:60", "ddp:host:70000:60", "ddp:host:x:60"})
        EXPECT_THROW(Section::parse(text), UsageError) << text;
}

/// A terminal stands in for the driver: it is a character device, and each read gives one line.
class LedchainDriver : public Test {
protected:
    LedchainDriver() {
        int ours = -1;
        int theirs = -1;
        EXPECT_EQ(openpty(&ours, &theirs, nullptr, nullptr, nullptr), 0);
        driver = UniqueFd(ours);
        device = UniqueFd(theirs);
        termios settings{};
        tcgetattr(theirs, &settings);
        settings.c_lflag &= ~ECHO;
        tcsetattr(theirs, TCSANOW, &settings);
        std::filesystem::create_symlink(ttyname(theirs), directory.path("ledchain0"));
    }

    void report(const std::string& status) const {
        write_all(driver.get(), "driver", status + "\n");
        EXPECT_TRUE(wait_readable({device.get()}, 30'000)[0]);
    }

    LedchainStrip open() {
        return {directory.path("ledchain0"), clock, LedType::parse("WS2813"), 1};
    }

    UniqueFd driver;
    UniqueFd device;
    ScratchDirectory directory;
    ManualClock clock;
};

TEST_F(LedchainDriver, NoFrameIsWrittenUntilItIsReady) {
    auto strip = open();
    report("Busy");
    clock.on_sleep = [this] {
        EXPECT_FALSE(wait_readable({driver.get()}, 0)[0]);
        report(clock.time < 30ms ? "Busy" : "Ready");
    };
    strip.clear();
    EXPECT_EQ(clock.time, 30ms);
    EXPECT_EQ(read_some(driver.get()), std::string("\5\2\3\0\0\0\0\0\0", 9));
    report("Ready");
    strip.clear();
    EXPECT_EQ(clock.time, 30ms);
}

TEST_F(LedchainDriver, OneThatStaysBusyIsAnError) {
    auto strip = open();
    report("Busy");
    clock.on_sleep = [this] {
        clock.time += 1s;
        report("Busy");
    };
    EXPECT_THAT(problem_of([&] { strip.clear(); }), IsProblem(Diag::timed_out, "still busy"));
}

} // namespace lp55::test::live_test

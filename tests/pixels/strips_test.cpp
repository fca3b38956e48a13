// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "fakes/usb/fake_bridge.hpp"
#include "pixels/strips/bridge_strip.hpp"
#include "pixels/strips/open_strip.hpp"
#include "pixels/strips/spi_strip.hpp"
#include "tests/support/bytes.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

#include <cerrno>
#include <filesystem>
#include <set>

namespace lp55::pixels {
namespace strips_test {

using namespace test;
using namespace testing;
using namespace std::chrono_literals;
using fakes::BridgeFault;
using rpbp::PixelFormat;
using rpbp::Status;
using Leds = std::vector<Drive>;

constexpr Drive red{0xffff, 0, 0};
constexpr Drive mixed{0x1100, 0x2200, 0x3300, 0x4400};

Drive grey(unsigned level) {
    const auto pwm = static_cast<std::uint16_t>(level << 8);
    return {pwm, pwm, pwm};
}

struct CountingClock final : Clock {
    Duration now() override { return time; }
    void sleep(Duration duration) override { time += duration; }
    Duration time{};
};

/// Notes what the host writes.
struct Tap final : BytePipe {
    Tap(std::unique_ptr<BytePipe> inner, std::vector<Bytes>& log)
        : pipe(std::move(inner)), sent(&log) {}
    void write(ByteView bytes) override {
        sent->emplace_back(bytes.begin(), bytes.end());
        pipe->write(bytes);
    }
    Bytes read(Duration timeout) override { return pipe->read(timeout); }
    void exclusively(const std::function<void()>& work) override { pipe->exclusively(work); }

    std::unique_ptr<BytePipe> pipe;
    std::vector<Bytes>* sent;
};

class Strips : public Test {
protected:
    Strips() {
        host.open_bridge = [this](const std::string& wanted) {
            serial = wanted;
            return std::make_unique<Tap>(fake.connect(), sent);
        };
    }

    std::unique_ptr<Strip> open(std::size_t count, const std::string& type = "WS2812.GRB",
                                const std::string& device = "usb") {
        auto strip = open_strip(host, device, LedType::parse(type), count);
        sent.clear();
        return strip;
    }
    std::shared_ptr<rpbp::Bridge> connect() {
        return std::make_shared<rpbp::Bridge>(fake.connect(), clock);
    }
    Bytes wire() { return fake.strip().wire(); }
    Bytes payload(std::size_t index) const { return frames_in(sent.at(index)).at(0).payload; }

    CountingClock clock;
    fakes::FakeBus bus;
    fakes::FakeBridge fake{bus, clock};
    ScratchDirectory directory;
    SystemSysfs sysfs{directory.path()};
    Host host{sysfs, clock};
    std::vector<Bytes> sent;
    std::string serial;
};

TEST_F(Strips, ShowsOneRedPixelAndClearsIt) {
    const auto strip = open(1);
    strip->send(Leds{red});
    EXPECT_EQ(wire(), bytes_of("00ff00"));
    EXPECT_EQ(payload(0), bytes_of("0702 00 0000 00ff00"));
    strip->clear();
    EXPECT_EQ(wire(), Bytes(3));
    strip->send(Leds{red});
    EXPECT_EQ(wire(), bytes_of("00ff00"));
}

TEST_F(Strips, ShowsARainbowOfSixteen) {
    const auto level = [](int hue) { return std::clamp(std::abs(hue % 1530 - 765) - 255, 0, 255); };
    const auto pwm = [&](int hue) { return static_cast<std::uint16_t>(level(hue) << 8); };
    Leds leds;
    Bytes expected;
    for (int led = 0; led < 16; ++led) {
        const int hue = led * 1530 / 16;
        leds.push_back({pwm(hue), pwm(hue + 1020), pwm(hue + 510)});
        for (const int turn : {1020, 0, 510})
            expected.push_back(static_cast<std::uint8_t>(level(hue + turn)));
    }
    open(16)->send(leds);
    EXPECT_EQ(wire(), expected);
    EXPECT_THAT(std::span(expected).first(3), ElementsAre(0, 255, 0));
}

TEST_F(Strips, PutsEveryLayoutOnTheWireInItsOwnOrder) {
    for (const auto& layout : led_layouts()) {
        open(2, "SK6812." + std::string(layout.name))->send(Leds(2, mixed));
        Bytes expected;
        for (const char letter : repeated(layout.name, 2))
            expected.push_back(
                static_cast<std::uint8_t>(0x11 * (std::string_view("RGBW").find(letter) + 1)));
        if (layout.has_white())
            expected.push_back(0);
        EXPECT_EQ(wire(), expected) << layout.name;
    }
    open(1, "WS2816.GRB")->send(Leds{{0x0102, 0x0304, 0x0506}});
    EXPECT_EQ(wire(), bytes_of("0304 0102 0506"));
}

TEST_F(Strips, SpansTheChangesInOneRoundTripAndSendsNothingTwice) {
    const auto strip = open(256);
    Leds leds(256);
    leds[100] = leds[102] = red;
    strip->send(leds);
    strip->send(leds);
    ASSERT_EQ(sent.size(), 1);
    EXPECT_EQ(payload(0), bytes_of("0702 00 2c01 00ff00 000000 00ff00"));
    EXPECT_EQ(errno_of([&] { strip->send(Leds(255)); }), EINVAL);
}

TEST_F(Strips, LatchesOnlyWholeFramesAtTheSpeedOfTheWire) {
    for (const auto* type : {"WS2812.GRB", "WS2813.GRB"}) {
        const auto strip = open(256, type);
        const auto first = fake.strip().latched().size();
        const Duration start = clock.now();
        for (unsigned level = 1; level <= 129; ++level)
            strip->send(Leds(256, grey(level)));
        EXPECT_GE(clock.now() - start, 129 * (7680us + LedType::parse(type).chip->reset));
        EXPECT_LE(clock.now() - start, 1000ms / 0.95);
        ASSERT_EQ(fake.strip().latched().size(), first + 129);
        for (unsigned frame = 0; frame < 129; ++frame)
            EXPECT_EQ(fake.strip().latched()[first + frame].wire, Bytes(768, frame + 1));
    }
}

TEST_F(Strips, ChunksAtTheLongestMessage) {
    fake.strip().max_pixels = 2000;
    for (const std::size_t longest : {4096, 512}) {
        fake.firmware().max_msg_len = longest;
        open(2000)->send(Leds(2000, grey(7)));
        EXPECT_EQ(sent.size(), longest == 512 ? 12 : 2);
        EXPECT_EQ(payload(0).size(), longest);
        EXPECT_EQ(wire(), Bytes(6000, 7));
    }
}

TEST_F(Strips, SendsAWholeFrameAfterAnyFailure) {
    for (int mishap = 0; BridgeFault{mishap} != BridgeFault::unplugged; ++mishap) {
        const auto strip = open(3);
        const auto first = fake.strip().latched().size();
        fake.corrupt_exchange(1, BridgeFault{mishap});
        EXPECT_THROW(strip->send(Leds{red, {}, {}}), Error) << mishap;
        strip->send(Leds{{}, {}, red});
        EXPECT_EQ(wire(), bytes_of("000000 000000 00ff00")) << mishap;
        for (const auto& frame : std::span(fake.strip().latched()).subspan(first))
            EXPECT_THAT(frame.wire, AnyOf(wire(), bytes_of("00ff00 000000 000000"))) << mishap;
    }
}

TEST_F(Strips, RecoversFromAnotherProgramsConfiguration) {
    const auto strip = open(2);
    rpbp::BridgeLeds(connect()).configure(PixelFormat::rgb, 1);
    EXPECT_THROW(strip->send(Leds(2, red)), rpbp::BridgeError);
    strip->send(Leds(2, red));
    EXPECT_EQ(wire(), bytes_of("00ff00 00ff00"));
}

TEST_F(Strips, StillGreetsBeforeAnOrdinaryCommandInTheSameTurn) {
    const auto bridge = std::make_shared<rpbp::Bridge>(host.open_bridge(""), clock);
    rpbp::BridgeLeds leds(bridge);
    sent.clear();
    bridge->exclusively([&] {
        leds.write(0, {});
        leds.info();
    });
    ASSERT_EQ(sent.size(), 3);
    EXPECT_EQ(frames_in(sent[1]).at(0).type, rpbp::Type::hello);
}

TEST_F(Strips, HasAMessageForEveryStatus) {
    std::set<std::string> messages;
    for (std::uint8_t status = 1; status <= 16; ++status) {
        const auto strip = open(1);
        fake.strip().refuse_next(Status{status});
        const auto message = error_of([&] { strip->send(Leds{red}); });
        EXPECT_THAT(message, HasSubstr("(status " + std::to_string(status)));
        messages.insert(message.substr(0, message.find('(')));
    }
    EXPECT_EQ(messages.size(), 16);
}

TEST_F(Strips, SaysWhatTheBridgeCannotDo) {
    EXPECT_THAT(problem_of([&] { open(257); }), IsProblem(Diag::limit_exceeded, "256"));
    EXPECT_THAT(problem_of([&] { open(193, "SK6812"); }), IsProblem(Diag::limit_exceeded, "192"));
    EXPECT_THAT(problem_of([&] { open(0); }), IsProblem(Diag::out_of_range));
    const auto strip = open(192, "SK6812");
    fake.strip().max_pixels = 0;
    EXPECT_THAT(problem_of([&] { open(1); }), IsProblem(Diag::device_error, "RPBRIDGE_HAVE_LED"));
    fake.unplug();
    EXPECT_THAT(problem_of([&] { strip->send(Leds(192, red)); }),
                IsProblem(Diag::no_device, "unplugged"));
}

TEST_F(Strips, TheFirmwareSendsGreenRedBlueInEveryFormat) {
    rpbp::BridgeLeds leds(connect());
    for (const auto& [format, bytes] : {std::pair{PixelFormat::grb, "221133 554466"},
                                        {PixelFormat::rgb, "112233 445566"},
                                        {PixelFormat::grbw, "221133ff 554466ff"}}) {
        leds.configure(format, 2);
        EXPECT_EQ(wire(), Bytes(6));
        leds.write(0, bytes_of(bytes));
        EXPECT_EQ(wire(), bytes_of("221133 554466"));
        EXPECT_THAT(leds.info(), FieldsAre(1, 14, format, 2, 256));
    }
    EXPECT_EQ(errno_of([&] { leds.write(8, {}); }), 0);
    EXPECT_EQ(errno_of([&] { leds.write(8, Bytes(1)); }), EINVAL);
    EXPECT_EQ(errno_of([&] { leds.configure(PixelFormat{3}, 1); }), EINVAL);
    EXPECT_EQ(errno_of([&] { leds.configure(PixelFormat::grb, 65537); }), EINVAL);
    EXPECT_EQ(fake.strip().serve(1, bytes_of("01")).status, Status::wrong_size);
    EXPECT_EQ(fake.strip().serve(1, bytes_of("01 09 0000")).status, Status::not_found);
}

TEST_F(Strips, BothSidesMatchTheReferenceFrames) {
    REQUIRE_CORPUS();
    const auto strip = open_strip(host, "usb", LedType::parse("WS2812"), 1);
    strip->send(Leds{red});
    strip->clear();
    fake.firmware().power_on();
    fake.firmware().receive(sent.at(0));

    const auto table = contents(corpus_path("tables/rpbp_frames.tsv"));
    std::vector<rpbp::Frame> answers;
    unsigned rows = 0;
    for (const auto line : split(table, '\n')) {
        if (!line.starts_with("led_"))
            continue;
        ++rows;
        const auto row = split(line, '\t');
        const Bytes frame = bytes_of(row.at(6));
        if (row[1] == "in") {
            answers.at(0).microseconds = 0;
            EXPECT_EQ(encode(answers[0]), frame) << row[0];
            continue;
        }
        answers = fake.firmware().receive(frame);
        if (row[0] != "led_clear_idx1")
            EXPECT_THAT(sent, Contains(frame)) << row[0];
    }
    EXPECT_EQ(rows, 10);
}

TEST_F(Strips, ChoosesByTheDevicesName) {
    open(1, "WS2812", "rpbp@RPB-12ab");
    EXPECT_EQ(serial, "RPB-12ab");
    EXPECT_THAT(problem_of([&] { open(1, "WS2812", "gpio18"); }), IsProblem(Diag::usage, "gpio10"));
    EXPECT_THAT(problem_of([&] { open(1, "WS2812", ""); }), IsProblem(Diag::usage, "usb"));
    EXPECT_THAT(problem_of([&] { open(1, "WS2812", "/dev/spidev-none"); }),
                IsProblem(Diag::no_device, "SPI"));
    EXPECT_THAT(problem_of([&] { open(1, "WS2812", "/dev/ledchain-none"); }),
                IsProblem(Diag::no_device, "driver"));
    EXPECT_FALSE(std::filesystem::exists("/dev/ledchain-none"));
}

TEST_F(Strips, WritesLedchainFramesOneAfterAnother) {
    const auto path = directory.add("chain", "old");
    const auto written = [&] {
        const auto text = contents(path);
        return Bytes(text.begin(), text.end());
    };
    EXPECT_THAT(problem_of([&] { open(2049, "WS2813", path); }),
                IsProblem(Diag::limit_exceeded, "2048"));
    EXPECT_EQ(contents(path), "old");
    const auto strip = open(2, "WS2813.GRB", path);
    strip->send(Leds(2, red));
    strip->clear();
    EXPECT_EQ(written(), bytes_of("050203000000 ff0000 ff0000 050203000000 000000 000000"));
    open(1, "SK6812.BGRW.300.7", path)->send(Leds{mixed});
    EXPECT_EQ(written(), bytes_of("050c06012c07 11223344"));
    open(1, "WS2816.GRB", path)->send(Leds{{0x0102, 0x0304, 0x0506}});
    EXPECT_EQ(written(), bytes_of("050207000000 0102 0304 0506"));
    EXPECT_EQ(clock.now(), 0ns);
}

TEST_F(Strips, LetsALedchainDeviceFinishItsFrame) {
    const auto strip = open(1000, "WS2813.GRB", "/dev/null");
    strip->send(Leds(1000, red));
    strip->clear();
    EXPECT_THAT(clock.now(), AllOf(Ge(24000 * 1375ns + 300us), Lt(40ms)));
}

/// Reads the line as an LED would, behind spidev's usual buffer.
struct Scope final : SpiPort {
    void transfer(ByteView bytes, std::uint32_t hertz) override {
        if (bytes.size() > 4096)
            throw errno_error("cannot write", EMSGSIZE);
        ++transfers;
        const double tick = 1e9 / hertz;
        double high = 0;
        for (std::size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
            if ((bytes[bit / 8] & 0x80 >> bit % 8) != 0) {
                if (high == 0 && !pulses.empty())
                    gaps.push_back(low);
                high += tick;
                low = 0;
            } else {
                if (high > 0)
                    pulses.push_back(std::exchange(high, 0));
                low += tick;
            }
        }
    }

    unsigned transfers = 0;
    std::vector<double> pulses; // In nanoseconds.
    std::vector<double> gaps;
    double low = 0;
};

TEST(SpiStrips, MakesEachChipsWaveform) {
    for (const auto& chip : led_chips()) {
        SCOPED_TRACE(chip.name);
        auto port = std::make_unique<Scope>();
        const Scope& scope = *port;
        SpiStrip strip(std::move(port), LedType::parse(std::string(chip.name) + ".GRBW"), 2);
        strip.send(Leds{mixed, red});

        const Bytes expected =
            bytes_of(chip.has_16_bits ? "2200110033004400 0000ffff00000000" : "22113344 00ff0000");
        ASSERT_EQ(scope.pulses.size(), 8 * expected.size());
        for (std::size_t bit = 0; bit < scope.pulses.size(); ++bit) {
            const bool is_one = (expected[bit / 8] & 0x80 >> bit % 8) != 0;
            EXPECT_NEAR(scope.pulses[bit], chip.zero_high.count() * (is_one ? 2 : 1), 1);
        }
        EXPECT_THAT(scope.gaps, Each(AllOf(Ge(500), Le(2000))));
        EXPECT_GE(scope.low, Duration(chip.reset).count());
        EXPECT_EQ(scope.transfers, 1);
    }
}

TEST(SpiStrips, SaysHowToMakeRoomForALongStrip) {
    const auto clear = [](std::size_t count) {
        return error_of(
            [&] { SpiStrip(std::make_unique<Scope>(), LedType::parse("WS2813"), count).clear(); });
    };
    EXPECT_EQ(clear(320), "no error");
    EXPECT_THAT(clear(321), HasSubstr("spidev.bufsiz=8192"));
}

} // namespace strips_test
} // namespace lp55::pixels

// SPDX-License-Identifier: GPL-2.0-only
// The codec, and the client against answers that are spelt out here.
#include "base/strings.hpp"
#include "bus/usb/bridge_i2c.hpp"
#include "fakes/bus/timeline.hpp"
#include "tests/support/bytes.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

#include <cerrno>
#include <deque>
#include <set>

namespace lp55::rpbp {
namespace {

using namespace test;
using namespace testing;
using namespace std::chrono_literals;

const Frame red_pixel{.type = Type::request, .sequence = 4, .payload = {7, 2, 0, 0, 0, 0, 255, 0}};

Bytes operator+(Bytes front, const Bytes& back) {
    front.insert(front.end(), back.begin(), back.end());
    return front;
}

/// As CBOR.
Bytes text(std::string_view word) {
    return Bytes{static_cast<std::uint8_t>(0x60 + word.size())} + Bytes(word.begin(), word.end());
}

Bytes hello_map(const char* version) {
    return bytes_of("a2") + text("proto") + bytes_of(version) + text("serial") +
           bytes_of("48 00112233445566ff");
}

Bytes capabilities_map(const char* max_msg_len) {
    return bytes_of("a2") + text("st") + bytes_of("00") + text("r") + bytes_of("a4") + text("mtu") +
           bytes_of("1840") + text("novel") + bytes_of("82f5f6") + text("max_msg_len") +
           bytes_of(max_msg_len) + text("buses") + bytes_of("a2") + text("i2c") + bytes_of("81a1") +
           text("idx") + bytes_of("00") + text("led") + bytes_of("81a2") + text("data_pin") +
           bytes_of("0e") + text("max_pixels") + bytes_of("190100");
}

Bytes response(std::uint16_t sequence, const Bytes& payload, std::uint8_t flags = 0) {
    return encode(
        {.type = Type::response, .flags = flags, .sequence = sequence, .payload = payload});
}

Bytes error_frame(std::uint16_t own_count, std::string_view hex) {
    return encode({.type = Type::error, .sequence = own_count, .payload = bytes_of(hex)});
}

struct Script {
    Bytes hello = hello_map("83010000");
    std::deque<Bytes> answers{response(1, capabilities_map("191000"), flag::cbor)};
    std::vector<Bytes> requests;
    Bytes endless_noise;
};

class ScriptedPipe final : public BytePipe {
public:
    ScriptedPipe(Script& script, Clock& clock) : script_(&script), clock_(&clock) {}

    void write(ByteView bytes) override {
        for (const auto& frame : frames_in(bytes)) {
            if (frame.type == Type::hello) {
                waiting_ = encode({.flags = flag::cbor, .payload = script_->hello});
                continue;
            }
            script_->requests.emplace_back(bytes.begin(), bytes.end());
            if (!script_->answers.empty()) {
                waiting_ = script_->answers.front();
                script_->answers.pop_front();
            }
        }
    }

    Bytes read(Duration) override {
        clock_->sleep(10ms);
        return waiting_.empty() ? script_->endless_noise : std::exchange(waiting_, {});
    }

    void exclusively(const std::function<void()>& work) override { work(); }

private:
    Script* script_;
    Clock* clock_;
    Bytes waiting_;
};

class Rpbp : public Test {
protected:
    std::shared_ptr<Bridge> open() {
        return std::make_shared<Bridge>(std::make_unique<ScriptedPipe>(script, clock), clock);
    }

    /// What comes of reading a register, as command number 2, if this is the answer.
    unsigned read_given(const Bytes& answer) {
        script = {};
        script.answers.push_back(answer);
        BridgeI2c i2c(open());
        return Registers(i2c, I2cAddress{0x32}).read(0);
    }

    int errno_given(const Bytes& answer) {
        return errno_of([&] { read_given(answer); });
    }

    const Bytes good_answer = response(2, bytes_of("010100 0100 40"));
    Script script;
    fakes::FakeBus bus;
    fakes::Timeline timeline{bus};
    fakes::VirtualClock clock{timeline};
};

TEST_F(Rpbp, EncodesWithCrc32c) {
    EXPECT_EQ(crc32c(bytes_of("313233343536373839")), 0xe3069283);
    EXPECT_EQ(encode(red_pixel),
              bytes_of("52010200 0000 0400 08000000 00000000 070200000000ff00 ba95529d"));
    EXPECT_EQ(encode({.payload = Bytes(4096)}).size(), 4116);
    EXPECT_EQ(errno_of([] { encode({.payload = Bytes(4097)}); }), EMSGSIZE);
}

TEST_F(Rpbp, MatchesEveryReferenceFrame) {
    REQUIRE_CORPUS();
    const auto table = contents(corpus_path("tables/rpbp_frames.tsv"));
    std::map<std::string_view, Bytes> reference;
    for (const auto line : split(table, '\n')) {
        const auto row = split(line, '\t');
        if (row.size() != 7 || row[0] == "name")
            continue;
        const Frame frame{.type = static_cast<Type>(parse_unsigned(row[2]).value()),
                          .flags = static_cast<std::uint8_t>(parse_unsigned(row[3]).value()),
                          .sequence = static_cast<std::uint16_t>(parse_unsigned(row[4]).value()),
                          .payload = bytes_of(row[5] == "-" ? "" : row[5])};
        reference[row[0]] = bytes_of(row[6]);
        EXPECT_EQ(encode(frame), reference[row[0]]) << row[0];
        EXPECT_THAT(frames_in(reference[row[0]]), ElementsAre(frame)) << row[0];
    }
    ASSERT_EQ(reference.size(), 14);
    EXPECT_EQ(hello_payload("test", {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}),
              frames_in(reference["hello_request"]).at(0).payload);

    // The table is one conversation, which the client must be able to hold.
    for (const auto* name : {"led_get_info_reply_pico2_after_boot", "led_configure_ok",
                             "led_write_ok", "led_clear_ok", "led_clear_enoent"})
        script.answers.push_back(reference[name]);
    script.answers.push_back(response(7, bytes_of("010100 0100 40")));
    const auto bridge = open();
    EXPECT_EQ(bridge->command(Subsystem::led, 0), bytes_of("010e000001000001"));
    bridge->command(Subsystem::led, 1, bytes_of("00000100"));
    bridge->command(Subsystem::led, 2, bytes_of("000000 00ff00"));
    bridge->command(Subsystem::led, 3, Bytes{0});
    EXPECT_EQ(errno_of([&] { bridge->command(Subsystem::led, 3, Bytes{1}); }), ENOENT);
    BridgeI2c i2c(bridge);
    Registers(i2c, I2cAddress{0x32}).read(0);
    EXPECT_THAT(script.requests,
                ElementsAre(reference["get_capabilities_request"],
                            reference["led_get_info_request"], reference["led_configure_grb_1"],
                            reference["led_write_red"], reference["led_clear"],
                            reference["led_clear_idx1"],
                            reference["i2c_write1_read1_bus0_addr32"]));
}

TEST_F(Rpbp, DecoderLosesOnlyTheDamagedFrameWhicheverBitItIs) {
    const Frame next{.type = Type::ping, .flags = 4, .channel = 17, .microseconds = 0x89abcdef};
    for (std::size_t bit = 0; bit < encode(red_pixel).size() * 8; ++bit) {
        Bytes damaged = encode(red_pixel);
        damaged[bit / 8] ^= 1 << bit % 8;
        EXPECT_THAT(frames_in(damaged + encode(next) + Bytes(longest_frame)), ElementsAre(next))
            << bit;
    }
}

TEST_F(Rpbp, ReadsIdentityAndCapabilitiesAndGoesByMaxMsgLen) {
    script.answers = {response(1, capabilities_map("190200"), flag::cbor)};
    const auto bridge = open();
    EXPECT_EQ(bridge->serial(), "RPB-00112233445566FF");
    EXPECT_THAT(bridge->capabilities().led, ElementsAre(FieldsAre(0, 14, 256, "")));
    EXPECT_EQ(BridgeI2c(bridge).max_burst(), 512 - 2 - 7 - 1);
    EXPECT_EQ(errno_of([&] { bridge->command(Subsystem::sys, 1, Bytes(511)); }), EMSGSIZE);
    EXPECT_EQ(errno_of([&] { BridgeI2c(bridge, 1); }), ENOENT);
    EXPECT_THAT(script.requests, SizeIs(1));
}

TEST_F(Rpbp, RefusesAnotherMajorVersionOnly) {
    EXPECT_NO_THROW(parse_hello(hello_map("83010900")));
    script.hello = hello_map("83020100");
    EXPECT_THAT(problem_of([&] { open(); }), IsProblem(Diag::unsupported, "2.1.0"));
}

TEST_F(Rpbp, TakesAFailureToListCapabilitiesInEitherForm) {
    for (const auto& answer : {response(1, bytes_of("00000d")),
                               response(1, bytes_of("a1") + text("st") + Bytes{13}, flag::cbor)}) {
        script.answers = {answer};
        EXPECT_EQ(errno_of([&] { open(); }), ENOSPC);
    }
}

TEST_F(Rpbp, RefusesBadCbor) {
    const auto deep = bytes_of("a2") + text("r") + bytes_of("a0") + text("x") + Bytes(4000, 0x81);
    for (const auto& payload :
         {Bytes(), bytes_of("01"), bytes_of("a0"), deep + Bytes{0}, Bytes(4096, 0x7f),
          bytes_of("9b7fffffffffffffff"), capabilities_map("03"), capabilities_map("20")})
        EXPECT_EQ(errno_of([&] { parse_capabilities(payload); }), EPROTO);
    EXPECT_EQ(errno_of([&] { parse_hello(hello_map("80")); }), EPROTO);
}

TEST_F(Rpbp, GivesEachStatusItsErrnoAndItsOwnWords) {
    const std::array codes{EAGAIN, EINVAL,  EPERM, ENOENT,    EIO,    ETIMEDOUT, EMSGSIZE, EBADMSG,
                           EPROTO, ENOTSUP, EBUSY, ECANCELED, ENOSPC, EOVERFLOW, ENXIO,    EIO};
    std::set<std::string> wordings;
    for (std::size_t number = 1; number <= codes.size(); ++number) {
        const BridgeError refusal(static_cast<Status>(number));
        const std::string message = refusal.what();
        EXPECT_EQ(refusal.code(), codes[number - 1]);
        EXPECT_THAT(message, EndsWith("(status " + std::to_string(number) + ")"));
        wordings.insert(message.substr(0, message.find('(')));
    }
    EXPECT_THAT(wordings, SizeIs(codes.size()));
}

TEST_F(Rpbp, TakesThreeStatusesForANack) {
    for (const auto* payload : {"010104", "010105 0000", "01010f 0000"})
        EXPECT_EQ(errno_given(response(2, bytes_of(payload))), ENXIO) << payload;
    EXPECT_EQ(errno_given(response(2, bytes_of("010106 0000"))), ETIMEDOUT);
}

TEST_F(Rpbp, MatchesErrorFramesByTheirPayload) {
    EXPECT_THAT(error_of([&] { read_given(error_frame(77, "0a 0000 0200 0300 6e6f1b")); }),
                AllOf(HasSubstr("(status 10: no"), Not(HasSubstr("\x1b"))));
    EXPECT_EQ(read_given(error_frame(2, "08 0000 0900 0000") + good_answer), 0x40);
    EXPECT_EQ(read_given(error_frame(2, "09 0000 0000 0000") + good_answer), 0x40);
    EXPECT_EQ(read_given(error_frame(2, "09 0000 0200 ffff") + good_answer), 0x40);
    EXPECT_THAT(problem_of([&] { read_given(error_frame(2, "09 0000 0000 0000")); }),
                IsProblem(Diag::device_error, "2 s", "status 9"));
}

TEST_F(Rpbp, FindsTheAnswerBehindEventsOtherAnswersAndGarbage) {
    for (const auto& before : {encode({.type = Type::event, .channel = 1, .sequence = 2}),
                               encode({.type = Type::response, .channel = 16, .sequence = 2}),
                               response(1, bytes_of("010100 0100 99")), bytes_of("ff 52 52 01"),
                               bytes_of("52010300 0000 0200 00100000 00000000")})
        EXPECT_EQ(read_given(before + good_answer), 0x40);
}

TEST_F(Rpbp, RefusesMalformedAnswers) {
    for (const auto* payload :
         {"0101", "010200 0100 40", "010100", "010100 0100", "010100 0200 40"})
        EXPECT_EQ(errno_given(response(2, bytes_of(payload))), EPROTO) << payload;
    for (const auto flags : {flag::cbor, flag::compressed, flag::more_fragments})
        EXPECT_EQ(errno_given(response(2, bytes_of("010100 0100 40"), flags)), EPROTO);
}

TEST_F(Rpbp, GivesUpOnEndlessNoise) {
    const auto bridge = open();
    script.endless_noise = Bytes(64, magic);
    EXPECT_EQ(errno_of([&] { bridge->command(Subsystem::sys, 1); }), EBADMSG);
    EXPECT_LT(clock.now(), 2100ms);
}

} // namespace
} // namespace lp55::rpbp

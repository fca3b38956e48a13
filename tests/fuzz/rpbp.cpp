// SPDX-License-Identifier: GPL-2.0-only
// The USB bridge's protocol: the decoder, the host given any answers, and the fake firmware given
// any requests. The targets add the CRCs, which a fuzzer would never guess.
#include "bus/usb/bridge_i2c.hpp"
#include "bus/usb/bridge_leds.hpp"
#include "fakes/bus/timeline.hpp"
#include "fakes/chips/lp5523.hpp"
#include "fakes/usb/fake_bridge.hpp"
#include "tests/fuzz/fields.hpp"
#include "tests/fuzz/target.hpp"

#include <utility>

namespace lp55::fuzz {
namespace {

using Findings = std::vector<std::variant<rpbp::Frame, rpbp::FrameError>>;

constexpr I2cAddress chip_address{0x32};
/// In place of a frame's type: the bytes are sent as they are.
constexpr rpbp::Type unframed{0xff};

/// A type, flags, and counted bytes.
Bytes take_frame(Fields& fields, std::uint16_t sequence) {
    rpbp::Frame frame{fields.take<rpbp::Type>(), fields.take<std::uint8_t>(), 0, sequence, 0,
                      fields.counted_bytes()};
    frame.payload.resize(std::min(frame.payload.size(), rpbp::longest_payload));
    return frame.type == unframed ? frame.payload : rpbp::encode(frame);
}

std::string frame_seed(rpbp::Type type, const Bytes& payload, std::uint8_t flags = 0) {
    return packed(type, flags) + with_count({payload.begin(), payload.end()});
}

Findings decode_in_pieces(ByteView stream, std::size_t size, rpbp::Decoder::AfterBadCrc policy) {
    rpbp::Decoder decoder(policy);
    Findings findings;
    do {
        const ByteView piece = stream.first(std::min(size, stream.size()));
        stream = stream.subspan(piece.size());
        decoder.feed(piece);
        while (auto found = decoder.next())
            findings.push_back(std::move(*found));
    } while (!stream.empty() || decoder.abandon_frame());
    return findings;
}

/// The input is the size of the pieces, and then frames.
void fuzz_rpbp_decoder(std::string_view input) {
    Fields fields(input);
    const std::size_t piece_size = 1 + fields.take<std::uint8_t>();
    Bytes stream;
    while (!fields.empty())
        std::ranges::copy(take_frame(fields, 1), std::back_inserter(stream));

    using Policy = rpbp::Decoder::AfterBadCrc;
    for (const auto policy : {Policy::search_inside, Policy::drop_frame}) {
        const Findings whole = decode_in_pieces(stream, stream.size(), policy);
        require(decode_in_pieces(stream, piece_size, policy) == whole,
                "it does not matter how the stream is cut up");
        auto rest = stream.begin();
        for (const auto& found : whole)
            if (const auto* frame = std::get_if<rpbp::Frame>(&found)) {
                const Bytes bytes = rpbp::encode(*frame);
                rest = std::search(rest, stream.end(), bytes.begin(), bytes.end());
                require(rest != stream.end(), "each frame is in the stream, after the last");
                rest += std::ssize(bytes);
            }
    }
}

Seeds rpbp_decoder_seeds() {
    Bytes damaged = rpbp::encode({.payload = rpbp::encode({.type = rpbp::Type::ping})});
    damaged.back() ^= 1;
    return {"\3" + frame_seed(unframed, damaged) + frame_seed(rpbp::Type::event, {1, 2, 3})};
}

const Target rpbp_decoder_target{"rpbp_decoder", fuzz_rpbp_decoder, rpbp_decoder_seeds};

struct BridgeBench {
    BridgeBench() { bus.attach(chip_address, chip); }

    fakes::Lp5523 chip;
    fakes::FakeBus bus;
    fakes::Timeline timeline{bus};
    fakes::VirtualClock clock{timeline};
    fakes::FakeBridge bridge{bus, clock};
};

class AnsweringPipe final : public BytePipe {
public:
    using Answer = std::function<Bytes(ByteView question)>;

    AnsweringPipe(Answer answer, Clock& clock) : answer_(std::move(answer)), clock_(&clock) {}

    void write(ByteView bytes) override { waiting_ = answer_(bytes); }
    Bytes read(Duration timeout) override {
        if (waiting_.empty())
            clock_->sleep(timeout);
        return std::exchange(waiting_, {});
    }
    void exclusively(const std::function<void()>& work) override { work(); }

private:
    Answer answer_;
    Clock* clock_;
    Bytes waiting_;
};

/// Gives a command of each kind.
void converse(const AnsweringPipe::Answer& answer, Clock& clock) {
    const auto bridge =
        std::make_shared<rpbp::Bridge>(std::make_unique<AnsweringPipe>(answer, clock), clock);
    bridge->exclusively([&] {
        accepts([&] {
            rpbp::BridgeI2c bus(bridge);
            Bytes values(3);
            Registers(bus, chip_address).read(0x26, values);
        });
        rpbp::BridgeLeds leds(bridge);
        accepts([&] { leds.info(); });
        accepts([&] { leds.configure(rpbp::PixelFormat::rgb, 30); });
        leds.write(0, Bytes(90));
    });
}

/// The input is a frame for each of the host's, whose number it is given.
void fuzz_rpbp_answers(std::string_view input) {
    constexpr std::size_t sequence_offset = 6;
    Fields fields(input);
    fakes::FakeBus no_chips;
    fakes::Timeline timeline(no_chips);
    fakes::VirtualClock clock(timeline);
    const auto answer = [&](ByteView question) {
        if (fields.empty())
            throw Error("unplugged");
        return take_frame(fields, rpbp::get16(question, sequence_offset));
    };
    accepts([&] { converse(answer, clock); });
}

struct Conversation {
    std::string questions;
    std::string answers;
};

Conversation sound_conversation() {
    BridgeBench bench;
    Conversation conversation;
    const auto answer = [&](ByteView bytes) {
        rpbp::Decoder decoder;
        decoder.feed(bytes);
        auto question = std::get<rpbp::Frame>(decoder.next().value());
        if (question.type == rpbp::Type::hello)
            question.payload.clear(); // Its nonce would make each run differ.
        const auto reply = bench.bridge.firmware().receive(bytes).at(0);
        conversation.questions += frame_seed(question.type, question.payload, question.flags);
        conversation.answers += frame_seed(reply.type, reply.payload, reply.flags);
        return rpbp::encode(reply);
    };
    converse(answer, bench.clock);
    return conversation;
}

Seeds rpbp_answers_seeds() {
    const rpbp::FrameError complaint{rpbp::Status::bad_crc, 0, 0, "no"};
    const std::string sound = sound_conversation().answers;
    return {sound, frame_seed(rpbp::Type::error, complaint.payload()) + sound};
}

const Target rpbp_answers_target{"rpbp_answers", fuzz_rpbp_answers, rpbp_answers_seeds};

/// The input is the host's frames. They reach a fake LP5523's registers and a fake strip.
void fuzz_rpbp_firmware(std::string_view input) {
    BridgeBench bench;
    for (Fields fields(input); !fields.empty(); bench.clock.sleep(std::chrono::milliseconds(1)))
        for (const auto& answer : bench.bridge.firmware().receive(take_frame(fields, 1)))
            rpbp::encode(answer);
}

Seeds rpbp_firmware_seeds() {
    const Bytes enable_chip{1, 1, 0, 0x32, 0, 3, 0, 0, 0, 0x00, 0x40, 0x15};
    return {sound_conversation().questions + frame_seed(rpbp::Type::request, enable_chip)};
}

const Target rpbp_firmware_target{"rpbp_firmware", fuzz_rpbp_firmware, rpbp_firmware_seeds};

} // namespace
} // namespace lp55::fuzz

// SPDX-License-Identifier: GPL-2.0-only
#include "bus/usb/bridge.hpp"

#include "base/problem.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <random>

namespace lp55::rpbp {
namespace {

constexpr Duration hello_timeout = std::chrono::seconds(1);
constexpr int hello_attempts = 3;
constexpr std::uint8_t get_capabilities = 0;

Nonce make_nonce() {
    std::minstd_rand random(std::random_device{}());
    Nonce nonce{};
    for (auto& byte : nonce)
        byte = static_cast<std::uint8_t>(random());
    return nonce;
}

/// Picks the answer to one question out of all that arrives.
class Listener {
public:
    Listener(const Frame& question, Type answer_type)
        : question_(&question), answer_type_(answer_type) {}

    /// Throws BridgeError if the answer is an ERROR frame.
    std::optional<Frame> search(Decoder& decoder) {
        while (auto found = decoder.next()) {
            auto* frame = std::get_if<Frame>(&*found);
            if (frame == nullptr)
                saw_damage_ = true;
            else if (frame->type == Type::error)
                consider(FrameError::from_payload(frame->payload));
            else if (frame->type == answer_type_ && frame->channel == question_->channel &&
                     frame->sequence == question_->sequence)
                return std::move(*frame);
        }
        return std::nullopt;
    }

    /// Looks for an answer once time is up. Garbage that looked like the start of a long frame may
    /// hide the answer.
    Frame search_remains(Decoder& decoder, Duration waited) {
        while (decoder.abandon_frame()) {
            saw_damage_ = true;
            if (auto answer = search(decoder))
                return std::move(*answer);
        }
        if (saw_damage_)
            throw Error(
                {Diag::bus_error, "the USB bridge's response is corrupt", "check the cable"},
                EBADMSG);
        auto message =
            fmt::format("the USB bridge did not respond within {}", format_duration(waited));
        if (unaddressed_)
            message +=
                fmt::format("; {}", BridgeError(unaddressed_->status, unaddressed_->text).what());
        throw Error({Diag::device_error, message}, ETIMEDOUT);
    }

private:
    /// An ERROR frame's header has the bridge's own count; only its payload says whom it is for.
    void consider(const std::optional<FrameError>& complaint) {
        if (!complaint || complaint->channel != question_->channel)
            return;
        // Number 0 may be about garbage in front of the question, which is then still answered.
        if (complaint->sequence == 0)
            unaddressed_ = complaint;
        else if (complaint->sequence == question_->sequence)
            throw BridgeError(complaint->status, complaint->text);
    }

    const Frame* question_;
    Type answer_type_;
    bool saw_damage_ = false;
    std::optional<FrameError> unaddressed_;
};

Bytes result_of(const Frame& response, Subsystem subsystem, std::uint8_t opcode) {
    const Bytes& payload = response.payload;
    if ((response.flags & flag::cbor) != 0)
        throw malformed_answer("it is CBOR-encoded, which is not supported");
    if (payload.size() < 3)
        throw malformed_answer("it has no status");
    if (Subsystem{payload[0]} != subsystem || payload[1] != opcode)
        throw malformed_answer("it is for another command");
    if (const Status status{payload[2]}; status != Status::ok)
        throw BridgeError(status);
    return {payload.begin() + 3, payload.end()};
}

Capabilities capabilities_in(const Frame& response) {
    // Only a failure has the usual prefix of three bytes.
    return parse_capabilities((response.flags & flag::cbor) != 0
                                  ? response.payload
                                  : result_of(response, Subsystem::sys, get_capabilities));
}

} // namespace

Bridge::Bridge(std::unique_ptr<BytePipe> pipe, Clock& clock)
    : pipe_(std::move(pipe)), clock_(&clock), hello_(hello_payload("lp55kit", make_nonce())) {
    exclusively([&] {
        identity_ = parse_hello(greet().payload);
        capabilities_ =
            capabilities_in(request({static_cast<std::uint8_t>(Subsystem::sys), get_capabilities}));
    });
}

Bytes Bridge::command(Subsystem subsystem, std::uint8_t opcode, ByteView arguments) {
    return carry_out(subsystem, opcode, arguments, Handshake::each_turn);
}

void Bridge::stream_command(Subsystem subsystem, std::uint8_t opcode, ByteView arguments) {
    carry_out(subsystem, opcode, arguments, Handshake::after_failure);
}

Bytes Bridge::carry_out(Subsystem subsystem, std::uint8_t opcode, ByteView arguments,
                        Handshake greeting) {
    Bytes payload{static_cast<std::uint8_t>(subsystem), opcode};
    std::copy(arguments.begin(), arguments.end(), std::back_inserter(payload));
    // The firmware does not put fragments together.
    if (payload.size() > capabilities_.max_msg_len)
        throw Error(
            {Diag::limit_exceeded,
             fmt::format("command too long for the USB bridge: {1} bytes (the maximum is {0})",
                         capabilities_.max_msg_len, payload.size())},
            EMSGSIZE);
    Frame response;
    exclusively([&] { response = request(std::move(payload), greeting); });
    return result_of(response, subsystem, opcode);
}

void Bridge::exclusively(const std::function<void()>& work) {
    if (has_turn_)
        return work();
    pipe_->exclusively([&] {
        if (link_ == Link::in_step)
            link_ = Link::unknown;
        has_turn_ = true;
        try {
            work();
        } catch (...) {
            has_turn_ = false;
            throw;
        }
        has_turn_ = false;
    });
}

/// Unlike a command, a HELLO does no harm if it is repeated.
Frame Bridge::greet() {
    const Frame hello{.type = Type::hello, .flags = flag::cbor, .payload = hello_};
    for (int attempt = 1;; ++attempt) {
        // Zeros fill up a frame that was cut short, and between frames they are ignored.
        if (link_ == Link::stalled)
            pipe_->write(Bytes(longest_frame));
        decoder_ = Decoder();
        try {
            return exchange(hello, Type::hello, hello_timeout);
        } catch (const Error& error) {
            if (attempt == hello_attempts || (error.code() != ETIMEDOUT && error.code() != EBADMSG))
                throw;
        }
    }
}

Frame Bridge::request(Bytes payload, Handshake greeting) {
    if (link_ == Link::stalled || (link_ == Link::unknown && greeting == Handshake::each_turn))
        greet();
    const Link before = link_;
    Frame response =
        exchange({.type = Type::request, .sequence = ++sequence_, .payload = std::move(payload)},
                 Type::response, answer_timeout);
    link_ = before; // Only a greeting proves that we are in step.
    constexpr unsigned not_plain =
        flag::compressed | flag::more_fragments | flag::middle_fragment | flag::last_fragment;
    if ((response.flags & not_plain) != 0)
        throw malformed_answer("it is compressed or fragmented, which is not supported");
    return response;
}

Frame Bridge::exchange(const Frame& question, Type answer_type, Duration timeout) {
    link_ = Link::stalled;
    pipe_->write(encode(question));

    Listener listener(question, answer_type);
    std::optional<Frame> answer;
    const Duration deadline = clock_->now() + timeout;
    for (Duration left = timeout; !answer && left > Duration::zero();
         left = deadline - clock_->now()) {
        decoder_.feed(pipe_->read(left));
        answer = listener.search(decoder_);
    }
    if (!answer)
        answer = listener.search_remains(decoder_, timeout);
    link_ = Link::in_step;
    return std::move(*answer);
}

} // namespace lp55::rpbp

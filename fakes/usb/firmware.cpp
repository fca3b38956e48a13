// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/usb/firmware.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace lp55::fakes {
namespace {

using namespace rpbp;
using Json = nlohmann::json;

enum class SysOpcode : std::uint8_t {
    get_capabilities,
    echo,
    reboot_to_loader,
    uptime,
    get_vbus,
    set_status_led,
    selftest,
    get_identity,
    reset,
    claim_uart,
    release_uart,
};

constexpr std::array<std::uint8_t, 8> unique_id{0xfa, 0x4e, 0, 0, 0, 0, 0x55, 0x23};
constexpr std::size_t response_prefix = 3;

/// The identity has no nonce and no features, whatever the documents say.
Json identity() {
    return {{"proto", {1, 0, 0}},
            {"fw", "0.0.0"},
            {"board", "fake"},
            {"serial", Json::binary({unique_id.begin(), unique_id.end()})}};
}

Bytes capabilities_payload(const Capabilities& capabilities) {
    Json result = identity();
    result["mtu"] = 64;
    result["max_msg_len"] = capabilities.max_msg_len;
    result["max_streams"] = 16;
    result["max_reassembled"] = 65536;
    result["features"] = capabilities.features;
    result["access"] = Json::object();
    result["ota"] = Json::object();
    Json& buses = result["buses"];
    for (const auto& port : capabilities.i2c)
        buses["i2c"].push_back({{"idx", port.index},
                                {"sda_pin", 4},
                                {"scl_pin", 5},
                                {"max_freq", port.max_hertz},
                                {"freqs", {100'000, 400'000, 1'000'000}}});
    for (const auto& port : capabilities.led)
        buses["led"].push_back({{"idx", port.index},
                                {"data_pin", port.data_pin},
                                {"max_pixels", port.max_pixels},
                                {"chipset", port.chipset}});
    return Json::to_cbor({{"s", 0}, {"o", 0}, {"st", 0}, {"r", result}});
}

} // namespace

std::string BridgeFirmware::serial() {
    return fmt::format("RPB-{:02X}", fmt::join(unique_id, ""));
}

void BridgeFirmware::install(Subsystem number, std::unique_ptr<BridgeSubsystem> subsystem) {
    subsystems_[number] = std::move(subsystem);
}

void BridgeFirmware::power_on() {
    started_ = clock_->now();
    decoder_ = Decoder(Decoder::AfterBadCrc::drop_frame);
    greeted_ = false;
    errors_sent_ = 0;
    for (const auto& [number, subsystem] : subsystems_)
        subsystem->power_on();
}

std::vector<Frame> BridgeFirmware::receive(ByteView bytes) {
    decoder_.feed(bytes);
    std::vector<Frame> answers;
    while (const auto found = decoder_.next()) {
        if (const auto* complaint = std::get_if<FrameError>(&*found))
            answers.push_back(complain(*complaint));
        else if (auto reply = answer(std::get<Frame>(*found)))
            answers.push_back(std::move(*reply));
    }
    return answers;
}

std::optional<Frame> BridgeFirmware::answer(const Frame& frame) {
    switch (frame.type) {
    case Type::hello:
        greeted_ = true;
        return reply_to(frame, Type::hello, Json::to_cbor(identity()), flag::cbor);
    case Type::ping: {
        Bytes time;
        put32(time, static_cast<std::uint32_t>(microseconds()));
        return reply_to(frame, Type::pong, time);
    }
    case Type::request:
        return answer_request(frame);
    case Type::stream_data:
    case Type::stream_credit:
    case Type::reset_channel:
    case Type::time_sync:
        return std::nullopt;
    default:
        return complain({Status::protocol_error, frame.channel, frame.sequence, "bad type"});
    }
}

/// Neither the sequence number nor the CBOR flag is looked at.
Frame BridgeFirmware::answer_request(const Frame& request) {
    if (!greeted_)
        return complain({Status::not_permitted, request.channel, request.sequence, "no HELLO yet"});
    if (request.payload.size() < 2)
        return complain({Status::wrong_size, request.channel, request.sequence, "too short"});
    if (request.payload.size() > max_msg_len)
        return complain({Status::wrong_size, request.channel, request.sequence, "too long"});
    const Subsystem number{request.payload[0]};
    const std::uint8_t opcode = request.payload[1];
    const auto arguments = ByteView(request.payload).subspan(2);

    if (number == Subsystem::sys && SysOpcode{opcode} == SysOpcode::get_capabilities) {
        Capabilities capabilities;
        capabilities.max_msg_len = max_msg_len;
        for (const auto& installed : subsystems_)
            installed.second->advertise(capabilities);
        return reply_to(request, Type::response, capabilities_payload(capabilities), flag::cbor);
    }

    BridgeReply reply{Status::not_found};
    if (number == Subsystem::sys)
        reply = serve_sys(opcode, arguments);
    else if (const auto found = subsystems_.find(number); found != subsystems_.end())
        reply = found->second->serve(opcode, arguments);
    if (response_prefix + reply.result.size() > longest_payload)
        reply = {Status::wrong_size};

    Bytes payload{request.payload[0], opcode, static_cast<std::uint8_t>(reply.status)};
    std::ranges::copy(reply.result, std::back_inserter(payload));
    return reply_to(request, Type::response, payload);
}

BridgeReply BridgeFirmware::serve_sys(std::uint8_t opcode, ByteView arguments) {
    BridgeReply reply;
    switch (SysOpcode{opcode}) {
    case SysOpcode::echo:
        return {Status::ok, {arguments.begin(), arguments.end()}};
    case SysOpcode::uptime: {
        const std::uint64_t time = microseconds();
        put32(reply.result, static_cast<std::uint32_t>(time));
        put32(reply.result, static_cast<std::uint32_t>(time >> 32));
        return reply;
    }
    case SysOpcode::get_vbus:
        put16(reply.result, 5000);
        return reply;
    case SysOpcode::set_status_led:
        return {arguments.size() == 5 ? Status::ok : Status::wrong_size};
    default:
        // The firmware has the rest, but they are not modelled.
        return {SysOpcode{opcode} <= SysOpcode::release_uart ? Status::not_supported
                                                             : Status::not_found};
    }
}

Frame BridgeFirmware::reply_to(const Frame& frame, Type type, Bytes payload, std::uint8_t flags) {
    return {.type = type,
            .flags = flags,
            .channel = frame.channel,
            .sequence = frame.sequence,
            .microseconds = static_cast<std::uint32_t>(microseconds()),
            .payload = std::move(payload)};
}

Frame BridgeFirmware::complain(const FrameError& complaint) {
    return reply_to({.sequence = errors_sent_++}, Type::error, complaint.payload());
}

std::uint64_t BridgeFirmware::microseconds() {
    return static_cast<std::uint64_t>((clock_->now() - started_) / std::chrono::microseconds(1));
}

} // namespace lp55::fakes

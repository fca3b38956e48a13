// SPDX-License-Identifier: GPL-2.0-only
#include "bus/usb/capabilities.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <cerrno>
#include <limits>

namespace lp55::rpbp {
namespace {

using Json = nlohmann::json;

constexpr int deepest_nesting = 16;
/// Less than one USB packet would leave no room for a command.
constexpr unsigned least_max_msg_len = 64;

/// The parser recurses, so this goes first and stops it before the stack can run out.
class DepthGuard final : public nlohmann::json_sax<Json> {
public:
    bool start_object(std::size_t) override { return ++depth_ <= deepest_nesting; }
    bool start_array(std::size_t) override { return ++depth_ <= deepest_nesting; }
    bool end_object() override { return depth_-- > 0; }
    bool end_array() override { return depth_-- > 0; }
    bool parse_error(std::size_t, const std::string&, const Json::exception&) override {
        return false;
    }

    bool null() override { return true; }
    bool boolean(bool) override { return true; }
    bool number_integer(number_integer_t) override { return true; }
    bool number_unsigned(number_unsigned_t) override { return true; }
    bool number_float(number_float_t, const string_t&) override { return true; }
    bool string(string_t&) override { return true; }
    bool binary(binary_t&) override { return true; }
    bool key(string_t&) override { return true; }

private:
    int depth_ = 0;
};

Json parse_map(ByteView payload) {
    const std::uint8_t* begin = payload.data();
    const std::uint8_t* end = begin + payload.size();
    DepthGuard guard;
    if (!Json::sax_parse(begin, end, &guard, Json::input_format_t::cbor))
        throw malformed_answer(
            fmt::format("it is not CBOR, or is nested more than {} deep", deepest_nesting));
    Json map = Json::from_cbor(begin, end, true, false);
    if (!map.is_object())
        throw malformed_answer("it is not a map");
    return map;
}

/// Returns null if there is none.
const Json& member(const Json& map, const char* key) {
    static const Json none;
    const auto found = map.find(key);
    return found == map.end() ? none : *found;
}

const Json& list(const Json& map, const char* key) {
    const Json& value = member(map, key);
    if (!value.is_null() && !value.is_array())
        throw malformed_answer(fmt::format("'{}' is not a list", key));
    return value;
}

unsigned number(const Json& map, const char* key, unsigned otherwise = 0,
                unsigned most = std::numeric_limits<unsigned>::max()) {
    const Json& value = member(map, key);
    if (value.is_null())
        return otherwise;
    if (!value.is_number_unsigned() || value.get<std::uint64_t>() > most)
        throw malformed_answer(fmt::format("'{}' is not a number from 0 to {}", key, most));
    return value.get<unsigned>();
}

/// A version may be a list of numbers.
std::string text_of(const Json& value) {
    if (value.is_string())
        return printable(value.get_ref<const std::string&>());
    if (value.is_number_unsigned())
        return std::to_string(value.get<std::uint64_t>());
    std::vector<std::string> parts;
    if (value.is_array())
        for (const auto& part : value)
            parts.push_back(text_of(part));
    return join(parts, ".");
}

void put_text(Bytes& bytes, std::string_view text) {
    constexpr unsigned short_text = 0x60;
    constexpr std::size_t longest_short_text = 23;
    text = text.substr(0, longest_short_text);
    bytes.push_back(static_cast<std::uint8_t>(short_text + text.size()));
    bytes.insert(bytes.end(), text.begin(), text.end());
}

} // namespace

Bytes hello_payload(std::string_view implementation, const Nonce& nonce) {
    // The low bits of each of these count what follows.
    constexpr std::uint8_t byte_string = 0x40;
    constexpr std::uint8_t array = 0x80;
    constexpr std::uint8_t map = 0xa0;

    Bytes bytes{map | 3};
    put_text(bytes, "proto");
    bytes.insert(bytes.end(), {array | 3, major_version, 0, 0});
    put_text(bytes, "host");
    bytes.push_back(map | 2);
    put_text(bytes, "os");
    put_text(bytes, "linux");
    put_text(bytes, "impl");
    put_text(bytes, implementation);
    put_text(bytes, "nonce");
    bytes.push_back(byte_string | std::tuple_size_v<Nonce>);
    bytes.insert(bytes.end(), nonce.begin(), nonce.end());
    return bytes;
}

Identity parse_hello(ByteView payload) {
    const Json hello = parse_map(payload);
    const Json& version = list(hello, "proto");
    if (version.empty() || !version.front().is_number_unsigned())
        throw malformed_answer("it has no protocol version");
    if (version.front().get<std::uint64_t>() != major_version)
        throw Error(
            {Diag::unsupported,
             fmt::format("the USB bridge uses RPBP {}, but lp55kit supports only version {}",
                         text_of(version), major_version)},
            EPROTONOSUPPORT);

    const Json& serial = member(hello, "serial");
    return {serial.is_binary() ? fmt::format("RPB-{:02X}", fmt::join(serial.get_binary(), ""))
                               : text_of(serial),
            text_of(member(hello, "board")), text_of(member(hello, "fw"))};
}

Capabilities parse_capabilities(ByteView payload) {
    const Json answer = parse_map(payload);
    if (const unsigned status = number(answer, "st", 0, UINT8_MAX); status != 0)
        throw BridgeError(static_cast<Status>(status));
    const Json& result = member(answer, "r");
    if (!result.is_object())
        throw malformed_answer("it lists no capabilities");

    // 'mtu' is only the size of a USB packet.
    const std::size_t longest = number(result, "max_msg_len", longest_payload);
    if (longest < least_max_msg_len)
        throw malformed_answer(fmt::format("'max_msg_len' is only {}", longest));

    Capabilities capabilities;
    capabilities.max_msg_len = std::min(longest, longest_payload);
    for (const auto& feature : list(result, "features"))
        capabilities.features.push_back(text_of(feature));
    const Json& buses = member(result, "buses");
    for (const auto& port : list(buses, "i2c"))
        capabilities.i2c.push_back({number(port, "idx", 0, UINT8_MAX), number(port, "max_freq")});
    for (const auto& port : list(buses, "led"))
        capabilities.led.push_back({number(port, "idx", 0, UINT8_MAX), number(port, "data_pin"),
                                    number(port, "max_pixels"), text_of(member(port, "chipset"))});
    return capabilities;
}

} // namespace lp55::rpbp

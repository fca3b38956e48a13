// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/chains/ddp_address.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::pixels {
namespace {

/// Removes the text up to the first colon at or after `from`, and that colon.
std::string_view take_field(std::string_view& text, std::size_t from = 0) {
    const auto field = text.substr(0, text.find(':', from));
    text.remove_prefix(std::min(field.size() + 1, text.size()));
    return trim(field);
}

std::optional<DdpAddress> take_host(std::string_view& text) {
    std::string_view rest = text;
    if (text.find(':') == std::string_view::npos || lower_case(take_field(rest)) != "ddp")
        return std::nullopt;
    const bool is_bracketed = trim(rest).starts_with('[');
    auto host = take_field(rest, is_bracketed ? rest.find(']') : 0);
    if (is_bracketed)
        host = host.ends_with(']') ? host.substr(1, host.size() - 2) : "";
    if (std::ranges::all_of(host, is_digit) || host.find_first_of("/[]") != std::string_view::npos)
        throw UsageError({Diag::usage, "the DDP host is missing or invalid",
                          "write ddp:HOST or ddp:HOST:PORT, with an IPv6 address in brackets"});
    text = rest;
    return DdpAddress{std::string(host)};
}

std::uint16_t to_port(unsigned number) {
    if (number > UINT16_MAX)
        throw UsageError(fmt::format("invalid port {} (the maximum is {})", number, UINT16_MAX));
    return static_cast<std::uint16_t>(number);
}

} // namespace

std::optional<DdpAddress> DdpAddress::take(std::string_view& text) {
    constexpr unsigned lowest_port = 1024;
    auto address = take_host(text);
    if (!address)
        return std::nullopt;
    std::string_view rest = text;
    const unsigned first = parse_unsigned(take_field(rest)).value_or(0);
    const unsigned second = parse_unsigned(take_field(rest)).value_or(0);
    if (first >= lowest_port && second != 0) {
        address->port = to_port(first);
        take_field(text);
    }
    return address;
}

std::optional<DdpAddress> DdpAddress::from_name(std::string_view name) {
    auto address = take_host(name);
    if (address)
        address->port = to_port(parse_unsigned(name).value_or(address->port));
    return address;
}

std::string DdpAddress::name() const {
    const bool is_ipv6 = host.find(':') != std::string::npos;
    return fmt::format("ddp:{}:{}", is_ipv6 ? "[" + host + "]" : host, port);
}

} // namespace lp55::pixels

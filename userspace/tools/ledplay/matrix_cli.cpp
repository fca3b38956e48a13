// SPDX-License-Identifier: GPL-2.0-only
#include "tools/ledplay/matrix_cli.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/matrix/matrix_output.hpp"

#include <fmt/format.h>

namespace lp55::ledplay {
namespace {

matrix::Breath parse_breath(std::string_view text) {
    std::vector<Duration> times;
    for (const auto field : split(text, ',')) {
        const auto time = parse_duration(trim(field));
        if (!time || times.size() == 3)
            throw UsageError({Diag::usage, fmt::format("invalid --breath '{}'", printable(text)),
                              "write IN[,OUT[,GAP]], such as 208ms or 104ms,416ms,28ms"});
        times.push_back(*time);
    }
    matrix::Breath breath{times.at(0), times[times.size() > 1 ? 1 : 0]};
    if (times.size() == 3)
        breath.gap = times[2];
    return breath;
}

} // namespace

std::vector<cli::Option> matrix_options() {
    return {{"matrix", "BOARD",
             "use an IS31FL3731 matrix: adafruit_16x9, charliewing_15x7, scrollphathd_17x7, "
             "charliebonnet_16x8, pimoroni_11x7 or infinity60"},
            {"page", "N", "draw only on this page of the matrix, 0 to 7"},
            {"blink", "TIME", "make the matrix blink, with a period of 270ms to 1.89s"},
            {"breath", "IN[,OUT[,GAP]]", "make the matrix fade between frames, such as 208ms"}};
}

BusAddress matrix_address(const cli::Arguments& arguments, I2cAddress usual) {
    const auto where = BusAddress::parse(arguments.value("device").value_or("none"));
    if (!where)
        throw UsageError(
            {Diag::usage, "the IS31FL3731's address is missing or invalid",
             fmt::format("give --device i2c:BUS:{0:#04x} or --device usb[:SERIAL]:{0:#04x}",
                         static_cast<unsigned>(usual))});
    // The chip has no ID register, and these writes would ruin an EEPROM.
    if (where->address < I2cAddress{0x74} && !arguments.has("force"))
        throw UsageError({Diag::usage,
                          fmt::format("{} is outside the IS31FL3731's addresses, 0x74 to 0x77",
                                      printable(where->name())),
                          "give --force if it is behind an address translator"});
    return *where;
}

std::unique_ptr<pixels::Output> open_matrix(const cli::Arguments& arguments, const Host& host,
                                            std::uint8_t master_brightness) {
    const auto& board = matrix::find_board(arguments.value("matrix").value_or(""));
    const auto where = matrix_address(arguments, board.address);
    matrix::Settings settings{.brightness = master_brightness,
                              .page = arguments.number("page", matrix::page_count - 1),
                              .blink = arguments.duration("blink")};
    if (const auto breath = arguments.value("breath"))
        settings.breath = parse_breath(*breath);
    return std::make_unique<matrix::MatrixOutput>(
        matrix::Is31fl3731(open_bus(host, where, arguments.has("force")), where.address), board,
        settings);
}

void auto_play(pixels::Output& matrix, const std::vector<pixels::Frame>& frames, Duration each) {
    auto* output = dynamic_cast<matrix::MatrixOutput*>(&matrix);
    if (output == nullptr)
        throw UsageError(
            {Diag::usage, "only an IS31FL3731 can auto-play", "name its board with --matrix"});
    output->auto_play(frames, each);
}

} // namespace lp55::ledplay

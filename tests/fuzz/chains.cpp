// SPDX-License-Identifier: GPL-2.0-only
// The descriptions of LED chains, one to a line. No device is opened.
#include "base/strings.hpp"
#include "pixels/chains/arrangement.hpp"
#include "pixels/chains/ddp_address.hpp"
#include "tests/fuzz/target.hpp"

#include <algorithm>

namespace lp55::fuzz {
namespace {

void check_seats(const pixels::Section& section) {
    std::vector<bool> taken(static_cast<std::size_t>(section.count));
    bool are_distinct = true;
    for (int row = 0; row < section.size.height; ++row)
        for (int column = 0; column < section.size.width; ++column) {
            auto seat = taken.at(static_cast<std::size_t>(section.led_at(column, row)));
            are_distinct = are_distinct && !seat;
            seat = true;
        }
    require(are_distinct, "each point has an LED of its own");
}

void fuzz_chains(std::string_view input) {
    pixels::Arrangement arrangement;
    for (const auto line : split(input, '\n')) {
        const std::size_t before = arrangement.sections().size();
        if (!accepts([&] { arrangement.add(line); }))
            require(arrangement.sections().size() == before, "a refusal changes nothing");
    }
    for (const auto& section : arrangement.sections()) {
        check_seats(section);
        const auto type = pixels::LedType::parse(section.type.name());
        require(type.chip == section.type.chip && type.layout == section.type.layout,
                "a type's name is read as that type");
        const auto address = pixels::DdpAddress::from_name(section.device);
        require(!address || address->name() == section.device, "an address is read back");
    }
    constexpr std::size_t largest_quick_map = 1000;
    if (arrangement.size().area() <= largest_quick_map)
        pixels::draw_map(arrangement);
}

Seeds chains_seeds() {
    return {"WS2813.GRB:strip:40:1:4:2:5:3:1:SAY\nWS2813.GRB:strip:40:0:2:0:1:X\nnone",
            "SK6812:usb@A:9:W#AA8:C4,0,3.5,0", "ws2812.rgbw.20.5::12:C2,1,2,3,4", "24",
            "WS2812B:ddp:[::1]:4049:8:X\nddp:host:2048:0:64:0:32"};
}

const Target chains_target{"chains", fuzz_chains, chains_seeds};

} // namespace
} // namespace lp55::fuzz

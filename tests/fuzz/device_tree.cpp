// SPDX-License-Identifier: GPL-2.0-only
#include "board/board_tree.hpp"
#include "board/dtc.hpp"
#include "tests/fuzz/target.hpp"

namespace lp55::fuzz {
namespace {

void fuzz_device_tree(std::string_view input) {
    // Source would only test dtc.
    if (!is_device_tree_blob(input))
        return;
    const auto tree = unless_refused([&] {
        return read_board_tree({"input", std::string(input)});
    });
    for (const auto& chip : tree ? tree->chips : std::vector<ChipNode>()) {
        const Board board = make_board("input", chip);
        require(board.fits(*chip.chip), "the chip has each output");
        LedMask seen;
        for (const auto& lamp : board.lamps()) {
            require((seen & lamp.outputs).empty(), "an output is in one lamp");
            seen |= lamp.outputs;
        }
        require(seen == board.wired(), "every output is in a lamp");
        for (const Led one : seen.leds())
            for (const Led other : seen.leds())
                require(one == other || board.label(one) != board.label(other), "names are unique");
    }
}

Seeds device_tree_seeds() {
    return {compile_device_tree({"seed", R"(/dts-v1/;
/ { aliases { i2c1 = "/i2c"; };
    i2c { a@32 { compatible = "ti,lp55231"; reg = <0x32>; label = "q";
        led@4 { reg = <4>; color = <1>; chan-name = "x:red"; max-cur = [0f]; function = "f"; };
        multi-led@0 { reg = <0>; color = <9>;
            led@0 { reg = <0>; color = <2>; led-cur = [0c]; status = "okay"; };
            led@6 { reg = <6>; color = <3>; led-cur = [0c]; chan-name = "b"; }; }; }; }; };)"})};
}

const Target device_tree_target{"device_tree", fuzz_device_tree, device_tree_seeds};

} // namespace
} // namespace lp55::fuzz

// SPDX-License-Identifier: GPL-2.0-only
// The Infinity60's messages, one to a line, on a fake chip.
#include "base/strings.hpp"
#include "fakes/bus/timeline.hpp"
#include "fakes/chips/is31fl3731.hpp"
#include "pixels/matrix/infinity60.hpp"
#include "tests/fuzz/target.hpp"

namespace lp55::fuzz {
namespace {

void fuzz_mailbox(std::string_view input) {
    std::vector<matrix::Message> messages;
    for (const auto line : split(input, '\n'))
        accepts([&] { messages.push_back(matrix::Message::parse(line)); });

    constexpr I2cAddress address{0x74};
    fakes::Is31fl3731 chip;
    const auto bus = std::make_shared<fakes::FakeBus>();
    bus->attach(address, chip);
    fakes::Timeline timeline(*bus);
    fakes::VirtualClock clock(timeline);
    matrix::Infinity60 keyboard({bus, address}, clock);
    for (const auto& message : messages) {
        const fakes::Traffic before = bus->traffic();
        if (accepts([&] { message.check(); }))
            keyboard.post(message);
        else
            require(!accepts([&] { keyboard.post(message); }) && bus->traffic() == before,
                    "a wrong message is refused, and sends nothing");
    }
}

Seeds mailbox_seeds() {
    return {"(42 << 8) | ON_LED | 1 << 16\n0x10a\ntoggle-all", "0x3ff01\n0x10c\n0x10f\n14\n9"};
}

const Target mailbox_target{"mailbox", fuzz_mailbox, mailbox_seeds};

} // namespace
} // namespace lp55::fuzz

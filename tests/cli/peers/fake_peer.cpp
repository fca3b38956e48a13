// SPDX-License-Identifier: GPL-2.0-only
// usage: fake_peer mce|dsme STATE NEXT
//
// Stands in for MCE or DSME: tells STATE when it is asked, and signals NEXT on SIGHUP.
#include "base/process.hpp"
#include "patterns/daemon/connection.hpp"

#include <iostream>

int main(int argc, char** argv) {
    using namespace lp55;
    namespace names = mce::names;
    const std::vector<std::string> words(argv, argv + argc);
    const bool is_mce = words.at(1) == "mce";
    const TerminationSignals signals;
    dbus::Connection bus(dbus::Bus::system);
    bus.own(is_mce ? names::mce : names::dsme);
    for (;;) {
        while (const auto message = bus.receive())
            if (message->member() == (is_mce ? "get_display_status" : "get_state")) {
                std::cout << "asked" << std::endl;
                bus.reply(*message, words.at(2));
            }
        if (!wait_readable({bus.fd(), signals.fd()})[1])
            continue;
        if (signals.take() != SIGHUP)
            return 0;
        bus.emit(is_mce ? names::mce_signals : names::dsme_signals,
                 is_mce ? "display_status_ind" : "state_change_ind", words.at(3));
    }
}

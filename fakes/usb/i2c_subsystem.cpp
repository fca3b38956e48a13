// SPDX-License-Identifier: GPL-2.0-only
#include "bus/i2c.hpp"
#include "fakes/usb/subsystem.hpp"

#include <cerrno>

namespace lp55::fakes {
namespace {

using namespace rpbp;

enum class Opcode : std::uint8_t { probe, xfer, scan, set_frequency, get_frequency };

constexpr std::size_t longest_xfer = 2048;
constexpr std::size_t xfer_header = 7;
constexpr unsigned last_address = 0x7f;
constexpr std::uint32_t standard_mode = 100'000;
constexpr std::uint32_t fast_mode = 400'000;
constexpr std::uint32_t fast_mode_plus = 1'000'000;

class I2cSubsystem final : public BridgeSubsystem {
public:
    explicit I2cSubsystem(I2cBus& bus) : bus_(&bus) {}

    BridgeReply serve(std::uint8_t opcode, ByteView arguments) override {
        switch (Opcode{opcode}) {
        case Opcode::probe:
            return checked(arguments, 2, [&] { return BridgeReply{probe(arguments[1])}; });
        case Opcode::xfer:
            if (arguments.size() < xfer_header)
                return {Status::wrong_size};
            return checked(arguments, xfer_header + get16(arguments, 3),
                           [&] { return xfer(arguments); });
        case Opcode::scan:
            return checked(arguments, 1, [&] { return scan(); });
        case Opcode::set_frequency:
            return checked(arguments, 5, [&] { return set_frequency(get32(arguments, 1)); });
        case Opcode::get_frequency:
            return checked(arguments, 1, [&] { return get_frequency(); });
        }
        return {Status::not_found};
    }

    void advertise(Capabilities& capabilities) const override {
        capabilities.i2c.push_back({0, fast_mode_plus});
    }

    void power_on() override { hertz_ = standard_mode; }

private:
    /// The first argument of every command is the bus.
    static BridgeReply checked(ByteView arguments, std::size_t size,
                               const std::function<BridgeReply()>& command) {
        if (arguments.size() != size)
            return {Status::wrong_size};
        return arguments[0] == 0 ? command() : BridgeReply{Status::not_found};
    }

    Status transfer(std::uint8_t address, Bytes written, Bytes& read) {
        std::vector<I2cMessage> messages;
        if (!written.empty())
            messages.push_back({I2cAddress{address}, false, written});
        if (!read.empty())
            messages.push_back({I2cAddress{address}, true, read});
        try {
            bus_->transfer(messages);
            return Status::ok;
        } catch (const Error& error) {
            return error.code() == ENXIO ? Status::no_acknowledge : Status::io_error;
        }
    }

    Status probe(std::uint8_t address) {
        Bytes read(1);
        return address > last_address ? Status::invalid : transfer(address, {}, read);
    }

    BridgeReply xfer(ByteView arguments) {
        const auto written = arguments.subspan(xfer_header);
        Bytes read(get16(arguments, 5));
        if (written.size() > longest_xfer || read.size() > longest_xfer)
            return {Status::wrong_size};
        if (arguments[1] > last_address || (written.empty() && read.empty()))
            return {Status::invalid};

        BridgeReply reply{transfer(arguments[1], {written.begin(), written.end()}, read)};
        if (reply.status != Status::ok)
            read.clear();
        put16(reply.result, read.size());
        reply.result.insert(reply.result.end(), read.begin(), read.end());
        return reply;
    }

    BridgeReply scan() {
        Bytes present(16);
        // The addresses at either end are reserved.
        for (std::uint8_t address = 0x08; address < 0x78; ++address)
            if (probe(address) == Status::ok)
                present[address / 8U] |= static_cast<std::uint8_t>(1U << address % 8U);
        return {Status::ok, present};
    }

    BridgeReply set_frequency(std::uint32_t hertz) {
        if (hertz != standard_mode && hertz != fast_mode && hertz != fast_mode_plus)
            return {Status::invalid};
        hertz_ = hertz;
        return {};
    }

    BridgeReply get_frequency() const {
        BridgeReply reply;
        put32(reply.result, hertz_);
        return reply;
    }

    I2cBus* bus_;
    std::uint32_t hertz_ = standard_mode;
};

} // namespace

std::unique_ptr<BridgeSubsystem> make_i2c_subsystem(I2cBus& bus) {
    return std::make_unique<I2cSubsystem>(bus);
}

} // namespace lp55::fakes

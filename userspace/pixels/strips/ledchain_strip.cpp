// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/strips/ledchain_strip.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <filesystem>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;

Bytes header_for(const LedType& type) {
    constexpr std::uint8_t bytes_that_follow = 5;
    return {bytes_that_follow,
            type.layout->id,
            type.chip->id,
            static_cast<std::uint8_t>(type.longest_pause_us >> 8),
            static_cast<std::uint8_t>(type.longest_pause_us),
            static_cast<std::uint8_t>(type.retries)};
}

bool is_under_dev(const std::string& path) {
    std::error_code ignored;
    const auto whole = std::filesystem::absolute(path, ignored);
    return whole.lexically_normal().string().starts_with("/dev/") ||
           std::filesystem::weakly_canonical(whole, ignored).string().starts_with("/dev/");
}

UniqueFd open_chain(const std::string& path, const LedType& type, std::size_t count) {
    check_led_count(count, LedchainStrip::max_leds, type, "the ledchain driver");
    const int create = is_under_dev(path) ? 0 : O_CREAT;
    UniqueFd fd(::open(path.c_str(), O_WRONLY | O_TRUNC | O_NOCTTY | O_CLOEXEC | create, 0666));
    if (fd)
        return fd;
    const int code = errno;
    if (code == ENOENT && create == 0)
        throw Error(
            {Diag::no_device, printable(path) + " does not exist", "load the p44-ledchain driver"},
            code);
    throw errno_error("cannot open " + printable(path), code);
}

/// Returns the longest that a frame takes, if the driver need not try again. A file takes its
/// frames as they come.
Duration shift_time(const UniqueFd& fd, const LedType& type, std::size_t count) {
    struct stat status {};
    if (::fstat(fd.get(), &status) != 0 || !S_ISCHR(status.st_mode))
        return {};
    const Duration longest_bit =
        type.chip->name == "WS2811" ? 2900ns : 2 * type.chip->zero_high + 1us;
    return longest_bit * static_cast<int>(8 * bytes_per_led(type) * count) + type.chip->reset;
}

/// Reading another device, such as a serial port, could take its input.
bool is_ledchain_device(const std::string& path) {
    namespace fs = std::filesystem;
    std::error_code ignored;
    const auto has_name = [](const fs::path& each) {
        return each.filename().string().starts_with("ledchain");
    };
    return fs::is_character_file(path, ignored) &&
           (has_name(path) || has_name(fs::canonical(path, ignored)));
}

/// The driver starts its report afresh for each open(). It is empty if it cannot be read.
std::string read_status(const std::string& path) {
    const UniqueFd fd(::open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
    return fd ? read_some(fd.get()) : "";
}

} // namespace

LedchainStrip::LedchainStrip(std::string path, Clock& clock, const LedType& type, std::size_t count)
    // It is the driver that puts the channels in the strip's order.
    : ByteStrip(*type.chip, type.layout->has_white() ? "RGBW" : "RGB", count),
      path_(std::move(path)), header_(header_for(type)), fd_(open_chain(path_, type, count)),
      clock_(&clock), has_status_(is_ledchain_device(path_)),
      shifting_(clock, shift_time(fd_, type, count)) {}

void LedchainStrip::wait_until_ready() const {
    // The longest chain takes 0.2 s, and the driver tries a disturbed frame again.
    constexpr Duration patience = 5s;
    const Duration began = clock_->now();
    std::string status;
    while (has_status_ && (status = read_status(path_)).starts_with("Busy")) {
        if (clock_->now() - began >= patience)
            throw Error({Diag::timed_out,
                         fmt::format("{} is still busy after {}", printable(path_),
                                     format_duration(patience)),
                         "check whether another program is writing to it"},
                        ETIMEDOUT);
        clock_->sleep(500us);
    }
    if (!status.starts_with("Ready"))
        shifting_.wait();
}

void LedchainStrip::send_bytes(Bytes channels) {
    std::string frame(header_.begin(), header_.end());
    frame.append(channels.begin(), channels.end());
    wait_until_ready();
    write_all(fd_.get(), path_, frame);
    shifting_.begin();
}

} // namespace lp55::pixels

// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/strips/ledchain_strip.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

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
    check_led_count(count, LedchainStrip::most_leds, type, "the ledchain driver");
    const int create = is_under_dev(path) ? 0 : O_CREAT;
    UniqueFd fd(::open(path.c_str(), O_WRONLY | O_TRUNC | O_NOCTTY | O_CLOEXEC | create, 0666));
    if (fd)
        return fd;
    const int code = errno;
    if (code == ENOENT && create == 0)
        throw Error("there is no " + printable(path) + "; is the p44-ledchain driver loaded?",
                    code);
    throw errno_error("cannot open " + printable(path), code);
}

/// At most, if the driver need not try again. A file takes its frames as they come.
Duration shift_time(const UniqueFd& fd, const LedType& type, std::size_t count) {
    struct stat status {};
    if (::fstat(fd.get(), &status) != 0 || !S_ISCHR(status.st_mode))
        return {};
    const Duration longest_bit =
        type.chip->name == "WS2811" ? 2900ns : 2 * type.chip->zero_high + 1us;
    return longest_bit * static_cast<int>(8 * bytes_per_led(type) * count) + type.chip->reset;
}

} // namespace

LedchainStrip::LedchainStrip(std::string path, Clock& clock, const LedType& type, std::size_t count)
    // It is the driver that puts the channels in the strip's order.
    : ByteStrip(*type.chip, type.layout->has_white() ? "RGBW" : "RGB", count),
      path_(std::move(path)), header_(header_for(type)), fd_(open_chain(path_, type, count)),
      shifting_(clock, shift_time(fd_, type, count)) {}

void LedchainStrip::send_bytes(Bytes channels) {
    std::string frame(header_.begin(), header_.end());
    frame.append(channels.begin(), channels.end());
    shifting_.wait();
    write_all(fd_.get(), path_, frame);
    shifting_.begin();
}

} // namespace lp55::pixels

// SPDX-License-Identifier: GPL-2.0-only
#include "tools/ledplay/outputs.hpp"

#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/chains/chain_output.hpp"
#include "pixels/matrix/boards.hpp"
#include "pixels/outputs/lp55_output.hpp"
#include "pixels/outputs/outputs.hpp"
#include "pixels/strips/open_strip.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/ledplay/matrix_cli.hpp"

#include <fmt/format.h>

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <set>

namespace lp55::ledplay {
namespace {

using namespace pixels;

/// Any name that is no device is taken for a file, so a slip of the pen must not cost one.
void check_files(const Arrangement& arrangement) {
    namespace fs = std::filesystem;
    std::set<fs::path> seen;
    for (const auto& chain : arrangement.chains()) {
        const std::string& name = chain.device;
        std::error_code unreadable;
        if (!seen.insert(fs::weakly_canonical(fs::absolute(name), unreadable)).second)
            throw UsageError({Diag::usage,
                              fmt::format("'{}' is also the device of another chain", name),
                              "use the same path in every section"});
        if (!fs::is_regular_file(name, unreadable))
            continue;
        if (const auto head = read_some(open_file(name, O_RDONLY).get());
            !head.empty() && head[0] != '\5')
            throw UsageError(
                {Diag::usage,
                 fmt::format("the chain's device '{}' is a file with other contents", name),
                 "name another file, or remove this one first"});
    }
}

std::unique_ptr<Output> open_chains(const cli::Arguments& arguments, const Host& host,
                                    std::uint8_t brightness) {
    const Arrangement arrangement = read_arrangement(arguments);
    const auto unnamed = std::ranges::count(arrangement.chains(), "", &Arrangement::Chain::device);
    if (unnamed == std::ssize(arrangement.chains()))
        return nullptr;
    if (unnamed > 0)
        throw UsageError({Diag::usage, "one chain has a device and another has none",
                          "give every chain a device, or none"});
    check_files(arrangement);
    auto chains = std::make_unique<ChainOutput>(arrangement, [&host](const auto& chain) {
        const bool existed = access(chain.device.c_str(), F_OK) == 0;
        auto strip =
            open_strip(host, chain.device, chain.type, chain.leds.size(),
                       [](const Problem& problem) { cli::report(Severity::warning, problem); });
        if (!existed && access(chain.device.c_str(), F_OK) == 0)
            cli::report(
                Severity::note,
                {Diag::information,
                 fmt::format(
                     "'{}' is not a device, so the frames are written to a new file of that name",
                     chain.device)});
        return strip;
    });
    chains->master_brightness = brightness;
    chains->max_milliwatts = arguments.number("max-power", 100'000'000);
    if (chains->max_milliwatts && *chains->max_milliwatts <= chains->milliwatts())
        throw UsageError(
            {Diag::usage,
             fmt::format("--max-power is too low: these LEDs draw {} mW when they are off",
                         chains->milliwatts()),
             "give the limit in milliwatts"});
    return chains;
}

bool is_piped_preview(const cli::Arguments& arguments) {
    const bool has_leds =
        arguments.has("device") ||
        std::ranges::any_of(read_arrangement(arguments).chains(),
                            [](const auto& chain) { return !chain.device.empty(); });
    return (!has_leds || arguments.has("preview")) && isatty(STDOUT_FILENO) == 0;
}

} // namespace

Arrangement read_arrangement(const cli::Arguments& arguments) {
    Arrangement arrangement;
    for (const auto& text : arguments.values("ledchain"))
        arrangement.add(text);
    return arrangement;
}

std::optional<Size> given_size(const cli::Arguments& arguments) {
    if (const auto text = arguments.value("size")) {
        const std::string lower = lower_case(*text);
        const auto sides = split(lower, 'x');
        const auto side = [&](std::string_view digits) {
            const unsigned length = parse_unsigned(digits).value_or(0);
            if (sides.size() != 2 || length == 0 || length > max_side)
                throw UsageError({Diag::usage, fmt::format("invalid --size '{}'", *text),
                                  "write WIDTHxHEIGHT, such as 32x8"});
            return static_cast<int>(length);
        };
        const Size size{side(sides.front()), side(sides.back())};
        if (size.area() > max_area)
            throw UsageError(
                fmt::format("--size is too large (the maximum is {} pixels)", max_area));
        return size;
    }
    if (const Size size = read_arrangement(arguments).size(); size.area() > 0)
        return size;
    const auto board = arguments.value("matrix");
    return board ? std::optional(matrix::find_board(*board).size) : std::nullopt;
}

bool is_recording(const cli::Arguments& arguments) {
    return arguments.has("output") || arguments.has("auto-play") || is_piped_preview(arguments);
}

bool shows_only_last_frame(const cli::Arguments& arguments) {
    const auto path = arguments.value("output");
    return path ? lower_case(*path).ends_with(".png") : is_piped_preview(arguments);
}

std::unique_ptr<Output> open_leds(const cli::Arguments& arguments, const Host& host) {
    const auto brightness = arguments.level("brightness").value_or(255);
    if (arguments.has("ledchain") && (arguments.has("device") || arguments.has("matrix")))
        throw UsageError({Diag::usage, "--ledchain cannot be combined with --device or --matrix",
                          "name a chain's device inside --ledchain"});
    if (arguments.has("max-power") && !arguments.has("ledchain"))
        throw UsageError("--max-power needs --ledchain");
    if (arguments.has("output") || arguments.has("preview"))
        return nullptr;
    if (!arguments.has("device"))
        return open_chains(arguments, host, brightness);
    return arguments.has("matrix") ? open_matrix(arguments, host, brightness)
                                   : lp55_output(open_device(host, cli::device_choice(arguments)),
                                                 brightness, given_size(arguments));
}

std::unique_ptr<Output> open_picture(const cli::Arguments& arguments, Size size) {
    if (const auto path = arguments.value("output"))
        return file_output(*path, size,
                           static_cast<int>(arguments.number("scale", 64).value_or(0)));
    return terminal_output(STDOUT_FILENO, size, cli::wants_colour(STDOUT_FILENO),
                           isatty(STDOUT_FILENO) != 0);
}

} // namespace lp55::ledplay

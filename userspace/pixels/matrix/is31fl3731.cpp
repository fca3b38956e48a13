// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/matrix/is31fl3731.hpp"

#include "base/error.hpp"
#include "base/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

namespace lp55::matrix {
namespace {

using namespace std::chrono_literals;

constexpr unsigned select_register = 0xfd;
constexpr unsigned function_page = 0x0b;

namespace reg {
constexpr unsigned mode = 0x00;
constexpr unsigned shown = 0x01;
constexpr unsigned loops_and_frames = 0x02;
constexpr unsigned frame_time = 0x03;
constexpr unsigned display = 0x05;
constexpr unsigned audio_sync = 0x06;
constexpr unsigned fades = 0x08;
constexpr unsigned breath = 0x09;
constexpr unsigned running = 0x0a;
} // namespace reg

constexpr unsigned mode_mask = 0x18;
constexpr unsigned auto_play_mode = 0x08;
constexpr unsigned shared_pwm_bit = 0x20;
constexpr unsigned blink_bit = 0x08;
constexpr unsigned breath_bit = 0x10;

/// A message begins with the chip's address and a register's index, so a gap this long is as cheap
/// to send as to skip.
constexpr std::size_t message_overhead = 2;

/// The times that a register's field can stand for.
struct Scale {
    std::string_view what;
    Duration unit;
    unsigned first;
    unsigned last;
    bool doubles;

    Duration time(unsigned code) const { return unit * (doubles ? 1U << code : code); }

    unsigned code(Duration wanted) const {
        const auto miss = [&](unsigned each) { return std::chrono::abs(time(each) - wanted); };
        unsigned best = first;
        for (unsigned each = first; each <= last; ++each)
            if (miss(each) < miss(best))
                best = each;
        if (miss(best) > wanted / 10)
            throw Error(
                {Diag::out_of_range,
                 fmt::format("the IS31FL3731 cannot {} {}: its range is from {} to {} {}, and the "
                             "nearest is {}",
                             what, format_duration(wanted), format_duration(time(first)),
                             format_duration(time(last)),
                             doubles ? "by doubling" : "in steps of " + format_duration(unit),
                             format_duration(time(best)))});
        return best;
    }
};

constexpr Scale frame_times{"auto-play a frame for", 11ms, 1, 64, false};
constexpr Scale blink_periods{"blink every", 270ms, 1, 7, false};
constexpr Scale fade_times{"fade in or out over", 26ms, 0, 7, true};
constexpr Scale gap_times{"stay dark between fades for", 3500us, 0, 7, true};

struct EffectRegisters {
    explicit EffectRegisters(const Effects& effects)
        : display((effects.shared_pwm ? shared_pwm_bit : 0) |
                  (effects.blink ? blink_bit | blink_periods.code(*effects.blink) : 0)) {
        if (const auto& wanted = effects.breath) {
            fades = fade_times.code(wanted->fade_out) << 4 | fade_times.code(wanted->fade_in);
            breath = breath_bit | gap_times.code(wanted->gap);
        }
    }

    unsigned display;
    unsigned fades = 0;
    unsigned breath = 0;
};

void check_span(unsigned page, unsigned first, std::size_t size) {
    check_page(page);
    if (first > page_size || size > page_size - first)
        throw Error(
            {Diag::out_of_range, fmt::format("{1} registers from {2:#04x} do not fit a page of {0}",
                                             page_size, size, first)});
}

} // namespace

bool led_bit(std::span<const std::uint8_t> page, unsigned first, unsigned led) {
    return (page[first + led / 8] >> led % 8 & 1) != 0;
}

void set_led_bit(std::span<std::uint8_t> page, unsigned first, unsigned led, bool value) {
    auto& byte = page[first + led / 8];
    const unsigned bit = 1U << led % 8;
    byte = static_cast<std::uint8_t>(value ? byte | bit : byte & ~bit);
}

void check_page(unsigned page) {
    if (page >= page_count)
        throw Error(
            {Diag::out_of_range, fmt::format("invalid page {} (the pages are 0 to 7)", page)});
}

void Effects::check() const {
    static_cast<void>(EffectRegisters(*this));
}

void AutoPlay::check() const {
    if (frames < 1 || frames > page_count)
        throw Error(
            {Diag::out_of_range,
             fmt::format("cannot auto-play {} frames (the IS31FL3731 holds 1 to 8)", frames)});
    if (loops > 7)
        throw Error({Diag::limit_exceeded,
                     fmt::format("cannot auto-play {} loops (the maximum is 7)", loops)});
    frame_times.code(each);
}

Is31fl3731::Is31fl3731(std::shared_ptr<I2cBus> bus, I2cAddress address)
    : bus_(std::move(bus)), address_(address), registers_(*bus_, address) {}

void Is31fl3731::on_page(unsigned page, const std::function<void()>& work) {
    try {
        exclusively([&] {
            registers_.write(select_register, page);
            work();
        });
    } catch (const Error& error) {
        throw Error(
            {Diag::chip_not_answering, fmt::format("cannot reach the IS31FL3731 at {:#04x}: {}",
                                                   static_cast<unsigned>(address_), error.what())},
            error.code());
    }
}

Is31fl3731::State Is31fl3731::state() {
    std::array<std::uint8_t, reg::running + 1> values{};
    on_page(function_page, [&] { registers_.read(reg::mode, values); });
    return {.is_running = (values[reg::running] & 1) != 0,
            .plays_by_itself = (values[reg::mode] & mode_mask) != 0,
            .shares_pwm = (values[reg::display] & shared_pwm_bit) != 0,
            .page = values[reg::shown] % page_count};
}

void Is31fl3731::write(unsigned page, unsigned first, std::span<const std::uint8_t> values) {
    check_span(page, first, values.size());
    const auto held = std::span(known_[page]).subspan(first, values.size());
    const std::size_t longest_gap = registers_.max_burst() > 1 ? message_overhead : 0;

    struct Span {
        std::size_t begin;
        std::size_t end;
    };
    std::vector<Span> spans;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (held[i] == values[i])
            continue;
        if (spans.empty() || i - spans.back().end > longest_gap)
            spans.push_back({i, i});
        spans.back().end = i + 1;
    }
    if (spans.empty())
        return;

    on_page(page, [&] {
        for (const auto& span : spans) {
            const auto part = values.subspan(span.begin, span.end - span.begin);
            const auto shadow = held.subspan(span.begin, part.size());
            // A transfer that fails may have delivered any number of its bytes.
            std::ranges::fill(shadow, std::nullopt);
            registers_.write(first + static_cast<unsigned>(span.begin), part);
            std::ranges::copy(part, shadow.begin());
        }
    });
}

std::size_t Is31fl3731::differences(unsigned page, const Page& contents) const {
    check_page(page);
    std::size_t count = 0;
    for (std::size_t i = 0; i < contents.size(); ++i)
        if (known_[page][i] != contents[i])
            ++count;
    return count;
}

void Is31fl3731::read(unsigned page, unsigned first, std::span<std::uint8_t> values) {
    check_span(page, first, values.size());
    on_page(page, [&] { registers_.read(first, values); });
    std::ranges::copy(values, std::span(known_[page]).subspan(first).begin());
}

void Is31fl3731::show_page(unsigned page) {
    check_page(page);
    on_page(function_page, [&] { registers_.write(reg::shown, page); });
}

void Is31fl3731::configure(const Effects& effects) {
    const EffectRegisters values(effects);
    on_page(function_page, [&] {
        registers_.write(reg::mode, 0U);
        registers_.write(reg::audio_sync, 0U);
        registers_.write(reg::fades, values.fades);
        registers_.write(reg::breath, values.breath);
        registers_.write(reg::display, values.display);
    });
}

void Is31fl3731::start(const AutoPlay& play) {
    play.check();
    // In both fields, 0 stands for the largest value.
    const auto frames = static_cast<unsigned>(play.frames % page_count);
    const unsigned steps = frame_times.code(play.each) % frame_times.last;
    on_page(function_page, [&] {
        registers_.write(reg::loops_and_frames, play.loops << 4 | frames);
        registers_.write(reg::frame_time, steps);
        registers_.write(reg::mode, auto_play_mode);
    });
}

void Is31fl3731::shut_down() {
    on_page(function_page, [&] { registers_.write(reg::running, 0U); });
}

void Is31fl3731::wake() {
    on_page(function_page, [&] { registers_.write(reg::running, 1U); });
}

} // namespace lp55::matrix

// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/matrix/matrix_output.hpp"

#include "base/error.hpp"
#include "base/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace lp55::matrix {

MatrixOutput::MatrixOutput(Is31fl3731 chip, const Board& board, const Settings& settings)
    : chip_(std::move(chip)), board_(&board), settings_(settings) {
    check_page(settings.page.value_or(0));
    effects().check();
}

Page MatrixOutput::render(const pixels::Frame& frame) const {
    const auto [width, height] = size();
    if (frame.size() != size())
        throw Error(
            {Diag::out_of_range,
             fmt::format("a frame of {3}x{4} does not fit {0}, which is {1}x{2}", board_->name,
                         width, height, frame.size().width, frame.size().height)});
    Page page{};
    for (int y = 0; y < height; ++y)
        for (int x = 0; x < width; ++x) {
            const auto led = board_->led_at(x, y);
            if (!led)
                continue;
            const auto pixel = over_black(frame.at(x, height - 1 - y));
            const auto level =
                pixels::dim(std::max({pixel.r, pixel.g, pixel.b}), settings_.brightness);
            set_led_bit(page, first_enable, *led, true);
            set_led_bit(page, first_blink, *led, settings_.blink.has_value());
            page[first_pwm + *led] = pixels::to_pwm8(settings_.curve(level));
        }
    return page;
}

void MatrixOutput::show(const pixels::Frame& frame, Duration /*time*/) {
    const Page contents = render(frame);
    if (shown_ && chip_.differences(*shown_, contents) == 0)
        return;
    const auto shown = std::exchange(shown_, std::nullopt);
    chip_.exclusively([&] { shown_ = shown ? replace(*shown, contents) : take_over(contents); });
}

unsigned MatrixOutput::page_after(unsigned shown) const {
    return settings_.page.value_or(shown == 0 ? 1 : 0);
}

unsigned MatrixOutput::take_over(const Page& contents) {
    chip_.forget_pages();
    const auto state = chip_.state();
    const unsigned page = page_after(state.page);
    // A still picture that is there already stays until the flip, if the page is hidden behind it.
    if (state.plays_by_itself || state.shares_pwm || page == state.page)
        chip_.shut_down();
    chip_.write(page, 0, contents);
    chip_.configure(effects());
    chip_.show_page(page);
    chip_.wake();
    return page;
}

unsigned MatrixOutput::replace(unsigned shown, const Page& contents) {
    // One byte cannot be half written, and the hidden page may be a whole frame behind. But only a
    // flip breathes.
    if (chip_.differences(shown, contents) == 1 && !settings_.breath) {
        chip_.write(shown, 0, contents);
        return shown;
    }
    const unsigned page = page_after(shown);
    if (page == shown) {
        chip_.shut_down();
        chip_.write(page, 0, contents);
        chip_.wake();
    } else {
        chip_.write(page, 0, contents);
        chip_.show_page(page);
    }
    return page;
}

void MatrixOutput::darken() {
    shown_.reset();
    chip_.shut_down();
}

void MatrixOutput::auto_play(std::span<const pixels::Frame> frames, Duration each, unsigned loops) {
    if (settings_.page)
        throw UsageError(
            "auto-play cannot be limited to one page, because it uses the pages from 0 on");
    const AutoPlay play{frames.size(), each, loops};
    play.check();
    std::vector<Page> pages;
    pages.reserve(frames.size());
    for (const auto& frame : frames)
        pages.push_back(render(frame));

    chip_.exclusively([&] {
        darken();
        chip_.forget_pages();
        for (unsigned page = 0; page < pages.size(); ++page)
            chip_.write(page, 0, pages[page]);
        chip_.configure(effects());
        chip_.show_page(0);
        chip_.wake();
        chip_.start(play);
    });
}

} // namespace lp55::matrix

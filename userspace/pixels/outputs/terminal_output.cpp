// SPDX-License-Identifier: GPL-2.0-only
#include "base/error.hpp"
#include "base/file.hpp"
#include "pixels/outputs/magnifier.hpp"
#include "pixels/outputs/outputs.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>

namespace lp55::pixels {
namespace {

constexpr const char* hide_cursor = "\x1b[?25l";
constexpr const char* show_cursor = "\x1b[?25h";
constexpr const char* plain = "\x1b[0m";
constexpr const char* erase_below = "\x1b[J";
constexpr const char* erase_screen = "\x1b[H\x1b[J";

using Lines = std::vector<std::string>;

int divide_up(int count, int each) {
    return (count + each - 1) / each;
}

/// Only black is a dot, so that the faintest LED is seen to be lit.
const char* shade(Pixel pixel) {
    constexpr std::array shades{"·", "░", "▒", "▓", "█"};
    return shades[static_cast<std::size_t>(divide_up(std::max({pixel.r, pixel.g, pixel.b}), 64))];
}

std::string shaded_line(std::span<const Pixel> row) {
    std::string line;
    for (const Pixel pixel : row)
        line += shade(pixel);
    return line;
}

/// `lower` is empty under the last of an odd number of rows.
std::string coloured_line(std::span<const Pixel> upper, std::span<const Pixel> lower) {
    std::string line;
    const auto choose = [&](int ground, std::span<const Pixel> row, std::size_t x) {
        if (!row.empty() && (x == 0 || row[x] != row[x - 1]))
            line += fmt::format("\x1b[{};2;{};{};{}m", ground, row[x].r, row[x].g, row[x].b);
    };
    for (std::size_t x = 0; x < upper.size(); ++x) {
        choose(38, upper, x);
        choose(48, lower, x);
        line += "▀";
    }
    return line + plain;
}

/// Lays a frame out in `room` characters: in bands if it is wide, and from its top left corner if
/// that is not enough.
Lines lay_out(const Frame& frame, bool colour, Size room) {
    const Size size = frame.size();
    if (size.area() == 0)
        return {};
    const int rows_in_line = colour ? 2 : 1;
    const int parting = size.height > 1 ? 1 : 0;
    const int band_lines = divide_up(size.height, rows_in_line) + parting;
    int bands = divide_up(size.width, room.width);
    const bool is_cut = bands * band_lines - parting > room.height;
    const int max_lines = std::max(1, room.height - (is_cut ? 1 : 0));
    bands = std::clamp((max_lines + parting) / band_lines, 1, bands);
    const Size shown{std::min(size.width, bands * room.width),
                     std::min(size.height, max_lines * rows_in_line)};

    Lines lines;
    for (int left = 0; left < shown.width; left += room.width) {
        const auto part = [&](int row) -> std::span<const Pixel> {
            if (row >= shown.height)
                return {};
            return {&frame.at(left, size.height - 1 - row),
                    static_cast<std::size_t>(std::min(room.width, shown.width - left))};
        };
        if (left > 0 && parting > 0)
            lines.emplace_back();
        for (int row = 0; row < shown.height; row += rows_in_line)
            lines.push_back(colour ? coloured_line(part(row), part(row + 1))
                                   : shaded_line(part(row)));
    }
    if (is_cut && room.height > 1)
        lines.push_back(fmt::format("cut to {}x{} of {}x{}: the terminal is too small", shown.width,
                                    shown.height, size.width, size.height)
                            .substr(0, static_cast<std::size_t>(room.width)));
    return lines;
}

void print(int fd, std::string_view text) {
    write_all(fd, fd == STDOUT_FILENO ? "standard output" : "the terminal", text);
}

class LastFrame final : public Output {
public:
    LastFrame(int fd, Size size, bool colour) : fd_(fd), size_(size), colour_(colour) {}

    Size size() const override { return size_; }
    bool is_live() const override { return false; }
    void show(const Frame& frame, Duration /*time*/) override { last_ = frame; }
    void darken() override { last_ = {}; }

    void finish(Duration /*time*/) override {
        std::string text;
        for (const auto& line : lay_out(over_black(std::exchange(last_, {})), colour_, size_))
            text += line + "\n";
        print(fd_, text);
    }

private:
    int fd_;
    Size size_;
    bool colour_;
    Frame last_;
};

/// Between frames, the cursor rests on the line under the picture.
class LiveTerminalOutput final : public Output {
public:
    LiveTerminalOutput(int fd, Size size, bool colour) : fd_(fd), size_(size), colour_(colour) {}
    LiveTerminalOutput(const LiveTerminalOutput&) = delete;
    LiveTerminalOutput& operator=(const LiveTerminalOutput&) = delete;
    ~LiveTerminalOutput() override {
        try {
            leave("");
        } catch (const Error&) { // The terminal has gone, and there is nothing to restore.
        }
    }

    Size size() const override { return size_; }

    void show(const Frame& frame, Duration /*time*/) override {
        const Size room = measure_room();
        Frame seen = over_black(frame);
        if (drawing_ && seen == shown_ && room == room_)
            return;
        // A terminal that is resized may fold the old lines, so their number is no longer known.
        std::string text = !drawing_ ? hide_cursor : room == room_ ? to_top() : erase_screen;
        const Lines lines = lay_out(seen, colour_, room);
        for (const auto& line : lines)
            text += line + "\r\n";
        drawing_ = true;
        shown_ = std::move(seen);
        room_ = room;
        height_ = lines.size();
        print(fd_, text);
    }

    void finish(Duration /*time*/) override { leave(""); }
    void darken() override { leave(to_top() + erase_below); }

private:
    Size measure_room() const {
        winsize window{};
        if (ioctl(fd_, TIOCGWINSZ, &window) != 0 || window.ws_col == 0 || window.ws_row == 0)
            window = {24, 80, 0, 0};
        return {window.ws_col, std::max(1, window.ws_row - 1)};
    }

    std::string to_top() const { return height_ == 0 ? "\r" : fmt::format("\r\x1b[{}A", height_); }

    void leave(const std::string& tidying) {
        if (std::exchange(drawing_, false))
            print(fd_, plain + tidying + show_cursor);
    }

    int fd_;
    Size size_;
    bool colour_;
    bool drawing_ = false;
    Frame shown_;
    Size room_;
    std::size_t height_ = 0;
};

} // namespace

std::unique_ptr<Output> terminal_output(int fd, Size size, bool colour, bool redraws) {
    if (redraws)
        return std::make_unique<LiveTerminalOutput>(fd, size, colour);
    return std::make_unique<LastFrame>(fd, size, colour);
}

} // namespace lp55::pixels

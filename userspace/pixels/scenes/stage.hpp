// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "base/diagnostic.hpp"
#include "pixels/clip.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <random>
#include <utility>

namespace lp55::pixels {

class Node;

/// What all the views of a scene have in common. It also keeps the scene within its limits.
class Stage {
public:
    Duration now{};
    Duration time_unit = std::chrono::seconds(1); ///< Of the numbers in the file.
    std::vector<std::string> image_directories;
    std::uint32_t seed = 0;
    Diagnostics warnings;

    Duration read_time(const Node& node) const;
    /// Reads a time that recurs, which is a millisecond or more.
    Duration read_interval(const Node& node) const;
    /// Each file is read once.
    std::shared_ptr<const Clip> read_picture(const Node& name);
    bool has_warned_enough() const { return warnings.size() >= max_warnings; }
    void warn(const Location& location, Problem problem);
    /// A stage like this one with nothing on it, where a change can be tried out.
    Stage emptied() const;

    /// Each view that asks gets numbers of its own.
    std::mt19937 new_random() { return std::mt19937(seed * 7919 + randoms_++); }

    /// Counts what views hold, or let go of if negative. Throws Error if that is too much.
    void count_views(int more);
    void count_pixels(std::ptrdiff_t more);
    /// Counts the memory of all else that grows with a view's text, size or dots; see
    /// MemoryReservation.
    void count_bytes(std::ptrdiff_t more);
    /// Whether a cache of this size can be had; it is then counted.
    bool spare_pixels(std::ptrdiff_t more);
    /// Counts the pixels that are worked out for one frame.
    void begin_frame() { earlier_work_ += std::exchange(work_, 0); }
    void count_work(std::size_t pixels) {
        if ((work_ += pixels + cost_of_a_row) > max_work)
            refuse_work();
    }

    void count_rounds(std::int64_t rounds, std::size_t pixels) {
        count_work(static_cast<std::size_t>(
            std::min<double>(static_cast<double>(rounds) * static_cast<double>(pixels), max_work)));
    }

    /// Returns the work of all frames so far.
    std::uint64_t all_work() const { return earlier_work_ + work_; }

    int depth = 0; ///< Of the view that is being read.

private:
    static constexpr std::size_t max_warnings = 50;
    static constexpr std::size_t cost_of_a_row = 16;
    static constexpr std::size_t max_work = 60'000'000;

    [[noreturn]] static void refuse_work();

    std::map<std::string, std::shared_ptr<const Clip>> pictures_;
    std::uint32_t randoms_ = 0;
    int views_ = 0;
    std::ptrdiff_t pixels_ = 0;
    std::ptrdiff_t cached_pixels_ = 0;
    std::ptrdiff_t bytes_ = 0;
    std::size_t work_ = 0;
    std::uint64_t earlier_work_ = 0;
};

/// Some of a view's memory, which counts against the stage's limit for as long as this lives.
class MemoryReservation {
public:
    explicit MemoryReservation(Stage& stage) : stage_(stage) {}
    MemoryReservation(const MemoryReservation&) = delete;
    MemoryReservation& operator=(const MemoryReservation&) = delete;
    ~MemoryReservation() { stage_.count_bytes(-bytes_); }

    /// Throws Error if the scene would hold too much.
    void resize(std::size_t bytes) {
        stage_.count_bytes(static_cast<std::ptrdiff_t>(bytes) - bytes_);
        bytes_ = static_cast<std::ptrdiff_t>(bytes);
    }

private:
    Stage& stage_;
    std::ptrdiff_t bytes_ = 0;
};

} // namespace lp55::pixels

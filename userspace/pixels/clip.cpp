// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/clip.hpp"

#include <algorithm>

namespace lp55::pixels {

void Clip::add(Frame frame, Duration length) {
    frames_.push_back(std::move(frame));
    ends_.push_back((ends_.empty() ? Duration() : ends_.back()) + length);
}

Duration Clip::length() const {
    if (frames_.size() <= 1)
        return {};
    return plays == 0 || plays > Duration::max() / 2 / ends_.back() ? Duration::max()
                                                                    : plays * ends_.back();
}

std::size_t Clip::index_at(Duration time) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(ends_, time % ends_.back()) -
                                    ends_.begin());
}

const Frame& Clip::frame_at(Duration time) const {
    return time < length() ? frames_[index_at(time)] : frames_.back();
}

std::optional<Duration> Clip::next_change(Duration time) const {
    if (time >= length())
        return std::nullopt;
    return time - time % ends_.back() + ends_[index_at(time)];
}

} // namespace lp55::pixels

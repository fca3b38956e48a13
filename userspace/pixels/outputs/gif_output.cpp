// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/outputs/gif_output.hpp"

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/problem.hpp"
#include "preview/gif_encoder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <unordered_map>
#include <utility>

namespace lp55::pixels {
namespace {

using Centiseconds = std::chrono::duration<std::int64_t, std::centi>;

/// Browsers stretch anything shorter to 100 ms.
constexpr Centiseconds shortest_delay{2};
constexpr Centiseconds longest_delay{65'535};
/// A longer delay is written as the same frame over and over.
constexpr std::chrono::days longest_gif{30};
constexpr std::size_t max_colours = 256;

struct IndexedImage {
    std::vector<GifColorType> palette;
    std::vector<GifByteType> indices;
};

std::optional<IndexedImage> exactly(const Frame& frame, std::size_t room) {
    IndexedImage result;
    std::unordered_map<int, GifByteType> known;
    for (const Pixel pixel : frame.pixels()) {
        const auto [entry, is_new] = known.try_emplace(pixel.r << 16 | pixel.g << 8 | pixel.b,
                                                       static_cast<GifByteType>(known.size()));
        if (known.size() > room)
            return std::nullopt;
        if (is_new)
            result.palette.push_back({pixel.r, pixel.g, pixel.b});
        result.indices.push_back(entry->second);
    }
    return result;
}

/// Some of a frame's pixels, and the channel in which they differ most.
struct Group {
    Group(std::span<const Pixel> pixels, std::span<std::size_t> places) : members(places) {
        for (const auto channel : {&Pixel::r, &Pixel::g, &Pixel::b}) {
            const auto value = [&](std::size_t place) { return pixels[place].*channel; };
            const auto [least, most] = std::ranges::minmax(members, {}, value);
            if (const int range = value(most) - value(least); range > spread) {
                widest = channel;
                spread = range;
                middle = value(least) + range / 2;
            }
        }
    }

    std::span<std::size_t> members;
    std::uint8_t Pixel::*widest = &Pixel::r;
    int spread = 0;
    int middle = 0;
};

/// Halves the widest group until there are `room`; the frame has more colours than that.
/// giflib's own quantiser sees only five bits of a channel, which shows in a smooth gradient.
IndexedImage quantised(const Frame& frame, std::size_t room) {
    const auto pixels = frame.pixels();
    std::vector<std::size_t> places(pixels.size());
    std::iota(places.begin(), places.end(), 0);
    std::vector groups{Group(pixels, places)};
    while (groups.size() < room) {
        Group& group = *std::ranges::max_element(groups, {}, &Group::spread);
        const auto all = group.members;
        const auto cut = std::partition(all.begin(), all.end(), [&](std::size_t place) {
            return pixels[place].*group.widest <= group.middle;
        });
        group = Group(pixels, {all.begin(), cut});
        groups.emplace_back(pixels, std::span(cut, all.end()));
    }

    IndexedImage result{{}, std::vector<GifByteType>(pixels.size())};
    for (const Group& group : groups) {
        const auto mean = [&](std::uint8_t Pixel::*channel) {
            std::size_t sum = group.members.size() / 2;
            for (const std::size_t place : group.members)
                sum += pixels[place].*channel;
            return static_cast<GifByteType>(sum / group.members.size());
        };
        for (const std::size_t place : group.members)
            result.indices[place] = static_cast<GifByteType>(result.palette.size());
        result.palette.push_back({mean(&Pixel::r), mean(&Pixel::g), mean(&Pixel::b)});
    }
    return result;
}

class GifOutput final : public Output {
public:
    GifOutput(const std::string& path, const Magnifier& magnifier)
        : magnifier_(magnifier), file_(std::in_place, path),
          latest_(over_black(Frame(magnifier.leds))),
          encoder_(magnifier.size().width, magnifier.size().height) {}

    Size size() const override { return magnifier_.leds; }
    bool is_live() const override { return false; }
    std::uint64_t work() const override { return work_; }

    void show(const Frame& frame, Duration time) override {
        Frame seen = over_black(frame);
        if (!file_ || seen == latest_)
            return;
        // A frame that would be too short gives its time to this one.
        if (const auto now = std::chrono::round<Centiseconds>(time); now - since_ >= shortest_delay)
            end_latest(now);
        latest_ = std::move(seen);
    }

    void finish(Duration time) override {
        if (!file_)
            return;
        end_latest(std::max(std::chrono::round<Centiseconds>(time), since_ + shortest_delay));
        write_held(*file_);
        file_->write(encoder_.finish());
        file_->commit();
        file_.reset();
    }

    void darken() override { file_.reset(); }

private:
    void end_latest(Centiseconds now) {
        if (now > longest_gif)
            throw Error({Diag::limit_exceeded,
                         fmt::format("the GIF would be too long (the maximum is {} days)",
                                     longest_gif.count())});
        if (latest_ != held_ && file_) {
            write_held(*file_);
            held_ = latest_;
        }
        held_for_ += now - std::exchange(since_, now);
    }

    void write_held(OutputFile& file) {
        file.write(encoder_.take()); // The header, at first.
        if (held_for_ > longest_delay) {
            constexpr Centiseconds piece = longest_delay - shortest_delay;
            encode(held_, piece);
            for (const auto bytes = encoder_.take(); held_for_ > longest_delay; held_for_ -= piece)
                file.write(bytes);
        }
        if (held_for_ > Centiseconds::zero())
            encode(held_, std::exchange(held_for_, {}));
        file.write(encoder_.take());
    }

    void encode(const Frame& frame, Centiseconds delay) {
        const bool has_gap = magnifier_.gap() > 0;
        const std::size_t room = max_colours - (has_gap ? 1 : 0);
        auto exact = exactly(frame, room);
        IndexedImage image = exact ? std::move(*exact) : quantised(frame, room);
        const auto gap_index = static_cast<GifByteType>(image.palette.size());
        if (constexpr Pixel gap = Magnifier::gap_colour; has_gap)
            image.palette.push_back({gap.r, gap.g, gap.b});
        const int bits = GifBitSize(static_cast<int>(image.palette.size()));
        image.palette.resize(std::size_t{1} << bits);
        encoder_.begin_frame(image.palette, static_cast<int>(delay.count()));

        const Size whole = magnifier_.size();
        work_ += whole.area() + frame.size().area();
        std::vector<GifByteType> line;
        for (int y = 0; y < whole.height; ++y) {
            line.clear();
            magnifier_.draw_line<GifByteType>(y, image.indices, gap_index, line);
            encoder_.add(line);
        }
    }

    Magnifier magnifier_;
    std::optional<OutputFile> file_;
    Frame latest_;
    Centiseconds since_{};
    /// The frame before, which grows longer if what follows turns out to be the same.
    Frame held_;
    Centiseconds held_for_{};
    std::uint64_t work_ = 0;
    preview::GifEncoder encoder_;
};

} // namespace

std::unique_ptr<Output> gif_output(const std::string& path, const Magnifier& magnifier) {
    return std::make_unique<GifOutput>(path, magnifier);
}

} // namespace lp55::pixels

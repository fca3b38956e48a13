// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/pictures/gif_output.hpp"

#include "base/error.hpp"
#include "base/file.hpp"

#include <fmt/core.h>
#include <gif_lib.h>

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
constexpr std::size_t most_colours = 256;

void check(int result) {
    if (result != GIF_OK)
        throw Error("cannot encode the GIF");
}

struct Paletted {
    std::vector<GifColorType> palette;
    std::vector<GifByteType> indices;
};

std::optional<Paletted> exactly(const Frame& frame, std::size_t room) {
    Paletted result;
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
Paletted quantised(const Frame& frame, std::size_t room) {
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

    Paletted result{{}, std::vector<GifByteType>(pixels.size())};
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
          latest_(over_black(Frame(magnifier.leds))) {
        check(gif_ != nullptr ? GIF_OK : GIF_ERROR);
        EGifSetGifVersion(gif_.get(), true);
        check(EGifPutScreenDesc(gif_.get(), magnifier.size().width, magnifier.size().height, 8, 0,
                                nullptr));
        constexpr std::array<GifByteType, 3> loop_for_ever{1, 0, 0};
        check(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
        check(EGifPutExtensionBlock(gif_.get(), 11, "NETSCAPE2.0"));
        check(EGifPutExtensionBlock(gif_.get(), loop_for_ever.size(), loop_for_ever.data()));
        check(EGifPutExtensionTrailer(gif_.get()));
    }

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
        gif_.reset();
        file_->write(encoded_);
        file_->commit();
        file_.reset();
    }

    void darken() override { file_.reset(); }

private:
    /// No exception may pass through the library, so its bytes are collected and written later.
    static int collect(GifFileType* gif, const GifByteType* bytes, int count) {
        static_cast<std::string*>(gif->UserData)->append(bytes, bytes + count);
        return count;
    }

    void end_latest(Centiseconds now) {
        if (now > longest_gif)
            throw Error(fmt::format("a GIF can last {} days at most", longest_gif.count()));
        if (latest_ != held_ && file_) {
            write_held(*file_);
            held_ = latest_;
        }
        held_for_ += now - std::exchange(since_, now);
    }

    void write_held(OutputFile& file) {
        file.write(std::exchange(encoded_, "")); // The header, at first.
        if (held_for_ > longest_delay) {
            constexpr Centiseconds piece = longest_delay - shortest_delay;
            encode(held_, piece);
            for (; held_for_ > longest_delay; held_for_ -= piece)
                file.write(encoded_);
            encoded_.clear();
        }
        if (held_for_ > Centiseconds::zero())
            encode(held_, std::exchange(held_for_, {}));
        file.write(std::exchange(encoded_, ""));
    }

    void encode(const Frame& frame, Centiseconds delay) {
        const bool has_gap = magnifier_.gap() > 0;
        const std::size_t room = most_colours - (has_gap ? 1 : 0);
        auto exact = exactly(frame, room);
        Paletted image = exact ? std::move(*exact) : quantised(frame, room);
        const auto gap_index = static_cast<GifByteType>(image.palette.size());
        if (constexpr Pixel gap = Magnifier::gap_colour; has_gap)
            image.palette.push_back({gap.r, gap.g, gap.b});
        const int bits = GifBitSize(static_cast<int>(image.palette.size()));
        image.palette.resize(std::size_t{1} << bits);
        const ColorMapObject map{1 << bits, bits, false, image.palette.data()};

        const GraphicsControlBlock control{DISPOSE_DO_NOT, false, static_cast<int>(delay.count()),
                                           NO_TRANSPARENT_COLOR};
        std::array<GifByteType, 4> extension{};
        EGifGCBToExtension(&control, extension.data());
        check(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, extension.size(),
                               extension.data()));
        const Size whole = magnifier_.size();
        check(EGifPutImageDesc(gif_.get(), 0, 0, whole.width, whole.height, false, &map));
        work_ += whole.area() + frame.size().area();
        std::vector<GifByteType> line;
        for (int y = 0; y < whole.height; ++y) {
            line.clear();
            magnifier_.draw_line<GifByteType>(y, image.indices, gap_index, line);
            check(EGifPutLine(gif_.get(), line.data(), whole.width));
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
    std::string encoded_;
    std::unique_ptr<GifFileType, void (*)(GifFileType*)> gif_{
        EGifOpen(&encoded_, collect, nullptr),
        [](GifFileType* gif) { EGifCloseFile(gif, nullptr); }};
};

} // namespace

std::unique_ptr<Output> gif_output(const std::string& path, const Magnifier& magnifier) {
    return std::make_unique<GifOutput>(path, magnifier);
}

} // namespace lp55::pixels

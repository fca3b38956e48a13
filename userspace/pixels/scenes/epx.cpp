// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/epx_file.hpp"
#include "pixels/scenes/views.hpp"

#include <algorithm>

namespace lp55::pixels {
namespace {

/// Plays an Expressive Pixels animation.
class Epx final : public BufferedView {
public:
    explicit Epx(Stage& its_stage) : BufferedView(its_stage), began_(its_stage.now) {}

    void play(EpxFile file) {
        holding_.resize(file.size.area() * sizeof(Pixel));
        file_ = std::move(file);
        round_ = {};
        for (const auto& record : file_.records)
            round_ += record.length;
        picture_.assign(file_.size.area(), black);
        restart();
    }

private:
    static constexpr int fade_steps = 20;

    void describe(Properties& properties) override {
        View::describe(properties);
        properties.add(
            "epx", [this](const Node& node) { play(EpxFile::read(node, given_size())); },
            Phase::late);
        properties.add("run", [this](const Node& node) {
            if ((runs_ = node.flag()))
                restart();
        });
    }

    void restart() {
        began_ = stage().now;
        loop_ = -1;
    }

    void go_black() {
        stage().count_work(picture_.size() / 8);
        std::ranges::fill(picture_, black);
    }

    std::optional<Size> natural_size(Size /*room*/) override { return file_.size; }

    void advance_content(Duration time) override {
        fit_buffer();
        next_.reset();
        if (!runs_ || round_ == Duration::zero())
            return;
        const std::int64_t rounds = (time - began_) / round_;
        const std::int64_t loop =
            file_.loops > 0 ? std::min<std::int64_t>(rounds, file_.loops - 1) : rounds;
        if (std::exchange(loop_, loop) != loop) {
            go_black();
            done_ = 0;
            record_end_ = began_ + loop * round_;
        }
        for (; record_end_ <= time; ++done_) {
            if (done_ > 0 && file_.records[done_ - 1].fades)
                go_black();
            brightness_ = 255;
            repaint();
            if (done_ == file_.records.size())
                return;
            stage().count_work(file_.records[done_].changes.size() / 4);
            for (const auto& [position, colour] : file_.records[done_].changes)
                picture_[position] = colour;
            record_end_ += file_.records[done_].length;
        }

        const auto& record = file_.records[done_ - 1];
        const auto steps_left =
            record.fades
                ? ((record_end_ - time) * fade_steps + record.length - Duration(1)) / record.length
                : fade_steps;
        brightness_ = static_cast<std::uint8_t>(255 * steps_left / fade_steps);
        next_ = record.fades ? time : record_end_;
        if (record.fades)
            repaint();
    }

    std::optional<Duration> next_content_change() const override { return next_; }

    Duration content_moves_until() const override {
        return file_.loops > 0 ? began_ + file_.loops * round_ : Duration::max();
    }

    void prepare() override {
        fit_buffer();
        stage().count_work(picture_.size() / 2);
        const auto [width, height] = file_.size;
        for (int y = 0; y < height; ++y)
            for (int x = 0; x < width; ++x) {
                Pixel pixel =
                    picture_[Size{width, height - 1 - y}.area() + static_cast<std::size_t>(x)];
                pixel.a = brightness_;
                if (buffer().contains(x, y))
                    buffer().at(x, y) = over_black(pixel);
            }
    }

    static constexpr Pixel black{0, 0, 0, 255};

    EpxFile file_;
    Duration round_{};
    Duration began_;
    bool runs_ = true;
    std::vector<Pixel> picture_; ///< Top row first.
    MemoryReservation holding_{stage()};
    std::uint8_t brightness_ = 255;
    std::int64_t loop_ = -1;
    std::size_t done_ = 0; ///< The records of this loop that have begun.
    Duration record_end_{};
    std::optional<Duration> next_;
};

} // namespace

std::unique_ptr<View> make_epx(Stage& stage) {
    return std::make_unique<Epx>(stage);
}

std::unique_ptr<View> play_epx(Stage& stage, EpxFile file) {
    auto view = View::made_by(make_epx, stage);
    static_cast<Epx&>(*view).play(std::move(file));
    return view;
}

} // namespace lp55::pixels

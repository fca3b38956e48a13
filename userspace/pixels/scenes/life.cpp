// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/views.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <algorithm>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;

/// Dot, blinker, toad, beacon, pentadecathlon, R-pentomino, diehard, acorn and glider.
constexpr auto patterns = std::to_array<std::string_view>({
    "#",
    "###",
    ".### ###.",
    "##.. ##.. ..## ..##",
    "..#....#.. ##.####.## ..#....#..",
    ".## ##. .#.",
    "......#. ##...... .#...###",
    ".#..... ...#... ##..###",
    ".#. ..# ###",
});

/// Conway's game, on a torus. It sows new cells when it has become dull.
class Life final : public BufferedView {
public:
    explicit Life(Stage& its_stage) : BufferedView(its_stage), random_(its_stage.new_random()) {
        own_look().colour = Colour({128, 255, 0, 255});
        beat_.start(its_stage.now);
    }

private:
    // A cell is its age.
    static constexpr std::uint8_t dead = 0;
    static constexpr std::uint8_t sown = 1;
    static constexpr std::uint8_t newborn = 2;
    static constexpr std::uint8_t oldest = newborn + 57;

    void describe(Properties& properties) override {
        View::describe(properties);
        gradients_.describe(properties);
        properties.add("generationinterval",
                       [this](const Node& node) { beat_.interval = stage().read_interval(node); });
        properties.add_whole("maxstatic", max_dullness_, 0, 1'000'000);
        properties.add_whole("minstatic", least_dullness_, 0, 1'000'000);
        properties.add_whole("minpopulation", least_population_, 0, 1'000'000);
        properties.add("addrandom", [this](const Node& node) {
            unsown_.emplace_back([this, most = node.whole(0, 1'000'000)] { sow(most / 3, most); });
        });
        properties.add("addpattern", [this](const Node& node) {
            unsown_.emplace_back([this, which = node.whole(0, patterns.size() - 1)] {
                sow(patterns[static_cast<std::size_t>(which)]);
            });
        });
        properties.add("cells", [this](const Node& node) {
            for (const Node& each : node.one_or_many()) {
                const auto place = each.one_or_many();
                if (place.size() != 2)
                    each.fail({Diag::invalid_property, "invalid cell; write a list of [x, y]"});
                unsown_.emplace_back([this, x = place[0].whole(0, max_side),
                                      y = place[1].whole(0, max_side)] { cell(x, y) = sown; });
            }
        });
        properties.add("clear", [this](const Node& node) {
            if (node.flag())
                unsown_.emplace_back([this] { std::ranges::fill(cells_, dead); });
        });
    }

    std::size_t index(int x, int y) const {
        const auto [width, height] = size_;
        return Size{width, (y % height + height) % height}.area() +
               static_cast<std::size_t>((x % width + width) % width);
    }
    std::uint8_t& cell(int x, int y) { return cells_[index(x, y)]; }
    int below(int limit) { return static_cast<int>(random_() % static_cast<unsigned>(limit)); }

    void sow(int least, int most) {
        stage().count_work(static_cast<std::size_t>(most));
        for (int count = least + below(most - least + 1); count > 0; --count)
            cells_[random_() % cells_.size()] = sown;
    }

    void sow(std::string_view pattern) {
        const int x = below(size_.width);
        const int y = below(size_.height);
        const int turns = below(4);
        int down = 0;
        for (const auto row : split(pattern, ' ')) {
            for (int across = 0; across < std::ssize(row); ++across) {
                std::pair offset(across, -down);
                for (int turn = 0; turn < turns; ++turn)
                    offset = {-offset.second, offset.first};
                if (row[static_cast<std::size_t>(across)] == '#')
                    cell(x + offset.first, y + offset.second) = sown;
            }
            ++down;
        }
    }

    void advance_content(Duration time) override {
        if (fit_buffer()) {
            size_ = buffer().size();
            cells_.assign(size_.area(), dead);
            previous_ = cells_;
        }
        const std::int64_t generations = beat_.take(time);
        if (cells_.empty() || (generations == 0 && unsown_.empty()))
            return;
        for (const auto& each : unsown_)
            each();
        unsown_.clear();
        stage().count_rounds(generations,
                             cells_.size() + 8 * static_cast<std::size_t>(size_.height));
        for (std::int64_t i = 0; i < generations; ++i)
            generate();
        repaint();
    }

    void generate() {
        previous_.swap(cells_);
        const auto width = static_cast<std::size_t>(size_.width);
        int growth = 0;
        int population = 0;
        for (int y = 0; y < size_.height; ++y) {
            const std::array rows{&previous_[index(0, y - 1)], &previous_[index(0, y)],
                                  &previous_[index(0, y + 1)]};
            const auto alive_in = [&](std::size_t x) {
                return (rows[0][x] != dead) + (rows[1][x] != dead) + (rows[2][x] != dead);
            };
            std::uint8_t* next = &cell(0, y);
            for (std::size_t x = 0; x < width; ++x) {
                const std::uint8_t age = rows[1][x];
                const int around = alive_in(x > 0 ? x - 1 : width - 1) + alive_in(x) +
                                   alive_in(x + 1 < width ? x + 1 : 0) - (age != dead);
                const bool lives = around == 3 || (around == 2 && age != dead);
                next[x] = lives
                              ? static_cast<std::uint8_t>(std::clamp<int>(age + 1, newborn, oldest))
                              : dead;
                growth += lives - (age != dead);
                population += lives;
            }
        }
        dullness_ = growth == 0 ? dullness_ + 1 : std::max(dullness_ - 2, 0);
        if (dullness_ > max_dullness_ ||
            (dullness_ > least_dullness_ && population < least_population_)) {
            const int count = static_cast<int>(cells_.size());
            sow(count / 20, count / 6);
            dullness_ = 0;
        }
    }

    std::optional<Duration> next_content_change() const override { return beat_.next(); }

    void prepare() override {
        stage().count_work(cells_.size() / 4);
        Hsb bright = look().colour.hsb;
        bright.brightness = 1;
        shade(gradients_, shades_, oldest - newborn + 1,
              Colour(bright.pixel(look().colour.pixel.a)));
        std::ranges::transform(cells_, buffer().pixels().begin(), [&](std::uint8_t age) {
            return age == dead   ? backdrop()
                   : age == sown ? Pixel{200, 220, 255, 255}
                                 : shades_[age - newborn];
        });
    }

    std::mt19937 random_;
    IntervalTimer beat_{777ms};
    int max_dullness_ = 23;
    int least_dullness_ = 10;
    int least_population_ = 9;
    int dullness_ = 0;
    Size size_;
    std::vector<std::uint8_t> cells_;
    std::vector<std::uint8_t> previous_;
    std::vector<std::function<void()>> unsown_; ///< They wait until the size is known.
    Gradients gradients_;
    std::vector<Pixel> shades_;
};

} // namespace

std::unique_ptr<View> make_life(Stage& stage) {
    return std::make_unique<Life>(stage);
}

} // namespace lp55::pixels

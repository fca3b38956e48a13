// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/views.hpp"

#include <algorithm>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;

/// A fire: embers along the bottom, heat that spreads from them, and sparks that rise. Left and
/// right meet, as on a cylinder.
class Torch final : public BufferedView {
public:
    explicit Torch(Stage& its_stage) : BufferedView(its_stage), random_(its_stage.new_random()) {
        own_look().colour = Colour({180, 145, 0, 255});
        beat_.start(its_stage.now);
    }

private:
    enum class Role : std::uint8_t { passive, spark, receiver };

    void describe(Properties& properties) override {
        View::describe(properties);
        gradients_.describe(properties);
        for (const auto& [name, value] : {std::pair{"flame_min", &flame_min_},
                                          {"flame_max", &flame_max_},
                                          {"flame_height", &flame_height_},
                                          {"spark_probability", &spark_probability_},
                                          {"spark_min", &spark_min_},
                                          {"spark_max", &spark_max_},
                                          {"spark_tfr", &spark_transfer_},
                                          {"spark_cap", &spark_capacity_},
                                          {"up_rad", &upward_radiation_},
                                          {"side_rad", &sideways_radiation_},
                                          {"heat_cap", &heat_capacity_},
                                          {"hotspark_min", &hot_spark_min_}})
            properties.add_whole(name, *value, 0, 255);
        properties.add("hotsparkcolor", [this](const Node& node) { hot_spark_ = node.colour(); });
        properties.add("hotsparkinc",
                       [this](const Node& node) { hot_spark_increase_ = node.colour(); });
        properties.add("cycletime",
                       [this](const Node& node) { beat_.interval = stage().read_interval(node); });
    }

    static std::uint8_t saturated(int energy) {
        return static_cast<std::uint8_t>(std::clamp(energy, 0, 255));
    }

    std::uint8_t between(int least, int most) {
        return saturated(least + static_cast<int>(random_() % static_cast<unsigned>(
                                                                  std::max(most - least, 0) + 1)));
    }

    void advance_content(Duration time) override {
        if (fit_buffer()) {
            energies_.assign(buffer().size().area(), 0);
            previous_ = energies_;
            roles_.assign(energies_.size(), Role::passive);
        }
        std::int64_t cycles = beat_.take(time);
        stage().count_rounds(cycles, energies_.size());
        for (; cycles > 0 && !energies_.empty(); --cycles) {
            burn();
            repaint();
        }
    }

    void burn() {
        const auto width = static_cast<std::size_t>(buffer().size().width);
        const std::size_t embers =
            std::min(width * static_cast<std::size_t>(flame_height_), energies_.size());
        for (std::size_t i = 0; i < embers; ++i)
            energies_[i] = between(flame_min_, flame_max_);
        for (std::size_t i = embers; i < std::min(embers + width, energies_.size()); ++i)
            if (roles_[i] != Role::spark && between(0, 100) < spark_probability_) {
                energies_[i] = between(spark_min_, spark_max_);
                roles_[i] = Role::spark;
            }
        previous_ = energies_;
        for (std::size_t row = embers; row < energies_.size(); row += width)
            for (std::size_t x = 0; x < width; ++x)
                energies_[row + x] = saturated(next_energy(row, x, width));
    }

    int next_energy(std::size_t row, std::size_t x, std::size_t width) {
        const std::size_t here = row + x;
        const int own = previous_[here];
        const int below = row > 0 ? previous_[here - width] : 0;
        if (roles_[here] == Role::spark) {
            if (here + width < roles_.size())
                roles_[here + width] = Role::receiver;
            else if (own <= spark_transfer_)
                roles_[here] = Role::passive;
            return own - spark_transfer_;
        }
        if (roles_[here] == Role::receiver && below >= spark_transfer_)
            return own + spark_transfer_;
        if (roles_[here] == Role::receiver) {
            roles_[here - width] = Role::passive;
            roles_[here] = Role::spark;
            return saturated(own + below) * spark_capacity_ / 256;
        }
        const int beside =
            previous_[row + (x > 0 ? x : width) - 1] + previous_[row + (x + 1 < width ? x + 1 : 0)];
        return own * heat_capacity_ / 256 + beside * sideways_radiation_ / 512 +
               below * upward_radiation_ / 256;
    }

    std::optional<Duration> next_content_change() const override { return beat_.next(); }

    void prepare() override {
        stage().count_work(energies_.size() / 4);
        shade(gradients_, shades_, 256, look().colour);
        std::ranges::reverse(shades_);
        for (int energy = hot_spark_min_; energy < 256; ++energy) {
            const auto hotter = [&](std::uint8_t Pixel::*channel) {
                return saturated(hot_spark_.*channel + hot_spark_increase_.*channel *
                                                           (energy - hot_spark_min_) /
                                                           std::max(255 - hot_spark_min_, 1));
            };
            shades_[static_cast<std::size_t>(energy)] = {hotter(&Pixel::r), hotter(&Pixel::g),
                                                         hotter(&Pixel::b), 255};
        }
        shades_[0] = {};
        std::ranges::transform(energies_, buffer().pixels().begin(),
                               [&](std::uint8_t energy) { return shades_[energy]; });
    }

    std::mt19937 random_;
    IntervalTimer beat_{25ms};
    int flame_min_ = 100;
    int flame_max_ = 220;
    int flame_height_ = 1;
    int spark_probability_ = 2;
    int spark_min_ = 200;
    int spark_max_ = 255;
    int spark_transfer_ = 40;
    int spark_capacity_ = 200;
    int upward_radiation_ = 40;
    int sideways_radiation_ = 35;
    int heat_capacity_ = 0;
    int hot_spark_min_ = 250;
    Pixel hot_spark_{170, 170, 250, 255};
    Pixel hot_spark_increase_{0, 0, 5, 255};
    std::vector<std::uint8_t> energies_;
    std::vector<std::uint8_t> previous_;
    std::vector<Role> roles_;
    Gradients gradients_;
    std::vector<Pixel> shades_; ///< By energy.
};

} // namespace

std::unique_ptr<View> make_torch(Stage& stage) {
    return std::make_unique<Torch>(stage);
}

} // namespace lp55::pixels

// SPDX-License-Identifier: GPL-2.0-only
#include "base/problem.hpp"
#include "base/source.hpp"
#include "pixels/scenes/font.hpp"
#include "pixels/scenes/views.hpp"

#include <algorithm>

namespace lp55::pixels {
namespace {

/// The font has no character of four bytes.
char32_t code_of(std::string_view character) {
    const auto byte = [&](std::size_t i) {
        return char32_t{static_cast<unsigned char>(character[i])};
    };
    return character.size() == 1   ? byte(0)
           : character.size() == 2 ? (byte(0) & 0x1f) << 6 | (byte(1) & 0x3f)
           : character.size() == 3
               ? (byte(0) & 0x0f) << 12 | (byte(1) & 0x3f) << 6 | (byte(2) & 0x3f)
               : 0xfffd;
}

class Text final : public View {
public:
    using View::View;

    void draw_content(int x, int y, Row out) override {
        fill_row(out, backdrop());
        if (y < 0 || y >= std::min(font_height, look().content.height))
            return;
        const int end = std::min({x + static_cast<int>(out.size()),
                                  static_cast<int>(columns_.size()), look().content.width});
        for (int column = std::max(x, 0); column < end; ++column)
            if (const auto index = static_cast<std::size_t>(column);
                (columns_[index] >> y & 1) != 0)
                out[static_cast<std::size_t>(column - x)] = shades_[index];
    }

private:
    void describe(Properties& properties) override {
        View::describe(properties);
        gradients_.describe(properties);
        const auto add = [&](const char* name, const std::function<void(const Node&)>& read) {
            properties.add(
                name,
                [this, read](const Node& node) {
                    read(node);
                    is_typeset_ = false;
                    forget_content_size();
                },
                Phase::late);
        };
        add("text", [this](const Node& node) {
            constexpr std::size_t max_text_length = 4000;
            if (count_characters(node.text()) > max_text_length)
                node.fail({Diag::limit_exceeded,
                           "the text is too long (the maximum is 4000 characters)"});
            text_ = node.text();
        });
        add("spacing", [this](const Node& node) { spacing_ = node.whole(0, 32); });
        add("stretch", [this](const Node& node) { stretch_ = node.whole(0, 8); });
        add("bolden", [this](const Node& node) { bolden_ = node.whole(0, 8); });
        add("collapsed", [this](const Node& node) { is_collapsed_ = node.flag(); });
        properties.add("clear", [this](const Node& node) {
            text_ = node.flag() ? "" : text_;
            is_typeset_ = false;
        });
        properties.add("font", [this](const Node& node) {
            if (node.text() != "5x7" && !stage().has_warned_enough())
                stage().warn(node.location(),
                             {Diag::unknown_font, "unsupported font; 5x7 is used instead"});
        });
    }

    std::optional<Size> natural_size(Size /*room*/) override {
        if (!std::exchange(is_typeset_, true))
            typeset();
        return Size{static_cast<int>(columns_.size()), font_height};
    }

    bool has_fixed_content() const override { return true; }

    void typeset() {
        columns_.clear();
        for (std::string_view rest = is_collapsed_ ? "" : std::string_view(text_); !rest.empty();) {
            const auto character = first_character(rest);
            rest.remove_prefix(character.size());
            const auto bitmap = glyph(code_of(character));
            const auto bolden = static_cast<std::size_t>(bolden_);
            // Bold type is overlaid with shifted copies of itself, and is then stretched.
            for (std::size_t x = 0; x < bitmap.size() + bolden; ++x) {
                std::uint8_t column = 0;
                for (std::size_t i = x - std::min(x, bolden); i <= x && i < bitmap.size(); ++i)
                    column |= bitmap[i];
                columns_.insert(columns_.end(), static_cast<std::size_t>(stretch_) + 1, column);
            }
            columns_.insert(columns_.end(), static_cast<std::size_t>(spacing_), 0);
        }
        holding_.resize(columns_.size() * (1 + sizeof(Pixel)));
    }

    void prepare() override { shade(gradients_, shades_, columns_.size(), look().colour); }

    std::string text_;
    int spacing_ = 2;
    int stretch_ = 0;
    int bolden_ = 0;
    bool is_collapsed_ = false;
    bool is_typeset_ = false;
    Gradients gradients_;
    std::vector<std::uint8_t> columns_;
    std::vector<Pixel> shades_; ///< One for each column.
    MemoryReservation holding_{stage()};
};

} // namespace

std::unique_ptr<View> make_text(Stage& stage) {
    return std::make_unique<Text>(stage);
}

} // namespace lp55::pixels

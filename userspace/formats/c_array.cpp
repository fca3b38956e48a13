// SPDX-License-Identifier: GPL-2.0-only
// The C that we write. embedded.cpp reads it, like anyone else's.
#include "base/strings.hpp"
#include "formats/each_format.hpp"

#include <fmt/format.h>

namespace lp55::format {
namespace {

constexpr unsigned no_start = 0xffff;

/// A C name made from a file's, which may be anything.
std::string identifier_for(std::string_view path) {
    path.remove_prefix(path.rfind('/') + 1);
    std::string name = "lp55_";
    for (const char c : lower_case(path.substr(0, path.find('.'))))
        if (is_digit(c) || (c >= 'a' && c <= 'z'))
            name += c;
    return name.ends_with('_') || name.starts_with("lp55_starts") ? "lp55_program" : name;
}

} // namespace

const Chip* chip_in_header(const Source& source) {
    const auto text = simplified(source.text().substr(0, 200));
    for (const Chip* chip : known_chips())
        if (text.starts_with(fmt::format("/* a program for the {}. */", chip->name)))
            return chip;
    return nullptr;
}

std::string write_c_array(const Assembly& file) {
    const Image& image = file.image;
    const auto name = identifier_for(image.name);
    std::string text = fmt::format("/* A program for the {}. */\n#include <stdint.h>\n\n"
                                   "/* From address 0. Send the high byte of each word first. */\n"
                                   "static const uint16_t {}[{}] = {{",
                                   image.chip->title, name, image.words.size());
    for (std::size_t i = 0; i < image.words.size(); ++i)
        text += fmt::format("{}0x{:04x},", i % 8 == 0 ? "\n\t" : " ", image.words[i]);
    text += "\n};\n";
    if (image.engines().empty())
        return text;

    std::vector<std::string> starts;
    for (const auto start : image.starts)
        starts.push_back(fmt::format("0x{:02x}", start ? start->index() : no_start));
    return text + fmt::format("\n/* For engines 1 to 3. One that is not used has 0x{:x}. */\n"
                              "static const uint16_t {}_starts[3] = {{{}}};\n",
                              no_start, name, join(starts, ", "));
}

} // namespace lp55::format

// SPDX-License-Identifier: GPL-2.0-only
#include "program/image.hpp"

#include "base/diagnostic.hpp"
#include "base/strings.hpp"
#include "program/flow.hpp"

#include <fmt/format.h>

namespace lp55 {

Origin Image::origin(Address address) const {
    return address.index() < origins.size() ? origins[address.index()] : Origin();
}

Location Image::location(Address address) const {
    const Origin made_from = origin(address);
    return made_from.source ? locate(*made_from.source, made_from.text) : whole_file(name);
}

std::vector<Engine> Image::engines() const {
    std::vector<Engine> started;
    for (const Engine engine : all_engines)
        if (starts[engine])
            started.push_back(engine);
    return started;
}

bool Image::is_parked(Engine engine) const {
    const Op first = instruction_at(starts[engine].value()).op;
    return first == Op::end || first == Op::rst;
}

Image without_padding(Image image) {
    const Chip& chip = *image.chip;
    std::size_t size = image.words.size();
    while (size > 0 && image.words[size - 1] == 0)
        --size;
    for (const Engine engine : image.engines()) {
        const Flow flow = follow(image, image.starts[engine].value());
        for (const auto& addresses : {flow.code, flow.rows})
            if (const auto beyond = addresses.lower_bound(Address(chip.memory_words));
                beyond != addresses.begin())
                size = std::max(size, std::prev(beyond)->index() + 1);
    }
    if (size > chip.memory_words)
        throw SourceError(
            whole_file(image.name),
            {Diag::program_too_long, fmt::format("the image needs {} words, but the {} has {}",
                                                 size, chip.title, chip.memory_words)});
    image.words.resize(size);
    return image;
}

std::optional<Engine> segment_engine(std::string_view name, const Starts& taken) {
    for (const Engine engine : all_engines)
        if (!taken[engine] && lower_case(name) == fmt::format("program{}", engine.number()))
            return engine;
    for (const Engine engine : all_engines)
        if (!taken[engine])
            return engine;
    return std::nullopt;
}

Starts parse_starts(std::string_view text, const Chip& chip) {
    const auto fields = split(text, ',');
    Starts starts;
    for (std::size_t i = 0; i < fields.size(); ++i) {
        const auto field = trim(fields[i]);
        if (i < Engine::count && (field.empty() || field == "-"))
            continue;
        const auto address = parse_unsigned(field, 0);
        if (i >= Engine::count || !address || *address >= chip.memory_words)
            throw UsageError({Diag::invalid_start,
                              fmt::format("invalid start addresses '{1}'; expected up to three "
                                          "word addresses below {0}, such as 6,0x11,0x1c",
                                          chip.memory_words, text)});
        starts[Engine::from_index(i)] = Address(*address);
    }
    if (starts == Starts{})
        throw UsageError({Diag::invalid_start, "no engine has a start address"});
    return starts;
}

} // namespace lp55

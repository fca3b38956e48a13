// SPDX-License-Identifier: GPL-2.0-only
// Each format's reader, telling them apart, and the writers.
#include "tests/fuzz/fields.hpp"
#include "tests/fuzz/programs.hpp"
#include "tests/fuzz/target.hpp"

namespace lp55::fuzz {
namespace {

Seeds examples_as(std::string_view format, Seeds own = {}) {
    for (const auto& source : with_examples(".src"))
        own.push_back(find_format(format).write(read_program(Source("example", source))));
    return own;
}

const Target hex_target{"hex",
                        [](std::string_view in) { fuzz_program_file(in, &find_format("hex")); },
                        [] { return examples_as("hex", {"9d80 40ff ; on\n@ 01 program2\n"}); }};

const Target sysfs_target{
    "sysfs", [](std::string_view in) { fuzz_program_file(in, &find_format("sysfs")); },
    [] { return examples_as("sysfs", {"engine1 9d8040ff # on\nengine3 9fa240090000\n"}); }};

const Target c_array_target{
    "c_array", [](std::string_view in) { fuzz_program_file(in, &find_format("c")); },
    [] {
        return examples_as(
            "c",
            {"u8 p[] = {0x9d, 0b1, /* 7, */ 0100, 200u};", "[0x40ff]", "9d80_40ff, 'c000'",
             "#define V 2\n#if V > 1 && !defined(X)\nu16 p[] = {6, 0x9f80};\n#elif 0\n#endif",
             "u16 p[] = {6, 0x9f80, 0xc000};\nT t = {p, {1, 2}};",
             "def f():\n  p = {'a': b'\\x9d\\x01@\\xff', 'b': bytes([0x9d, 2] + x)}",
             "const P: &[u8] = &[0x9d_u8, 1, 64, 9];", "#!/bin/sh\necho 9d80 40ff >engine1_load"});
    }};

const Target listing_target{
    "listing", [](std::string_view in) { fuzz_program_file(in, &find_format("lst")); },
    [] {
        return examples_as("lst", {"> 1 00 .ENGINE1(B)\n> 2 00 4021 set_pwm 33\n",
                                   " * 002 .segment a\n * 00 C000 end\n"});
    }};

void fuzz_binary(std::string_view input) {
    fuzz_program_file(input, &find_format("bin"));
    fuzz_program_file(input, &find_format("bits"));
}

const Target binary_target{"binary", fuzz_binary,
                           [] { return examples_as("bin", {"0100000011111111\n"}); }};

Seeds examples_in_every_format() {
    Seeds seeds{"set D1 to on\n"};
    for (const Format& format : formats())
        seeds.push_back(examples_as(format.name).front());
    return seeds;
}

const Target any_format_target{"any_format",
                               [](std::string_view in) { fuzz_program_file(in, nullptr); },
                               examples_in_every_format};

/// The input is a chip, a format, three starts, and the words.
void fuzz_writers(std::string_view input) {
    Fields fields(input);
    ProgramFile file;
    Image& image = file.image;
    image.chip = known_chips()[fields.take<std::uint8_t>() % known_chips().size()];
    const Format& format = formats()[fields.take<std::uint8_t>() % formats().size()];
    const auto starts = fields.take<std::array<std::uint8_t, Engine::count>>();
    do
        image.words.push_back(fields.take<Word>());
    while (!fields.empty() && image.words.size() < image.chip->memory_words);

    for (const Engine engine : all_engines)
        if (image.chip->is_basic())
            image.starts[engine] = image.chip->stock_start(engine);
        else if (starts[engine.index()] < image.words.size())
            image.starts[engine] = Address(starts[engine.index()]);
    check_round_trip(file, format);
}

Seeds writers_seeds() {
    Seeds seeds;
    for (char number = 0; number < 14; ++number)
        seeds.push_back(std::string{number, number, 1, 4, 99} +
                        packed(std::to_array<Word>({3, 0x9f80, 0x04ff, 0xa001, 0x8810, 0xc000})));
    return seeds;
}

const Target writers_target{"writers", fuzz_writers, writers_seeds};

} // namespace
} // namespace lp55::fuzz

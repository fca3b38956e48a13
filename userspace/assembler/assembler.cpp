// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/assembler.hpp"

#include "assembler/operands.hpp"
#include "assembler/statement.hpp"
#include "assembler/timing.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "base/suggestion.hpp"
#include "program/flow.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <utility>

namespace lp55 {
namespace {

using namespace assembler;

/// More than any chip has words, so the file is not what it was taken for.
constexpr std::size_t max_mistakes = 300;

struct Section {
    std::string_view name;
    Engine engine;
    const Chip* chip;
};

constexpr auto sections = std::to_array<Section>({
    {".engine1", engine1, &lp5562},
    {".engine2", engine2, &lp5562},
    {".engine3", engine3, &lp5562},
    {".red", engine1, &lp5521},
    {".green", engine2, &lp5521},
    {".blue", engine3, &lp5521},
});

const Section* find_section(std::string_view word) {
    const auto* found = std::ranges::find(sections, lower_case(word), &Section::name);
    return found != sections.end() ? found : nullptr;
}

const Chip& chip_of_dialect(const Source& source) {
    const Chip* chip = &lp5523;
    for (std::size_t number = 1; number <= source.line_count(); ++number) {
        auto statement = parse_statement(source.line(number));
        if (const Section* section = find_section(statement.word))
            return *section->chip;
        const Mnemonic* mnemonic = find_mnemonic(statement.word);
        if (mnemonic != nullptr && mnemonic->spelling_of == &lp5569 &&
            !statement.operands.accept("="))
            chip = &lp5569;
    }
    return *chip;
}

class Assembler {
public:
    Assembler(const SharedSource& source, const Chip& chip, const Board& board)
        : source_(source), chip_(chip), board_(board),
          symbols_(time_unit(chip.instruction_set()).count()) {
        image().name = source->name();
        image().chip = &chip;
    }

    Assembly assemble() {
        for (std::size_t number = 1; number <= source_->line_count(); ++number)
            collecting_errors([&] { lay_out(parse_statement(source_->line(number))); });
        collecting_errors([&] { close_segment(); });
        for (const auto name : constants_)
            collecting_errors([&] { symbols_.value_of(name); });
        for (auto& pending : pending_)
            collecting_errors([&] { fill_in(pending); });

        std::ranges::stable_sort(diagnostics_, {},
                                 [](const Diagnostic& each) { return each.location.line; });
        if (has_errors(diagnostics_))
            throw SourceError(std::move(diagnostics_));
        if (image().words.empty())
            throw SourceError(whole_file(source_->name()),
                              {Diag::empty_program, "the file contains no program"});
        // A program that needs an LED row is no image, so like a sysfs string it gets no start.
        if (image().engines().empty() && !follow(image(), Address()).inherits_table)
            image().starts[engine1] = Address();
        result_.warnings = std::move(diagnostics_);
        return std::move(result_);
    }

private:
    /// A word that has its place, and gets its value once all labels are known.
    struct Pending {
        const Mnemonic* mnemonic; ///< Null for dw.
        Scanner operands;
        Address address;
        Address segment_start;
    };

    Image& image() { return result_.image; }

    void collecting_errors(const std::function<void()>& step) {
        try {
            step();
        } catch (const StatementError& mistake) {
            ++mistakes_;
            // A wrong constant would otherwise be reported at each use.
            if (reported_.insert(mistake.where.data()).second)
                diagnostics_.push_back(
                    {Severity::error, locate(*source_, mistake.where), mistake.problem});
        }
        if (mistakes_ == max_mistakes) {
            diagnostics_.push_back({Severity::error,
                                    whole_file(source_->name()),
                                    {Diag::too_many_errors, "too many errors; giving up"}});
            throw SourceError(std::move(diagnostics_));
        }
    }

    void lay_out(Statement statement) {
        for (const auto label : statement.labels) {
            collecting_errors([&] { symbols_.define_label(label, next_.index()); });
            result_.labels.push_back({std::string(label), next_});
        }
        Scanner& operands = statement.operands;
        const auto word = lower_case(statement.word);
        if (word.empty()) {
            if (!operands.at_end())
                operands.expected("a label or an instruction");
        } else if (operands.accept("=")) {
            define_constant(statement.word, operands);
        } else if (word == ".equ") {
            const auto name = operands.take_word();
            operands.expect(",", "a name, a comma and a value");
            define_constant(name, operands);
        } else if (word == ".segment") {
            begin_segment(statement);
        } else if (const Section* section = find_section(word)) {
            begin_section(*section, statement);
        } else if (word == "dw") {
            const auto values = split(operands.rest(), ',');
            for (const auto& value : values)
                pending_.push_back({nullptr, Scanner(value), reserve(statement), segment_start_});
        } else if (word == "ds") {
            const int most = static_cast<int>(chip_.memory_words);
            for (int count = read_integer(operands, symbols_, "the number of words", 0, most);
                 count > 0; --count)
                reserve(statement);
            expect_end(operands);
        } else {
            // It gets its word even if it is wrong, so that later labels stay right.
            const Address address = reserve(statement);
            pending_.push_back({&mnemonic_of(statement.word), operands, address, segment_start_});
        }
    }

    static void expect_end(Scanner& operands) {
        if (!operands.at_end())
            operands.expected("the end of the line");
    }

    void define_constant(std::string_view name, Scanner& operands) {
        symbols_.define_constant(name, operands.rest());
        constants_.push_back(name);
    }

    const Mnemonic& mnemonic_of(std::string_view word) const {
        const Mnemonic* mnemonic = find_mnemonic(word);
        if (mnemonic == nullptr)
            throw StatementError(
                word, {Diag::unknown_instruction,
                       fmt::format("unknown {} '{}'",
                                   word.starts_with('.') ? "directive" : "instruction", word),
                       did_you_mean(word, mnemonic_names())});
        constexpr std::array basic{Op::rst,    Op::ramp, Op::wait,   Op::set_pwm,
                                   Op::branch, Op::end,  Op::trigger};
        if (chip_.is_basic() &&
            (std::ranges::count(basic, mnemonic->op) == 0 || mnemonic->spelling_of == &lp5569))
            throw StatementError(
                word, {Diag::not_on_this_chip,
                       fmt::format("the {} has no instruction '{}'", chip_.title, word)});
        return *mnemonic;
    }

    void begin_segment(Statement& statement) {
        if (chip_.is_basic())
            throw StatementError(
                statement.word,
                {Diag::wrong_dialect,
                 fmt::format("the {} does not support segments; use sections such as .ENGINE1",
                             chip_.title)});
        const auto name = statement.operands.take_word();
        if (std::ranges::count(result_.segments, name, &NamedAddress::name) > 0)
            throw StatementError(name,
                                 {Diag::redefinition, fmt::format("duplicate segment '{}'", name)});
        const auto engine = segment_engine(name, image().starts);
        if (!engine)
            throw StatementError(statement.text,
                                 {Diag::too_many_segments,
                                  "too many segments (the maximum is 3, one for each engine)"});
        start_engine(*engine,
                     name.empty() ? fmt::format("program{}", engine->number()) : std::string(name));
        open_segment_ = statement.text;
        expect_end(statement.operands);
    }

    /// A last segment with nothing in it would start its engine outside the image.
    void close_segment() {
        if (!open_segment_.empty() && next_ == segment_start_)
            reserve({.labels = {}, .word = open_segment_, .text = open_segment_});
    }

    void begin_section(const Section& section, Statement& statement) {
        // The LP5562's engines have no colours of their own.
        if (!chip_.is_basic() || (section.chip == &lp5521 && &chip_ != &lp5521))
            throw StatementError(statement.word,
                                 {Diag::wrong_dialect,
                                  fmt::format("this section is for the {}, but the chip is the {}",
                                              section.chip->title, chip_.title)});
        if (image().starts[section.engine])
            throw StatementError(statement.word,
                                 {Diag::redefinition, fmt::format("engine {} already has a section",
                                                                  section.engine.number())});
        next_ = chip_.stock_start(section.engine);
        overflowed_ = false;
        start_engine(section.engine, std::string(statement.word.substr(1)));
        // TI's examples note the engine's colour, as in ".ENGINE1(B)".
        if (statement.operands.accept("(")) {
            statement.operands.take_word();
            statement.operands.expect(")", "')'");
        }
        expect_end(statement.operands);
    }

    void start_engine(Engine engine, std::string name) {
        segment_start_ = next_;
        image().starts[engine] = next_;
        result_.segments.push_back({std::move(name), next_});
    }

    Address reserve(const Statement& statement) {
        if (chip_.is_basic() && image().engines().empty())
            start_engine(engine1, "ENGINE1");
        const bool basic = chip_.is_basic();
        const Address end = basic ? segment_start_ + chip_.slot_words : Address(chip_.memory_words);
        if (next_ >= end && !std::exchange(overflowed_, true))
            collecting_errors([&] {
                throw StatementError(
                    statement.word, {Diag::program_too_long,
                                     fmt::format("the program is too long: {} {} has only {} words",
                                                 basic ? "an engine of the" : "the", chip_.title,
                                                 basic ? chip_.slot_words : chip_.memory_words)});
            });
        if (next_.index() == max_file_words)
            throw SourceError(std::move(diagnostics_));

        const std::size_t size = std::max(image().words.size(), next_.index() + 1);
        image().words.resize(size);
        image().origins.resize(size);
        image().origins[next_.index()] = {source_, statement.text};
        return std::exchange(next_, next_ + 1);
    }

    void fill_in(Pending& pending) {
        Word& word = image().words[pending.address.index()];
        // Elsewhere, a misspelled label must not turn into an LED.
        const bool takes_leds = pending.mnemonic == nullptr || pending.mnemonic->op == Op::mux_sel;
        symbols_.use_led_names_of(takes_leds ? &board_ : nullptr);
        const auto warn = [&](std::string_view where, const Problem& problem) {
            diagnostics_.push_back({Severity::warning, locate(*source_, where), problem});
        };
        const Context context{chip_, symbols_, pending.address, pending.segment_start, warn};
        word = pending.mnemonic == nullptr
                   ? read_data_word(pending.operands, context)
                   : encode(read_instruction(*pending.mnemonic, pending.operands, context),
                            chip_.instruction_set());
        expect_end(pending.operands);
    }

    SharedSource source_;
    const Chip& chip_;
    const Board& board_;
    Symbols symbols_;
    Assembly result_;
    Diagnostics diagnostics_;
    std::set<const char*> reported_;
    std::size_t mistakes_ = 0;
    std::vector<std::string_view> constants_;
    std::vector<Pending> pending_;
    Address next_;
    Address segment_start_;
    std::string_view open_segment_;
    bool overflowed_ = false;
};

} // namespace

Assembly assemble(const SharedSource& source, const Chip* chip, const Board* board) {
    const Board no_names;
    return Assembler(source, chip != nullptr ? *chip : chip_of_dialect(*source),
                     board != nullptr ? *board : no_names)
        .assemble();
}

} // namespace lp55

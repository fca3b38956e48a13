// SPDX-License-Identifier: GPL-2.0-only
// The listings of both of TI's tools, also as they look when pasted into a forum or a comment.
#include "assembler/mnemonics.hpp"
#include "base/strings.hpp"
#include "formats/each_format.hpp"
#include "program/comments.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::format {
namespace {

/// The columns of one line. Any of them may be empty.
struct ListingLine {
    std::string_view margin; ///< The marks of a comment or a quotation.
    std::string_view number;
    std::string_view address;
    std::string_view word;
    std::string_view source; ///< Without its comment.

    explicit ListingLine(std::string_view line) {
        margin = line.substr(0, line.find_first_not_of(" \t*/#;>|`"));
        source = line.substr(margin.size());
        source = trim(before_comment(source.substr(0, source.find("*/"))));

        auto ahead = source;
        const auto first = take_token(ahead);
        const bool lacks_number = is_hex(first, 2) && is_hex(take_token(ahead), 4);
        if (!lacks_number) {
            if (first.size() > 6 || !parse_unsigned(first))
                return;
            number = take_token(source);
        }
        ahead = source;
        // A name such as "fa" looks like an address.
        if (is_hex(take_token(ahead), 2) && !trim(ahead).starts_with('=') &&
            !trim(ahead).starts_with(':')) {
            address = take_token(source);
            if (is_hex(take_token(ahead), 4))
                word = take_token(source);
        }
        source = trim(source);
    }

    static bool is_hex(std::string_view token, std::size_t digits) {
        return token.size() == digits && parse_unsigned(token, 16).has_value();
    }

    /// The source after any labels.
    std::string_view statement() const { return trim(source.substr(source.rfind(':') + 1)); }

    std::string keyword() const {
        auto rest = statement();
        const auto token = take_token(rest);
        return lower_case(token.substr(0, token.find_first_of("(,")));
    }

    bool has_instruction() const {
        auto rest = statement();
        if (rest.starts_with('.') ||
            rest.substr(0, rest.find(',')).find('=') != std::string_view::npos)
            return false;
        // Damaged columns may stand before it.
        for (int skipped = 0; skipped < 3; ++skipped)
            if (const auto token = take_token(rest);
                assembler::find_mnemonic(token) != nullptr || lower_case(token) == "dw")
                return true;
        return false;
    }
};

class ListingReader {
public:
    explicit ListingReader(const SharedSource& source) : source_(source) {
        image_.name = source->name();
    }

    Image read() {
        for (std::size_t number = 1; number <= source_->line_count(); ++number) {
            const ListingLine line(source_->line(number));
            if (!line.word.empty())
                read_word(line);
            else if (!line.number.empty())
                read_wordless(line);
            else
                read_trailer(line.source);
        }
        // The trailer may be missing, or cut short.
        for (const auto& [name, address] :
             trailer_.size() >= segments_.size() ? trailer_ : segments_)
            start_segment(name, address.value_or(next_));
        return std::move(image_);
    }

private:
    struct Segment {
        std::string_view name;
        std::optional<std::size_t> address; ///< Empty until its first word comes.
    };

    [[noreturn]] void fail(std::string_view where, const Problem& problem) const {
        throw SourceError(locate(*source_, where), problem);
    }

    void read_word(const ListingLine& line) {
        const std::size_t at = parse_unsigned(line.address, 16).value();
        const auto word = static_cast<Word>(parse_unsigned(line.word, 16).value());
        if (at > next_ && !may_skip_)
            fail(line.address, {Diag::incomplete_listing,
                                fmt::format("the listing has no line for address {:02X}", next_),
                                "look for a line that was lost or wrapped"});
        if (image_.origin(Address(at)).source && image_.words[at] != word)
            fail(line.address,
                 {Diag::redefinition, "an earlier line has a different word at this address",
                  "keep only one listing in each file"});
        image_.words.resize(std::max(image_.words.size(), at + 1));
        image_.origins.resize(image_.words.size());
        image_.words[at] = word;
        image_.origins[at] = {source_, line.word};
        if (!segments_.empty() && !segments_.back().address)
            segments_.back().address = at;
        next_ = at + 1;
        may_skip_ = line.keyword() == "ds";
    }

    void read_wordless(const ListingLine& line) {
        const auto keyword = line.keyword();
        if (keyword == ".segment") {
            if (!segments_.empty() && !segments_.back().address)
                segments_.back().address = next_;
            auto name = line.statement().substr(keyword.size());
            segments_.push_back({take_token(name), std::nullopt});
        } else if (keyword.starts_with(".engine")) {
            begin_section(lp5562, keyword.back() - '1');
        } else if (keyword == ".red" || keyword == ".green" || keyword == ".blue") {
            begin_section(lp5521, keyword == ".red" ? 0 : keyword == ".green" ? 1 : 2);
        } else if (keyword == "ds") {
            may_skip_ = true;
        } else if (line.has_instruction() ||
                   (!line.address.empty() && !keyword.empty() && keyword[0] != '.' &&
                    line.source.find('=') == std::string_view::npos)) {
            fail(line.source,
                 {Diag::incomplete_listing, "expected a two-digit hex address and a four-digit hex "
                                            "word before the source text"});
        }
    }

    void begin_section(const Chip& chip, int index) {
        image_.chip = &chip;
        next_ =
            chip.stock_start(Engine::from_index(static_cast<std::size_t>(std::clamp(index, 0, 2))))
                .index();
    }

    void read_trailer(std::string_view line) {
        auto rest = line;
        if (line.starts_with("====") || line.ends_with(':')) {
            lists_segments_ = lower_case(line) == "segments:";
        } else if (lower_case(take_token(rest)) == "errors:" && trim(rest) != "0") {
            fail(line, {Diag::failed_listing, "this listing comes from an assembly that failed"});
        } else if (const auto fields = split(line, '='); lists_segments_ && fields.size() > 1) {
            const auto address = parse_unsigned(trim(fields.back()), 16);
            if (fields.size() != 2 || !address || *address > 0xff)
                fail(line, {Diag::syntax_error, "expected a segment, as in 'program1 = 0A'"});
            trailer_.push_back({trim(fields.front()), *address});
        }
    }

    void start_segment(std::string_view name, std::size_t address) {
        const auto engine = segment_engine(name, image_.starts);
        if (!engine)
            fail(name, {Diag::too_many_segments,
                        "too many segments (the maximum is 3, one for each engine)"});
        image_.starts[*engine] = Address(address);
    }

    SharedSource source_;
    Image image_;
    std::size_t next_ = 0;
    bool may_skip_ = false; ///< After `ds`.
    bool lists_segments_ = false;
    std::vector<Segment> segments_;
    std::vector<Segment> trailer_;
};

} // namespace

bool is_listing(const Source& source) {
    if (first_token(source) == "001")
        return true;
    for (std::size_t number = 1; number <= source.line_count(); ++number) {
        const ListingLine line(source.line(number));
        if (line.word.empty() || !line.has_instruction())
            continue;
        // In a comment, it may only explain the program that the file has in another form.
        return (trim(line.margin).empty() || !is_hex_or_assembly(source)) &&
               !has_embedded_program(source);
    }
    return false;
}

Assembly read_listing(const SharedSource& source, const ReadOptions& /*options*/) {
    return from_image(ListingReader(source).read());
}

} // namespace lp55::format

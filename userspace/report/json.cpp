// SPDX-License-Identifier: GPL-2.0-only
#include "report/json.hpp"

#include <nlohmann/json.hpp>

namespace lp55 {

struct JsonWriter {
    using Output = nlohmann::ordered_json;

    static Output convert(const Json& json) { return std::visit(JsonWriter(), json.value_); }

    Output operator()(std::monostate /*null*/) const { return nullptr; }
    template <typename Scalar>
    Output operator()(const Scalar& value) const {
        return value;
    }
    Output operator()(const Json::Array& elements) const {
        auto output = Output::array();
        for (const auto& element : elements)
            output.push_back(convert(element));
        return output;
    }
    Output operator()(const Json::Object& members) const {
        auto output = Output::object();
        for (const auto& [key, value] : members)
            output[key] = convert(value);
        return output;
    }
};

Json::Json() = default;
Json::Json(const Json& other) = default;
Json::Json(Json&& other) noexcept = default;
Json::~Json() = default;

Json& Json::operator=(Json other) noexcept {
    value_ = std::move(other.value_);
    return *this;
}

Json::Json(bool value) : value_(value) {}
Json::Json(double value) : value_(value) {}
Json::Json(std::int64_t value) : value_(value) {}
Json::Json(std::string_view text) : value_(std::string(text)) {}

Json Json::object(std::initializer_list<Member> members) {
    Json json;
    json.value_.emplace<Object>(members);
    return json;
}

Json Json::array() {
    Json json;
    json.value_.emplace<Array>();
    return json;
}

void Json::push_back(Json element) {
    std::get<Array>(value_).push_back(std::move(element));
}

Json& Json::add(std::initializer_list<Member> members) {
    auto& own = std::get<Object>(value_);
    own.insert(own.end(), members);
    return *this;
}

std::string Json::text(int indent) const {
    return JsonWriter::convert(*this).dump(indent, ' ', false,
                                           JsonWriter::Output::error_handler_t::replace) +
           "\n";
}

Json to_json(const Diagnostics& diagnostics) {
    return Json::array(diagnostics, [](const Diagnostic& each) {
        const Location& location = each.location;
        return Json::object({{"severity", to_string(each.severity)},
                             {"code", to_string(each.code)},
                             {"file", location.file},
                             {"line", location.line},
                             {"column", location.column},
                             {"end_line", location.end_line},
                             {"end_column", location.end_column},
                             {"message", each.message},
                             {"hint", each.hint.empty() ? Json() : Json(each.hint)}});
    });
}

} // namespace lp55

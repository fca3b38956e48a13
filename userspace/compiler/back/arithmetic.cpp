// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/back/arithmetic.hpp"

#include <algorithm>
#include <utility>

namespace lp55::compiler {

void ArithmeticEmitter::add(Op op, Slot target, Slot x, Slot y, std::uint8_t value) {
    code.push_back({Shape::word, {}, {.op = op, .value = value}, target, x, y});
}

void ArithmeticEmitter::store(Slot target, Sum sum) {
    auto& terms = sum.terms;
    const auto uses = std::ranges::count(terms, target, &Sum::Term::variable);
    const auto own = std::ranges::find(terms, Sum::Term{target});
    if (uses > 1 || (uses == 1 && own == terms.end()))
        return store(target, {0, {{evaluate(sum)}}});
    const auto combine = [](const Sum::Term& term) {
        return term.is_subtracted ? Op::sub_variables : Op::add_variables;
    };
    if (uses == 1) {
        terms.erase(own);
    } else if (terms.size() > 1 && !terms[0].is_subtracted) {
        add(combine(terms[1]), target, terms[0].variable, terms[1].variable);
        terms.erase(terms.begin(), terms.begin() + 2);
    } else {
        add(Op::ld, target, {}, {}, std::exchange(sum.constant, 0));
    }
    if (sum.constant != 0)
        add(Op::add, target, {}, {}, sum.constant);
    for (const auto& term : terms)
        add(combine(term), target, target, term.variable);
}

Slot ArithmeticEmitter::evaluate(const Sum& sum) {
    if (sum.constant == 0 && sum.terms.size() == 1 && !sum.terms[0].is_subtracted)
        return sum.terms[0].variable;
    const Slot result = slots_.make();
    store(result, sum);
    return result;
}

void ArithmeticEmitter::set_level(const Sum& sum) {
    add(Op::set_pwm_variable, {}, evaluate(sum), {});
}

void ArithmeticEmitter::test(const Condition& condition) {
    for (const auto& tests : condition) {
        for (const Test& test : tests) {
            const Slot x = evaluate(test.left);
            const Slot y = evaluate(test.right);
            code.push_back(
                {.shape = Shape::test, .place = {}, .x = x, .y = y, .comparison = test.comparison});
        }
        code.back().ends_alternative = true;
    }
}

void ArithmeticEmitter::ramp(Slot step_time, bool prescale, Slot steps, bool down) {
    add(Op::ramp_variable, {}, step_time, steps);
    code.back().instruction.prescale = prescale;
    code.back().instruction.down = down;
}

} // namespace lp55::compiler

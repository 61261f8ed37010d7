#pragma once

#include <vector>

#include "qdlab/model/parse/expression_parser.h"

namespace qdlab::ampl {

// Whether the current token begins a command: let, fix, check, for, repeat, if, or one that only
// prints or sets an option.
[[nodiscard]] bool AtCommand(const Lexer& lexer);

// One command, with its semicolon or closing brace. The result is empty if it changes nothing and
// checks nothing.
std::vector<Command> ParseCommand(Lexer& lexer, ExpressionParser& expressions, Syntax& syntax);

}  // namespace qdlab::ampl

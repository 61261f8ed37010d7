#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "qdlab/model/parse/statements.h"

namespace qdlab::ampl {
namespace {

using Block = std::vector<Command>;

bool AtOutputOrOption(const Lexer& lexer) {
  if (lexer.current().IsOneOf({"option", "display", "printf", "print"})) return true;
  // A constraint may have one of these for its name.
  return lexer.current().IsOneOf({"options", "expand", "show", "write", "close", "load"}) &&
         !lexer.next().IsOneOf({":", "{"});
}

bool HasEffect(const Command& command) {
  if (command.kind < Command::Kind::kFor) return true;
  return std::ranges::any_of(command.body, HasEffect) ||
         std::ranges::any_of(command.otherwise, HasEffect);
}

class CommandParser : Parsing {
 public:
  explicit CommandParser(const Parsing& parsing) : Parsing(parsing) {}

  Block Parse() {
    expressions_.BeginCommand();
    Block block;
    Add(block);
    std::erase_if(block, [](const Command& command) { return !HasEffect(command); });
    return block;
  }

 private:
  // Adds the next command to the block.
  void Add(Block& block) {
    const Level level = expressions_.Nest();
    const Token word = lexer_.current();
    if (word.Is("for")) return block.push_back(For());
    if (word.Is("repeat")) return block.push_back(Repeat());
    if (word.Is("if")) return block.push_back(If());
    if (word.IsOneOf({"let", "fix"})) {
      block.push_back(Assignment());
    } else if (word.Is("check")) {
      block.push_back(Check());
    } else if (word.Is("break") && loops_ > 0) {
      block.push_back(Begin(Command::Kind::kBreak));
    } else if (AtOutputOrOption(lexer_)) {
      lexer_.SkipStatement();
    } else if (word.kind == Token::Kind::kName) {
      lexer_.Unsupported(word.place, fmt::format("'{}' inside 'for', 'repeat' or 'if'", word.text));
    }
    // The last command of a block needs no semicolon.
    if (!lexer_.current().Is("}")) lexer_.Expect(";");
  }

  Command Begin(Command::Kind kind) { return {.kind = kind, .place = lexer_.Take().place}; }

  Command BeginIndexed(Command::Kind kind) {
    Command command = Begin(kind);
    if (kind != Command::Kind::kFor && !lexer_.current().Is("{")) return command;
    expressions_.TakeMentioned();
    command.indexing = expressions_.ParseIndexing();
    command.uses = expressions_.TakeMentioned();
    return command;
  }

  void End(const Command& command) {
    if (!command.indexing.sets.empty()) expressions_.Leave(command.indexing);
  }

  Command Assignment() {
    const bool fixes = lexer_.current().Is("fix");
    Command command = BeginIndexed(fixes ? Command::Kind::kFix : Command::Kind::kLet);
    const Expr& target = *(command.target = expressions_.Reference());
    command.symbol = target.index;
    Symbol& symbol = syntax_.symbols[command.symbol];
    symbol.assigned = true;
    if (symbol.definition != nullptr || (fixes && symbol.kind != Symbol::Kind::kVariable)) {
      lexer_.Fail(target.place,
                  fmt::format(fmt::runtime(fixes ? "'{}' is not a variable that can be fixed"
                                                 : "'{}' has a definition, so 'let' cannot set it"),
                              symbol.name));
    }
    if (fixes && lexer_.current().IsOneOf({";", "}"})) {
      expressions_.NoteVariableRead(target.place);
    } else {
      lexer_.Expect(":=");
      command.value = target.IsSet() ? expressions_.Set() : expressions_.Arithmetic();
      if (target.IsSet()) expressions_.RequireDimension(*command.value, target.dimension);
    }
    End(command);
    return command;
  }

  Command Check() {
    Command command = BeginIndexed(Command::Kind::kCheck);
    lexer_.Accept(":");
    command.value = expressions_.Condition();
    End(command);
    return command;
  }

  // One command, or several between braces.
  void AddBody(Block& block) {
    if (!lexer_.Accept("{")) return Add(block);
    while (!lexer_.Accept("}")) Add(block);
  }

  void AddLoopBody(Block& block) {
    ++loops_;
    AddBody(block);
    --loops_;
  }

  Command For() {
    Command command = BeginIndexed(Command::Kind::kFor);
    lexer_.Accept(":");
    AddLoopBody(command.body);
    End(command);
    return command;
  }

  // `while c` is `if not c then break`, and `until c` is `if c then break`.
  void AddLoopTest(Block& block) {
    if (!lexer_.current().IsOneOf({"while", "until"})) return;
    const bool until = lexer_.current().Is("until");
    Command test = Begin(Command::Kind::kIf);
    test.value = expressions_.Condition();
    (until ? test.body : test.otherwise).push_back({.kind = Command::Kind::kBreak});
    block.push_back(std::move(test));
  }

  Command Repeat() {
    Command command = Begin(Command::Kind::kRepeat);
    AddLoopTest(command.body);
    if (!lexer_.current().Is("{")) lexer_.Expected("'{'");
    AddLoopBody(command.body);
    AddLoopTest(command.body);
    return command;
  }

  Command If() {
    Command command = Begin(Command::Kind::kIf);
    expressions_.TakeMentioned();
    command.value = expressions_.Condition();
    command.uses = expressions_.TakeMentioned();
    lexer_.Expect("then");
    AddBody(command.body);
    if (lexer_.next().Is("else")) lexer_.Accept(";");
    if (lexer_.Accept("else")) AddBody(command.otherwise);
    return command;
  }

  int loops_ = 0;  // Around the current command.
};

}  // namespace

bool AtCommand(const Lexer& lexer) {
  return lexer.current().IsOneOf({"let", "fix", "check"}) || AtOutputOrOption(lexer) ||
         (lexer.current().IsOneOf({"for", "repeat", "if"}) && !lexer.next().Is(":"));
}

Block ParseCommand(const Parsing& parsing) { return CommandParser(parsing).Parse(); }

}  // namespace qdlab::ampl

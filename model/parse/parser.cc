// The sequence of a model's statements: which kind each is, and which file it comes from.

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "qdlab/model/parse/statements.h"
#include "qdlab/support/table/cells.h"

namespace qdlab::ampl {
namespace {

class StatementParser {
 public:
  StatementParser(const Source& source, NamedFiles& files, Syntax& syntax)
      : lexer_(source, source.main(), Lexer::Names::kModel, &syntax.fingerprint),
        files_(files),
        syntax_(syntax),
        expressions_(lexer_, syntax) {}

  void Parse(const std::vector<std::string>& data) {
    Statements();
    if (syntax_.objective < 0) {
      lexer_.Fail(lexer_.current().place, "the model has no objective; add 'minimize f: ...;'");
    }
    EndScript();
    for (const std::string& name : data) {
      mode_ = Mode::kData;
      ParseFile(files_.OpenData(name));
    }
    EndScript();
    for (const TableStatement& table : tables_) {
      if (table.was_read) continue;
      Warn(table.place, fmt::format("this table is never read; add 'read table {};'", table.name));
    }
    // As in AMPL, they hold for the problem that is solved, wherever they were written.
    std::stable_partition(
        syntax_.commands.begin(), syntax_.commands.end(),
        [](const Command& command) { return command.kind != Command::Kind::kCheck; });
  }

 private:
  // AMPL leaves its data mode at the first command. Data that follow one are still taken as data
  // here, if they are for a name that is declared.
  enum class Mode { kModel, kData, kEither };

  // What the statements since the last `solve` have done.
  struct SinceSolve {
    std::size_t first_command = 0;
    std::optional<Place> reads_solution;
    std::optional<Place> declares;  // A variable, objective or constraint.
  };

  void Warn(Place place, std::string_view note) {
    syntax_.warnings.push_back(fmt::format("{}: {}", lexer_.source().Describe(place), note));
  }

  [[nodiscard]] bool AtEnd() const {
    return lexer_.current().kind == Token::Kind::kEnd ||
           (lexer_.current().IsOneOf({"end", "quit", "exit"}) &&
            (lexer_.next().Is(";") || lexer_.next().kind == Token::Kind::kEnd));
  }

  void Statements() {
    while (!AtEnd()) {
      if (!lexer_.Accept(";")) Statement();
    }
  }

  void ParseFile(const Source::File& file) {
    const Lexer outer = std::exchange(
        lexer_, Lexer(lexer_.source(), file, Lexer::Names::kModel, &syntax_.fingerprint));
    Statements();
    lexer_ = outer;
    files_.Close();
  }

  void ParseNamedFile() {
    const Token name = lexer_.TakeFileName();
    ParseFile(files_.Open(name.Unquoted(), name.place));
  }

  // The words that AMPL does not reserve may also name a constraint.
  [[nodiscard]] bool At(std::initializer_list<std::string_view> words) const {
    return lexer_.current().IsOneOf(words) && !lexer_.next().Is(":");
  }

  [[nodiscard]] bool AtData() const {
    if (mode_ == Mode::kModel || !lexer_.current().IsOneOf({"param", "var", "set"})) return false;
    return mode_ == Mode::kData || lexer_.next().IsOneOf({":", "default"}) ||
           syntax_.Find(lexer_.next().text);
  }

  // `check: x >= 1;` about a variable can only be meant as a constraint.
  [[nodiscard]] bool AtConstraintNamedCheck() const {
    if (solved_ || !lexer_.current().Is("check") || !lexer_.next().Is(":")) return false;
    for (Lexer ahead = lexer_.Ahead();
         ahead.current().kind != Token::Kind::kEnd && !ahead.current().Is(";");) {
      const Token token = ahead.Take();
      const std::optional<int> symbol = token.quote == 0 ? syntax_.Find(token.text) : std::nullopt;
      if (symbol && syntax_.symbols[*symbol].kind > Symbol::Kind::kParameter) return true;
    }
    return false;
  }

  void Statement() {
    if (AtCommand(lexer_) && !AtConstraintNamedCheck()) return AddCommand();
    if (At({"include"})) return ParseNamedFile();  // It needs no semicolon.
    const Token word = lexer_.current();
    if (AtData()) {
      ParseData(parsing_);
    } else if (word.IsOneOf({"data", "model"})) {
      SwitchMode();
    } else if (word.Is("solve")) {
      Solve();
    } else if (At({"table"})) {
      AddTable();
    } else if (word.Is("read") && lexer_.next().Is("table")) {
      ReadNamedTable();
    } else if (word.Is("reset") && lexer_.next().Is(";") && syntax_.symbols.empty()) {
      lexer_.Take();
    } else if (At({"function", "node", "arc", "drop", "unfix", "reset", "suffix", "problem",
                   "read"}) ||
               (At({"restore", "objective", "update", "redeclare", "delete", "purge", "shell", "cd",
                    "commands", "call", "environ"}) &&
                !lexer_.next().Is("{"))) {
      lexer_.Unsupported(word.place, fmt::format("the statement '{}'", word.text));
    } else {
      AddDeclaration();
    }
    lexer_.Expect(";");
  }

  // `data;` and `model;` hold from here on, and `data FILE;` for that file alone.
  void SwitchMode() {
    const Mode mode = lexer_.current().Is("data") ? Mode::kData : Mode::kModel;
    const Mode outer = std::exchange(mode_, mode);
    if (lexer_.next().Is(";")) {
      lexer_.Take();
      return;
    }
    ParseNamedFile();
    mode_ = mode == Mode::kData ? outer : Mode::kModel;
  }

  void AddDeclaration() {
    ParseDeclaration(parsing_);
    Symbol& symbol = syntax_.symbols.back();
    symbol.uses = expressions_.EndStatement();
    const bool shapes_problem =
        symbol.kind == Symbol::Kind::kVariable || symbol.kind >= Symbol::Kind::kConstraint;
    if (solved_ && shapes_problem && !solved_->declares) solved_->declares = symbol.place;
  }

  void AddCommand() {
    if (mode_ == Mode::kData) mode_ = Mode::kEither;
    for (Command& command : ParseCommand(parsing_)) {
      const std::optional<Place> read = expressions_.variable_read();
      if (command.kind == Command::Kind::kCheck && read) {
        if (solved_) continue;  // It is about the solution.
        lexer_.Fail(*read, "a check cannot use a variable; a constraint needs another name");
      }
      if (solved_ && !solved_->reads_solution) solved_->reads_solution = read;
      syntax_.commands.push_back(std::move(command));
    }
    expressions_.EndStatement();
  }

  // A model stands for one problem: the one that its last `solve` would be given.
  void Solve() {
    if (solved_ && solved_->reads_solution) {
      lexer_.Unsupported(*solved_->reads_solution, "using a solution in a later 'solve'",
                         "give each problem a run of its own, and pass values with --set");
    }
    if (solved_ && (solved_->declares || solved_->first_command < syntax_.commands.size())) {
      Warn(lexer_.current().place,
           "the problem has changed since an earlier 'solve'; only the last one is solved");
    }
    solved_ = SinceSolve{.first_command = syntax_.commands.size()};
    lexer_.SkipStatement();
  }

  // Commands after the last `solve` do not bear on its problem. Data do, since GNU MathProg has its
  // data section there.
  void EndScript() {
    const std::optional<SinceSolve> since = std::exchange(solved_, std::nullopt);
    if (!since) return;
    if (since->declares) {
      lexer_.Fail(*since->declares,
                  "this is declared after the last 'solve'; move 'solve' below it");
    }
    std::vector<Command>& commands = syntax_.commands;
    const auto late = std::stable_partition(
        commands.begin() + static_cast<std::ptrdiff_t>(since->first_command), commands.end(),
        [](const Command& command) { return command.kind == Command::Kind::kData; });
    if (late != commands.end())
      Warn(late->place, "commands after the last 'solve' are passed over");
    commands.erase(late, commands.end());
  }

  void AddTable() {
    std::optional<TableStatement> table = ParseTable(parsing_);
    if (!table) return;
    if (table->reads_at_once) ReadTable(*table, lexer_.source(), files_, syntax_);
    tables_.push_back(std::move(*table));
  }

  void ReadNamedTable() {
    lexer_.Take();
    lexer_.Take();
    const Token name = lexer_.ExpectName();
    const auto table = std::ranges::find(tables_, name.text, &TableStatement::name);
    if (table == tables_.end()) {
      lexer_.Fail(name.place, fmt::format("no table for input is named '{}'", name.text));
    }
    if (!table->was_read) ReadTable(*table, lexer_.source(), files_, syntax_);
  }

  Lexer lexer_;
  NamedFiles& files_;
  Syntax& syntax_;
  ExpressionParser expressions_;
  Parsing parsing_{lexer_, expressions_, files_, syntax_};
  Mode mode_ = Mode::kModel;
  std::optional<SinceSolve> solved_;
  std::vector<TableStatement> tables_;
};

}  // namespace

void ParseModel(const Source& source, const std::vector<std::string>& data, NamedFiles& files,
                Syntax& syntax) {
  StatementParser(source, files, syntax).Parse(data);
  // A cell such as 007 is a word if any part of the model needs it to be one, which may show only
  // after the cell was read. Then all is read again, with those words known from the start.
  const auto reads_as_number = [](const std::string& word) {
    return DataNumber(word) || IsNumber(word);
  };
  if (!syntax.has_numeric_labels || std::ranges::none_of(syntax.words, reads_as_number)) return;
  Syntax again = {.as_in_release_2 = syntax.as_in_release_2, .words = std::move(syntax.words)};
  files.ResetLimits();
  StatementParser(source, files, again).Parse(data);
  syntax = std::move(again);
}

}  // namespace qdlab::ampl

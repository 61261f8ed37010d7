#pragma once

#include <optional>
#include <string>
#include <vector>

#include "qdlab/model/parse/expression_parser.h"
#include "qdlab/model/parse/named_files.h"
#include "qdlab/support/table/table_format.h"

// The kinds of statement in a model. Each has a file of its own, and parser.cc tells them apart.

namespace qdlab::ampl {

// Fills `syntax` from the model's own file and then from the data files, or throws InputError.
void ParseModel(const Source& source, const std::vector<std::string>& data, NamedFiles& files,
                Syntax& syntax);

// What the parsers of all kinds work with. Each begins as a copy of this.
class Parsing {
 public:
  Parsing(Lexer& lexer, ExpressionParser& expressions, NamedFiles& files, Syntax& syntax)
      : lexer_(lexer), expressions_(expressions), files_(files), syntax_(syntax) {}

 protected:
  // The symbol of a set, parameter or variable that may be given data.
  [[nodiscard]] int DataTarget(const Token& name) const;
  // Fails unless the symbol is one set, whose members are the subscripts of a table's rows.
  void RequireKeySet(Place place, const Symbol& set, int keys) const;

  Lexer& lexer_;
  ExpressionParser& expressions_;
  NamedFiles& files_;
  Syntax& syntax_;
};

// One declaration of a set, parameter, variable, objective or constraint, up to its semicolon. It
// becomes the last of the symbols.
void ParseDeclaration(const Parsing& parsing);

// One `param`, `var` or `set` statement of the data, from its first word up to its semicolon.
void ParseData(const Parsing& parsing);

// Whether the current token begins a command: let, fix, check, for, repeat, if, or one that only
// prints or sets an option.
[[nodiscard]] bool AtCommand(const Lexer& lexer);
// One command, with its semicolon or closing brace. The result is empty if it changes nothing and
// checks nothing.
[[nodiscard]] std::vector<Command> ParseCommand(const Parsing& parsing);

// table T IN "CSV" "file.csv": I <- [i ~ id], p ~ price, {j in J} <a[i,j] ~ (j)>;
// The keys are the columns in brackets. They say which entry each row is about.
struct TableStatement {
  struct Field {
    int symbol = 0;
    Place place = 0;
    // For each subscript, the key that gives it. One past the last key is the member of `wide`.
    std::vector<std::size_t> subscripts;
    // If `wide` is set, there is a column for each member, and this is how their names begin.
    std::string column;
    const Expr* wide = nullptr;
  };

  std::string name;
  Place place = 0;
  std::string file;
  TableFormat format = {.header = true, .style = OptionStyle::kString};
  bool reads_at_once = false;  // As in GNU MathProg; AMPL waits for `read table`.
  bool was_read = false;
  std::optional<int> key_set;  // It gets the rows' keys for its members.
  std::vector<std::string> keys;
  std::vector<Field> fields;
};

// From the word `table` up to its semicolon. Nothing for a table that is only written.
[[nodiscard]] std::optional<TableStatement> ParseTable(const Parsing& parsing);
// Adds the file's rows to the data.
void ReadTable(TableStatement& table, const Source& source, NamedFiles& files, Syntax& syntax);

}  // namespace qdlab::ampl

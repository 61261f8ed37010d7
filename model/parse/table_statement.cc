// Parses a `table` statement. table_rows.cc carries it out.

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/model/parse/statements.h"
#include "qdlab/support/table/column_name.h"
#include "qdlab/support/text.h"

namespace qdlab::ampl {
namespace {

class TableParser : Parsing {
 public:
  explicit TableParser(const Parsing& parsing) : Parsing(parsing) {}

  std::optional<TableStatement> Parse() {
    table_.place = lexer_.Take().place;
    table_.name = lexer_.ExpectName().text;
    if (IsOutput()) {
      lexer_.SkipStatement();
      return std::nullopt;
    }
    if (lexer_.current().Is("{")) lexer_.Unsupported(lexer_.current().place, "an indexed table");
    if (lexer_.next().IsOneOf({"IN", "INOUT"})) lexer_.Take();  // An alias.
    if (lexer_.current().IsOneOf({"IN", "INOUT"})) lexer_.Take();
    Strings();
    lexer_.Expect(":");
    Keys();
    while (lexer_.Accept(",")) {
      if (!SkipOutputField()) AddField();
    }
    return std::move(table_);
  }

 private:
  [[nodiscard]] bool IsOutput() const {
    Lexer ahead = lexer_.Ahead();
    for (int open = 0; ahead.current().kind != Token::Kind::kEnd;) {
      const Token token = ahead.Take();
      open += static_cast<int>(token.Is("{")) - static_cast<int>(token.Is("}"));
      if (token.Is("OUT")) return true;
      if (open == 0 && token.IsOneOf({":", ";"})) break;
    }
    return false;
  }

  // "CSV" "file.csv" "decimal=comma"
  void Strings() {
    if (lexer_.current().kind != Token::Kind::kString) lexer_.Expected("\"CSV\" and a file's name");
    const Token handler = lexer_.Take();
    const std::string folded = FoldName(handler.text);
    if (folded != "csv" && folded != "amplcsv") {
      lexer_.Unsupported(handler.place, fmt::format("the table handler '{}'", handler.text),
                         "save the table as CSV, and write \"CSV\" before the file's name");
    }
    table_.reads_at_once = folded == "csv";
    table_.file = lexer_.current().kind == Token::Kind::kString ? lexer_.Take().Unquoted()
                                                                : table_.name + ".csv";
    while (lexer_.current().kind == Token::Kind::kString) Option(lexer_.Take());
    if (lexer_.current().Is("(") || lexer_.current().kind == Token::Kind::kName) {
      lexer_.Unsupported(lexer_.current().place, "a computed file name");
    }
  }

  void Option(const Token& string) {
    const std::size_t sign = string.text.find('=');
    const std::string_view key = string.text.substr(0, sign);
    if (key == "verbose") return;
    try {
      SetTableOption(table_.format, key == "sep" ? "delimiter" : key,
                     sign == std::string_view::npos ? "" : string.text.substr(sign + 1));
    } catch (const InputError& error) {
      lexer_.Fail(string.place, error.what());
    }
  }

  std::string ColumnName() {
    const Token::Kind kind = lexer_.current().kind;
    if (kind != Token::Kind::kName && kind != Token::Kind::kString) {
      lexer_.Expected("the name of a column");
    }
    return lexer_.Take().Unquoted();
  }

  // I <- [i ~ id, year]. The arrow may be absent, or point away from a set that is not to be read.
  void Keys() {
    const Place place = lexer_.current().place;
    if (lexer_.next().Is("<")) {
      table_.key_set = DataTarget(lexer_.ExpectName());
      lexer_.Take();
      lexer_.Expect("-");
      lexer_.Accept(">");
    } else if (lexer_.next().Is("-")) {
      lexer_.ExpectName();
      lexer_.Take();
      lexer_.Expect(">");
    }
    lexer_.Expect("[");
    const Token first_key = lexer_.current();
    for (bool more = !lexer_.current().Is("]"); more; more = lexer_.Accept(",")) {
      indices_.push_back(ColumnName());
      table_.keys.push_back(lexer_.Accept("~") ? ColumnName() : indices_.back());
    }
    lexer_.Expect("]");
    // [I] IN is short for I <- [I].
    if (lexer_.Accept("IN") && !table_.key_set) table_.key_set = DataTarget(first_key);
    if (table_.key_set) {
      RequireKeySet(place, syntax_.symbols[*table_.key_set], static_cast<int>(table_.keys.size()));
    }
  }

  bool SkipOutputField() {
    Lexer ahead = lexer_.Ahead();
    Token last;
    for (int open = 0; ahead.current().kind != Token::Kind::kEnd;) {
      if (ahead.current().Is(";") || (open == 0 && ahead.current().Is(","))) break;
      last = ahead.Take();
      open += static_cast<int>(last.IsOneOf({"(", "[", "{"})) -
              static_cast<int>(last.IsOneOf({")", "]", "}"}));
    }
    if (!last.Is("OUT")) return false;
    while (lexer_.current().place < ahead.current().place) lexer_.Take();
    return true;
  }

  // p, p ~ price, p[j,i] ~ price, or {j in J} <a[i,j] ~ (j)>
  void AddField() {
    TableStatement::Field field = {.place = lexer_.current().place};
    std::vector<std::string> indices = indices_;
    if (lexer_.Accept("{")) {
      indices.emplace_back(lexer_.ExpectName().text);
      lexer_.Expect("in");
      field.wide = expressions_.Set();
      expressions_.RequireDimension(*field.wide, 1);
      lexer_.Expect("}");
      lexer_.Expect("<");
    }
    field.symbol = DataTarget(lexer_.ExpectName());
    Symbol& symbol = syntax_.symbols[field.symbol];
    if (symbol.kind == Symbol::Kind::kSet ||
        (field.wide != nullptr && symbol.kind != Symbol::Kind::kParameter)) {
      lexer_.Fail(field.place, fmt::format("'{}' is not a parameter", symbol.name));
    }
    for (const int used : expressions_.EndStatement()) symbol.uses.push_back(used);
    field.subscripts = Subscripts(symbol, indices, field.place);
    if (field.wide != nullptr) {
      field.column = WideColumn(indices.back());
    } else {
      field.column = lexer_.Accept("~") ? ColumnName() : symbol.name;
    }
    if (lexer_.current().IsOneOf({"IN", "INOUT"})) lexer_.Take();
    if (field.wide != nullptr) lexer_.Expect(">");
    table_.fields.push_back(std::move(field));
  }

  std::vector<std::size_t> Subscripts(const Symbol& symbol, const std::vector<std::string>& indices,
                                      Place place) {
    std::vector<std::size_t> in_order(indices.size());
    std::iota(in_order.begin(), in_order.end(), 0);
    std::vector<std::size_t> subscripts = in_order;
    if (lexer_.Accept("[")) {
      subscripts.clear();
      do {
        const std::string_view index = lexer_.ExpectName().text;
        subscripts.push_back(std::ranges::find(indices, index) - indices.begin());
      } while (lexer_.Accept(","));
      lexer_.Expect("]");
    }
    if (std::ssize(subscripts) != symbol.indexing.dimension) {
      lexer_.Fail(place,
                  fmt::format("'{}' takes {}, but the table gives {}", symbol.name,
                              Plural(symbol.indexing.dimension, "subscript"), subscripts.size()));
    }
    if (!std::ranges::is_permutation(subscripts, in_order)) {
      lexer_.Fail(place,
                  fmt::format("the subscripts must be {}, in any order", Join(indices, ", ")));
    }
    return subscripts;
  }

  // ~ (j), or ~ ("x" & j). Returns the string.
  std::string WideColumn(std::string_view index) {
    lexer_.Expect("~");
    lexer_.Expect("(");
    std::string prefix;
    if (lexer_.current().kind == Token::Kind::kString) {
      prefix = lexer_.Take().Unquoted();
      lexer_.Expect("&");
    }
    lexer_.Expect(index);
    lexer_.Expect(")");
    return prefix;
  }

  TableStatement table_;
  std::vector<std::string> indices_;  // What the fields call the keys.
};

}  // namespace

std::optional<TableStatement> ParseTable(const Parsing& parsing) {
  return TableParser(parsing).Parse();
}

}  // namespace qdlab::ampl

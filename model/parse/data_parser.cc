#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "qdlab/model/parse/comma_check.h"
#include "qdlab/model/parse/statements.h"
#include "qdlab/support/text.h"

namespace qdlab::ampl {
namespace {

using Labels = std::vector<Member>;

// [a, *, *]: the subscripts that the following records share. Each record gives the starred ones.
struct Template {
  std::vector<std::optional<Member>> slots;  // Nothing for a star.

  [[nodiscard]] static Template AllStars(int dimension) { return {decltype(slots)(dimension)}; }
  [[nodiscard]] int stars() const {
    return static_cast<int>(std::count(slots.begin(), slots.end(), std::nullopt));
  }

  [[nodiscard]] Labels Fill(Labels starred) const {
    for (std::ptrdiff_t k = 0; k < std::ssize(slots); ++k) {
      if (const std::optional<Member>& slot = slots[k]) starred.insert(starred.begin() + k, *slot);
    }
    return starred;
  }
};

class DataParser : Parsing {
 public:
  explicit DataParser(const Parsing& parsing) : Parsing(parsing), commas_(lexer_.source()) {}

  void Parse() {
    lexer_.Switch(Lexer::Names::kData);
    lexer_.Take();
    if (lexer_.current().Is(":") || (lexer_.current().Is("default") && !syntax_.Find("default"))) {
      Columns();
    } else {
      const Place place = lexer_.current().place;
      const int symbol = Target();
      syntax_.symbols[symbol].kind == Symbol::Kind::kSet ? Members(symbol, place) : Values(symbol);
    }
    commas_.Finish();
    if (!outer_.empty())
      lexer_.Fail(lexer_.current().place,
                  "a file that is included in the middle of a statement cannot end it");
    lexer_.Switch(Lexer::Names::kModel);
  }

 private:
  int Target() { return DataTarget(lexer_.ExpectName()); }

  // Moves to the next token that means something, and tells whether the statement goes on. Commas
  // mean nothing, and `include FILE` stands for the file's tokens.
  bool More() {
    while (true) {
      if (lexer_.current().Is("include")) {
        const Token name = lexer_.TakeFileName();
        const Source::File& file = files_.Open(name.Unquoted(), name.place);
        outer_.push_back(std::exchange(
            lexer_, Lexer(lexer_.source(), file, Lexer::Names::kData, &syntax_.fingerprint)));
      } else if (lexer_.current().kind == Token::Kind::kEnd && !outer_.empty()) {
        lexer_ = outer_.back();
        outer_.pop_back();
        files_.Close();
      } else if (!lexer_.Accept(",")) {
        if (lexer_.current().kind == Token::Kind::kEnd) lexer_.Expected("';'");
        return !lexer_.current().Is(";");
      }
    }
  }

  bool Accept(std::string_view word) { return More() && lexer_.Accept(word); }
  void SkipAssignmentSign() {
    if (!Accept(":=")) Accept("=");
  }

  double Number() {
    More();
    const double sign = lexer_.Accept("-") ? -1 : 1;
    if (sign > 0) lexer_.Accept("+");
    if (lexer_.current().kind != Token::Kind::kNumber) lexer_.Expected("a number");
    return sign * lexer_.Take().number;
  }

  Member Label() {
    More();
    const Token& token = lexer_.current();
    if (token.kind == Token::Kind::kName || token.kind == Token::Kind::kString) {
      return syntax_.Word(lexer_.Take().Unquoted());
    }
    if (token.kind != Token::Kind::kNumber && !token.IsOneOf({"-", "+"})) {
      lexer_.Expected("a number or a word");
    }
    return {Number()};
  }

  // Shows the next item to the check of commas.
  void NoteItem(CommaCheck::Role role) {
    if (More() && !syntax_.as_in_release_2) commas_.Add(lexer_.current(), role);
  }

  Member Subscript() {
    NoteItem(CommaCheck::Role::kSubscript);
    return Label();
  }

  // The subscripts with which a record begins.
  Labels TakeLabels(int count) {
    if (count > 0) commas_.BeginRecord();
    Labels labels(count);
    for (Member& label : labels) label = Subscript();
    return labels;
  }

  // From after the opening bracket to after `close`.
  Template TakeTemplate(std::string_view close) {
    std::vector<std::optional<Member>> slots;
    while (!Accept(close)) {
      if (Accept("**")) {
        slots.resize(slots.size() + 2);
      } else {
        slots.push_back(Accept("*") ? std::nullopt : std::optional(Label()));
      }
    }
    return {std::move(slots)};
  }

  // Takes `(tr)`, or a template in brackets of either kind, if one follows. One with stars holds
  // from here on. One without is the subscripts of the next record alone.
  bool TakeTemplateOrTranspose(int dimension) {
    const Token open = lexer_.current();
    if (!open.IsOneOf({"(", "["})) return false;
    lexer_.Take();
    const std::string_view close = open.Is("(") ? ")" : "]";
    if (lexer_.current().Is("tr") && lexer_.next().Is(close) && dimension > 1) {
      lexer_.Take();
      lexer_.Take();
      transposed_ = true;
      SkipAssignmentSign();
      if (lexer_.current().Is("[")) lexer_.Fail(open.place, "(tr) goes after its template");
      return true;
    }
    Template taken = TakeTemplate(close);
    if (std::ssize(taken.slots) != dimension) {
      lexer_.Fail(open.place,
                  fmt::format("this has {}, where {} are needed{}",
                              Plural(std::ssize(taken.slots), "component"), dimension,
                              dimension == 1 && open.Is("(")
                                  ? "; a set of tuples is declared with 'dimen' or 'within'"
                                  : ""));
    }
    if (taken.stars() == 0) {
      whole_ = taken.Fill({});
      template_ = Template::AllStars(dimension);
    } else {
      template_ = std::move(taken);
      transposed_ = false;
      SkipAssignmentSign();
    }
    return true;
  }

  // The subscripts of the next record in a list.
  Labels Subscripts() {
    if (whole_) return *std::exchange(whole_, std::nullopt);
    return template_.Fill(TakeLabels(template_.stars()));
  }

  // : 1 2 := a 0.5 0.7 ...   Calls `cell` with the subscripts of each, which it must take. A row
  // has labels for all stars but the last.
  template <typename Cell>
  void Table(const Symbol& symbol, const Cell& cell) {
    const Place place = lexer_.Take().place;
    const int stars = template_.stars();
    if (stars < 2 || (transposed_ && stars > 2)) {
      lexer_.Fail(place, fmt::format("a table needs 2 subscripts, but '{}' has {} here",
                                     symbol.name, stars));
    }
    Labels columns;
    do columns.push_back(Subscript());
    while (!Accept(":="));
    while (More() && !lexer_.current().IsOneOf({":", "[", "("})) {
      const Labels row = TakeLabels(stars - 1);
      for (const Member& column : columns) {
        Labels starred = row;
        starred.insert(transposed_ ? starred.begin() : starred.end(), column);
        cell(template_.Fill(std::move(starred)));
      }
    }
  }

  const Expr* Default() {
    Expr& fallback = syntax_.expressions.emplace_back();
    fallback.place = lexer_.current().place;
    NoteItem(CommaCheck::Role::kValue);
    const Member value = Label();
    fallback.kind = value.word != nullptr ? Expr::Kind::kWord : Expr::Kind::kNumber;
    fallback.number = value.number;
    fallback.word = value.word;
    return &fallback;
  }

  void Value(int symbol, Labels subscripts) {
    NoteItem(CommaCheck::Role::kValue);
    if (Accept(".")) return;  // Left to the default.
    Datum datum = {.subscripts = std::move(subscripts), .place = lexer_.current().place};
    datum.value = syntax_.symbols[symbol].symbolic ? Label() : Member{Number()};
    syntax_.Give(symbol, std::move(datum));
  }

  // param a default 0 := 1 2 0.5  [2,*] 1 0.7  [*,*]: ...
  void Values(int symbol) {
    Symbol& declared = syntax_.symbols[symbol];
    if (lexer_.Accept("default")) declared.fallback = Default();
    template_ = Template::AllStars(declared.indexing.dimension);
    SkipAssignmentSign();
    while (whole_ || More()) {
      if (!whole_ && TakeTemplateOrTranspose(declared.indexing.dimension)) continue;
      if (!whole_ && lexer_.current().Is(":")) {
        Table(declared, [&](Labels subscripts) { Value(symbol, std::move(subscripts)); });
      } else {
        Value(symbol, Subscripts());
      }
    }
  }

  // set S[1] := (a, b) c d  (e, *) f g  : a b := c + - ...
  void Members(int symbol, Place place) {
    Symbol& declared = syntax_.symbols[symbol];
    SetDatum set = {.place = place};
    if (declared.indexing.dimension > 0) {
      lexer_.Expect("[");
      set.subscripts = TakeLabels(declared.indexing.dimension);
      lexer_.Expect("]");
    }
    const auto add = [&](const Labels& tuple) {
      set.members.insert(set.members.end(), tuple.begin(), tuple.end());
    };
    template_ = Template::AllStars(declared.dimension);
    SkipAssignmentSign();
    while (whole_ || More()) {
      if (!whole_ && TakeTemplateOrTranspose(declared.dimension)) continue;
      if (whole_ || !lexer_.current().Is(":")) {
        add(Subscripts());
        continue;
      }
      Table(declared, [&](const Labels& tuple) {
        if (Accept("+")) return add(tuple);
        if (!Accept("-")) lexer_.Expected("+ or -");
      });
    }
    declared.set_data.push_back(std::move(set));
  }

  // param default 0 : I : t y := 1 0.5 0.14 ...   where the set I gets the rows' subscripts.
  void Columns() {
    const Expr* fallback = lexer_.Accept("default") ? Default() : nullptr;
    lexer_.Expect(":");
    SetDatum keys = {.place = lexer_.current().place};
    Symbol* set = nullptr;
    if (lexer_.next().Is(":")) {
      set = &syntax_.symbols[Target()];
      lexer_.Take();
    }
    const std::vector<int> symbols = ColumnHeads(fallback);
    const int dimension = syntax_.symbols[symbols[0]].indexing.dimension;
    if (set != nullptr) RequireKeySet(keys.place, *set, dimension);
    template_ = Template::AllStars(dimension);
    while (whole_ || More()) {
      if (!whole_ && TakeTemplateOrTranspose(dimension)) continue;
      const Labels subscripts = Subscripts();
      if (set != nullptr)
        keys.members.insert(keys.members.end(), subscripts.begin(), subscripts.end());
      for (const int symbol : symbols) Value(symbol, subscripts);
    }
    if (set == nullptr) return;
    if (keys.members.empty() && !syntax_.as_in_release_2) {
      lexer_.Fail(
          keys.place,
          fmt::format(
              "this table has no rows; if the set is meant to be empty, write 'set {} := ;'",
              set->name));
    }
    set->set_data.push_back(std::move(keys));
  }

  std::vector<int> ColumnHeads(const Expr* fallback) {
    std::vector<int> symbols;
    do {
      const Place place = lexer_.current().place;
      symbols.push_back(Target());
      Symbol& column = syntax_.symbols[symbols.back()];
      if (column.kind == Symbol::Kind::kSet) {
        lexer_.Fail(place, "a set goes first, with a colon after it: 'param: I: a b := ...'");
      }
      if (column.indexing.dimension != syntax_.symbols[symbols[0]].indexing.dimension) {
        lexer_.Fail(place, "the columns of a table need the same number of subscripts");
      }
      if (fallback != nullptr) column.fallback = fallback;
    } while (!Accept(":="));
    return symbols;
  }

  CommaCheck commas_;
  std::vector<Lexer> outer_;  // Where to go on after each included file.
  Template template_;
  std::optional<Labels> whole_;  // From a template without stars.
  bool transposed_ = false;
};

}  // namespace

void ParseData(const Parsing& parsing) { DataParser(parsing).Parse(); }

int Parsing::DataTarget(const Token& name) const {
  const int symbol = expressions_.Resolve(name);
  const Symbol& declared = syntax_.symbols[symbol];
  if (declared.definition != nullptr || declared.kind > Symbol::Kind::kVariable) {
    lexer_.Fail(name.place,
                fmt::format("'{}' is defined in the model, so it takes no data", name.text));
  }
  return symbol;
}

void Parsing::RequireKeySet(Place place, const Symbol& set, int keys) const {
  if (set.kind == Symbol::Kind::kSet && set.indexing.sets.empty() && set.dimension == keys) return;
  lexer_.Fail(place, fmt::format("'{}' must be one set whose members have {}, as the rows have",
                                 set.name, Plural(keys, "component")));
}

}  // namespace qdlab::ampl

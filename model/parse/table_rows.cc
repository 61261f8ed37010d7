// Carries out a `table` statement: the rows of a CSV file become data.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/model/parse/statements.h"
#include "qdlab/support/table/cells.h"
#include "qdlab/support/table/column_name.h"
#include "qdlab/support/table/table_reader.h"
#include "qdlab/support/text.h"

namespace qdlab::ampl {
namespace {

// GNU MathProg's key for the number of the row.
constexpr std::string_view kRowNumberKey = "RECNO";
// From here on, whole numbers that differ may be one double. Serial numbers can be that long.
constexpr double kFirstInexactWhole = 0x1p53;

TableFormat FormatWithColumns(const TableStatement& table) {
  TableFormat format = table.format;
  format.encoding = {};  // The text is decoded already.
  format.expected = table.keys;
  for (const TableStatement::Field& field : table.fields) {
    if (field.wide == nullptr) format.expected.push_back(field.column);
  }
  return format;
}

class RowReader {
 public:
  RowReader(const TableStatement& table, const Source::File& file, Syntax& syntax)
      : table_(table),
        file_(file),
        syntax_(syntax),
        input_(file.text),
        reader_(input_, file.name, FormatWithColumns(table)) {}

  void Read() {
    FindColumns();
    SetDatum rows = {.place = table_.place, .may_repeat = true};
    while (reader_.Next()) {
      std::vector<Member> keys;
      for (std::size_t k = 0; k < keys_.size(); ++k) keys.push_back(Key(k));
      for (const Member& key : keys) Record(key, syntax_.fingerprint);
      if (table_.key_set) rows.members.insert(rows.members.end(), keys.begin(), keys.end());
      for (Column& column : columns_) AddCellOrFault(column, keys);
    }
    if (table_.key_set) syntax_.symbols[*table_.key_set].set_data.push_back(std::move(rows));
    AddWarnings();
  }

 private:
  struct Column {
    const TableStatement::Field* field = nullptr;
    std::size_t index = 0;
    WideData::Column* wide = nullptr;
    std::int64_t missing = 0;
  };

  static void Record(const Member& member, Fingerprint& fingerprint) {
    if (member.word != nullptr) return fingerprint.AddWord(*member.word);
    fingerprint.AddNumber(member.number);
  }

  // Where a column has two spellings of one number, such as 7 and 007 or 1.1 and 1.10, they are
  // two labels. The plain spelling stays the number, and the others become words.
  void KeepSpellingsApart(std::size_t column, double number) {
    const std::string_view text = reader_.Text(column);
    const std::string& first = spellings_[column].try_emplace(number, text).first->second;
    if (first == text) return;
    for (const std::string_view spelling : {std::string_view(first), text}) {
      if (spelling != Spell(Member{number})) syntax_.Word(spelling);
    }
  }

  // A key or a symbolic value, and the number that it spells, if any. It is that number unless the
  // model has the same text for a word, or the number would not tell it from other labels.
  Member Label(std::size_t column, std::optional<double> number) {
    if (!number) return syntax_.Word(reader_.Label(column));
    const std::string text(reader_.Text(column));
    syntax_.has_numeric_labels = true;
    KeepSpellingsApart(column, *number);
    const bool too_long =
        *number >= kFirstInexactWhole && text.find_first_not_of("0123456789") == std::string::npos;
    if (!too_long && !syntax_.words.contains(text)) return {*number};
    if (!std::exchange(made_word_of_number_, true)) {
      syntax_.changed_meanings.push_back(
          fmt::format("{}: {} is now a word, which releases 1 and 2 read as the number {}",
                      reader_.Where(column), QuoteCell(text), *number));
    }
    return syntax_.as_in_release_2 ? Member{*number} : syntax_.Word(text);
  }

  void FindColumns() {
    TableUse& use = syntax_.tables.back();
    for (const std::string& key : table_.keys) {
      keys_.push_back(key == kRowNumberKey ? reader_.Find(key) : reader_.Require(key));
      if (const std::optional<std::size_t> column = keys_.back()) use.labels.insert(*column);
    }
    for (const TableStatement::Field& field : table_.fields) {
      if (field.wide == nullptr) {
        columns_.push_back({&field, reader_.Require(field.column)});
        if (syntax_.symbols[field.symbol].symbolic) use.labels.insert(columns_.back().index);
      } else {
        FindWideColumns(field);
      }
    }
  }

  void FindWideColumns(const TableStatement::Field& field) {
    Symbol& symbol = syntax_.symbols[field.symbol];
    const auto subscript = std::ranges::find(field.subscripts, keys_.size());
    WideData& wide = symbol.wide_data.emplace_back(
        WideData{field.wide, static_cast<std::size_t>(subscript - field.subscripts.begin()),
                 field.column, syntax_.tables.size() - 1});
    wide.columns.reserve(reader_.names().size());  // So that the pointers to them hold.
    for (std::size_t j = 0; j < reader_.names().size(); ++j) {
      const std::string& name = reader_.names()[j];
      if (!LooseName(name).starts_with(LooseName(wide.prefix))) continue;
      if (reader_.kind(j) == ColumnKind::kText && !symbol.symbolic) continue;
      columns_.push_back({&field, j, &wide.columns.emplace_back(WideData::Column{name, j})});
    }
  }

  Member Key(std::size_t k) {
    const std::optional<std::size_t> column = keys_[k];
    if (!column) return {static_cast<double>(reader_.row_number())};
    const std::string_view text = reader_.Text(*column);
    if (text.empty()) throw InputError(reader_.Where(*column) + ": a key cannot be empty");
    const std::optional<double> number =
        reader_.numeric(*column) ? reader_.Number(*column) : std::nullopt;
    return Label(*column, number && std::isfinite(*number) ? number : DataNumber(text));
  }

  void AddCellOrFault(Column& column, const std::vector<Member>& keys) {
    if (column.wide != nullptr && !column.wide->fault.empty()) return;
    try {
      AddCell(column, keys);
    } catch (const InputError& error) {
      if (column.wide == nullptr || values_ > kMostEntries) throw;
      column.wide->fault = error.what();
    }
  }

  void AddCell(Column& column, const std::vector<Member>& keys) {
    const std::string_view text = reader_.Text(column.index);
    Symbol& symbol = syntax_.symbols[column.field->symbol];
    Fingerprint& fingerprint = column.wide != nullptr ? column.wide->cells : syntax_.fingerprint;
    if (symbol.symbolic ? text.empty() : IsMissing(text)) {
      ++column.missing;
      fingerprint.AddToken(".");
      return;
    }
    if (++values_ > kMostEntries) {
      throw InputError(
          fmt::format("{} has more values than the limit of {:g}", file_.name, kMostEntries));
    }
    Datum datum = {.value = symbol.symbolic ? Label(column.index, DataNumber(text))
                                            : Member{Number(column.index)},
                   .place = RowPlace()};
    Record(datum.value, fingerprint);
    for (const std::size_t k : column.field->subscripts) {
      datum.subscripts.push_back(k < keys.size() ? keys[k] : Member());
    }
    if (column.wide != nullptr) return column.wide->data.push_back(std::move(datum));
    syntax_.Give(column.field->symbol, std::move(datum));
  }

  double Number(std::size_t column) {
    if (const std::optional<double> number = reader_.Value(column)) return *number;
    throw InputError(fmt::format("{}: {} is not a number; write NA for a missing value",
                                 reader_.Where(column), QuoteCell(reader_.Text(column))));
  }

  // Where the current row begins.
  Place RowPlace() {
    for (; line_ < reader_.line(); ++line_) line_start_ = file_.text.find('\n', line_start_) + 1;
    return static_cast<Place>(file_.first + line_start_);
  }

  void AddWarnings() {
    std::vector<std::string>& warnings = syntax_.warnings;
    for (std::string& warning : reader_.Warnings()) warnings.push_back(std::move(warning));
    for (const Column& column : columns_) {
      if (column.missing == 0) continue;
      warnings.push_back(
          fmt::format("{}: column {} has {} with no value, left to the default of {}", file_.name,
                      QuoteCell(reader_.names()[column.index]), Plural(column.missing, "cell"),
                      syntax_.symbols[column.field->symbol].name));
    }
  }

  const TableStatement& table_;
  const Source::File& file_;
  Syntax& syntax_;
  std::istringstream input_;
  TableReader reader_;
  std::vector<std::optional<std::size_t>> keys_;  // Their columns; nothing for the row's number.
  std::vector<Column> columns_;
  // By column: how each number among its labels was first spelled.
  std::map<std::size_t, std::map<double, std::string>> spellings_;
  bool made_word_of_number_ = false;
  double values_ = 0;
  std::int64_t line_ = 1;
  std::size_t line_start_ = 0;
};

}  // namespace

void ReadTable(TableStatement& table, const Source& source, NamedFiles& files, Syntax& syntax) {
  const std::string& own = table.format.encoding;
  const Encoding encoding = {own.empty() ? source.encoding().name : own,
                             OptionName(OptionStyle::kString, "encoding")};
  const Source::File& file = files.Open(table.file, table.place, encoding);
  syntax.tables.push_back({file.name, FormatWithColumns(table)});
  syntax.tables.back().format.encoding = encoding.name;
  try {
    RowReader(table, file, syntax).Read();
  } catch (const InputError& error) {
    source.Fail(table.place, error.what());
  }
  files.Close();
  table.was_read = true;
}

}  // namespace qdlab::ampl

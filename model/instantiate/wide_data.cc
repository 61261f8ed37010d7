#include "qdlab/model/instantiate/wide_data.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "qdlab/core/error.h"
#include "qdlab/model/instantiate/environment.h"
#include "qdlab/model/parse/lexer.h"
#include "qdlab/support/table/cells.h"
#include "qdlab/support/table/column_name.h"

namespace qdlab::ampl {
namespace {

using WideColumns = std::vector<const WideData::Column*>;

constexpr std::array kNameForms = {ComposedName, FoldName, LooseName};  // Strictest first.

// The number that follows the prefix in the column's name.
std::optional<double> NumberOfColumn(const WideData& table, const WideData::Column& column) {
  const std::string name = FoldName(column.name);
  const std::string prefix = FoldName(table.prefix);
  if (!name.starts_with(prefix)) return std::nullopt;
  return DataNumber(
      name.substr(std::min(name.find_first_not_of(" _", prefix.size()), name.size())));
}

// The places in the file of the columns that some instance may ask for.
std::set<std::size_t> NeededColumns(const WideData& table, const Source& source,
                                    const Syntax& syntax) {
  std::set<std::size_t> needed;
  try {
    if (const auto members = Environment(source, syntax, 0, 0).SetOfEveryInstance(*table.set)) {
      for (const WideData::Column* column : ColumnsOf(table, *members))
        needed.insert(column->index);
      return needed;
    }
  } catch (const InputError&) {
    // A setting or a command may yet mend it. If none does, making an instance reports it.
  }
  const bool named = table.set->kind == Expr::Kind::kSetName;
  const Expr* set = named ? syntax.symbols[table.set->index].definition : table.set;
  const bool is_range = set != nullptr && set->kind == Expr::Kind::kRange;
  for (const WideData::Column& column : table.columns) {
    if (!is_range || NumberOfColumn(table, column)) needed.insert(column.index);
  }
  return needed;
}

}  // namespace

WideColumns ColumnsOf(const WideData& table, const Set& members) {
  std::array<std::map<std::string, WideColumns>, kNameForms.size()> by_name;
  std::map<double, WideColumns> by_number;
  for (const WideData::Column& column : table.columns) {
    for (std::size_t k = 0; k < kNameForms.size(); ++k) {
      by_name[k][kNameForms[k](column.name)].push_back(&column);
    }
    if (const auto number = NumberOfColumn(table, column)) by_number[*number].push_back(&column);
  }
  WideColumns columns;
  std::map<const WideData::Column*, Member> taken;
  for (const Member& member : members.Tuples()) {
    const std::string label = member.word != nullptr ? *member.word : Spell(member);
    // The loose form drops points and hyphens, without which a number is another one.
    const std::size_t forms = DataNumber(label) ? kNameForms.size() - 1 : kNameForms.size();
    WideColumns found;
    for (std::size_t k = 0; k < forms && found.empty(); ++k) {
      found = by_name[k][kNameForms[k](table.prefix + label)];
    }
    if (found.empty() && member.word == nullptr) found = by_number[member.number];
    if (found.empty()) throw InputError("the table has no column of numbers for " + Spell(member));
    if (found.size() > 1) {
      throw InputError(fmt::format("the columns {} and {} both fit {}", QuoteCell(found[0]->name),
                                   QuoteCell(found[1]->name), Spell(member)));
    }
    if (const auto [owner, is_new] = taken.emplace(found[0], member); !is_new) {
      throw InputError(fmt::format("the column {} fits both {} and {}", QuoteCell(found[0]->name),
                                   Spell(owner->second), Spell(member)));
    }
    if (!found[0]->fault.empty()) throw InputError(found[0]->fault);
    columns.push_back(found[0]);
  }
  return columns;
}

void KeepNeededColumns(const Source& source, Syntax& syntax) {
  for (Symbol& symbol : syntax.symbols) {
    for (WideData& table : symbol.wide_data) {
      const std::set<std::size_t> needed = NeededColumns(table, source, syntax);
      std::erase_if(table.columns,
                    [&](const auto& column) { return !needed.contains(column.index); });
      TableUse& use = syntax.tables[table.table];
      (symbol.symbolic ? use.labels : use.values).insert(needed.begin(), needed.end());
      for (const WideData::Column& column : table.columns) {
        syntax.fingerprint.AddWord(column.name);
        syntax.fingerprint.AddWord(std::to_string(column.cells.value()));
      }
    }
  }
}

}  // namespace qdlab::ampl

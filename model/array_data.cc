#include "qdlab/model/array_data.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/model/instantiate/environment.h"

namespace qdlab::ampl {
namespace {

class ArrayGiver {
 public:
  ArrayGiver(const ArrayData& array, const Source& source, Syntax& syntax)
      : array_(array),
        source_(source),
        syntax_(syntax),
        number_(FindSymbol()),
        symbol_(syntax.symbols[number_]) {
    if (symbol_.definition != nullptr) Fail("has a definition, so it cannot be given");
    if (AnyNan(array.values)) Fail("was given NaN; leave a missing entry out of a dict or Series");
    for (const ArrayData::Axis& axis : array.axes) {
      std::vector<Member>& members = members_.emplace_back();
      for (const ArrayData::Label& label : axis.labels) {
        const auto* word = std::get_if<std::string>(&label);
        members.push_back(word != nullptr ? syntax.Word(*word) : Member{std::get<double>(label)});
      }
    }
  }

  // Scalars and sets come first, since the subscripts of arrays depend on them.
  void GiveIfPlain() {
    if (symbol_.kind == Symbol::Kind::kSet) return GiveSet();
    if (array_.axes.empty() != symbol_.indexing.sets.empty()) {
      Fail(array_.axes.empty() ? "has subscripts, so it needs an array"
                               : "has no subscripts, so it needs a number");
    }
    if (array_.axes.empty()) symbol_.data = {{{}, {array_.values.at(0)}, symbol_.place}};
  }

  // From the axes with labels, or else from those without.
  void DefineItsSets(bool labelled) {
    if (!IsArray()) return;
    if (array_.values.empty()) Fail("was given no values");
    int dimension = 0;
    for (std::size_t axis = 0; axis < members_.size(); ++axis) dimension += Width(axis);
    if (dimension != symbol_.indexing.dimension) {
      Fail(fmt::format("has {} subscripts, but was given data with {}", symbol_.indexing.dimension,
                       dimension));
    }
    int component = 0;
    for (const Indexing::Part& part : symbol_.indexing.sets) {
      if (!part.fixed.empty()) return;
      DefineSet(*part.set, component, labelled);
      component += part.set->dimension;
    }
  }

  void GiveEntries() {
    if (!IsArray()) return;
    int component = 0;
    for (std::size_t axis = 0; axis < members_.size(); component += Width(axis++)) {
      if (members_[axis].empty()) members_[axis] = MembersInOrder(axis, component);
    }
    symbol_.wide_data.clear();
    symbol_.data.clear();
    std::vector<std::int64_t> position(members_.size());
    for (const double value : array_.values) {
      Datum datum = {.value = {value}, .place = symbol_.place};
      for (std::size_t axis = 0; axis < members_.size(); ++axis) {
        const auto first = members_[axis].begin() + position[axis] * Width(axis);
        datum.subscripts.insert(datum.subscripts.end(), first, first + Width(axis));
      }
      symbol_.data.push_back(std::move(datum));
      for (std::size_t axis = position.size(); axis-- > 0; position[axis] = 0) {
        if (++position[axis] < array_.axes[axis].size) break;
      }
    }
  }

 private:
  [[noreturn]] void Fail(std::string_view cause) const {
    source_.Fail(symbol_.place, fmt::format("'{}' {}", symbol_.name, cause));
  }

  [[nodiscard]] int FindSymbol() const {
    std::vector<std::string> names;
    for (const Symbol& symbol : syntax_.symbols) {
      if (symbol.kind > Symbol::Kind::kParameter) continue;
      if (symbol.name == array_.name) return syntax_.Find(symbol.name).value();
      names.push_back(symbol.name);
    }
    throw InputError(
        fmt::format("{}: {}", source_.name(), UnknownName("parameter or set", array_.name, names)));
  }

  [[nodiscard]] bool IsArray() const {
    return symbol_.kind == Symbol::Kind::kParameter && !array_.axes.empty();
  }

  // How many subscripts a position on this axis stands for.
  [[nodiscard]] int Width(std::size_t axis) const {
    const ArrayData::Axis& given = array_.axes[axis];
    if (!given.labels.empty()) return static_cast<int>(std::ssize(given.labels) / given.size);
    // A plain vector may run over one set of tuples, such as a network's arcs.
    const bool one_set = array_.axes.size() == 1 && symbol_.indexing.sets.size() == 1;
    return one_set ? symbol_.indexing.dimension : 1;
  }

  void GiveSet() {
    if (!symbol_.indexing.sets.empty()) Fail("has subscripts, so it must come from a data file");
    if (array_.axes.empty()) Fail("is a set, so it needs a list of members");
    const std::int64_t size = array_.axes[0].size;
    std::vector<Member> members = members_[0];
    // A list of numbers looks like the values of a parameter.
    if (members.empty()) {
      for (const double value : array_.values) members.push_back({value});
    } else if (!array_.values.empty()) {
      Fail("is a set, so it needs a list of members");
    }
    const int dimension = std::max(symbol_.dimension, 1);
    if (std::ssize(members) != size * dimension) {
      Fail(fmt::format("needs members with {} components each", dimension));
    }
    symbol_.set_data = {{{}, std::move(members), symbol_.place}};
  }

  // Gives a set its members, or a range its end, from the axis that holds this subscript.
  void DefineSet(const Expr& set, int component, bool labelled) {
    std::size_t axis = 0;
    while (axis < members_.size() && component >= Width(axis)) component -= Width(axis++);
    if (axis == members_.size() || component + set.dimension > Width(axis)) return;
    if (labelled == members_[axis].empty()) return;
    const std::int64_t size = array_.axes[axis].size;
    if (set.kind == Expr::Kind::kRange && !labelled) return DefineEnd(set, size);
    if (set.kind != Expr::Kind::kSetName || !set.operands.empty()) return;
    Symbol& declared = syntax_.symbols[set.index];
    if (!declared.set_data.empty()) return;
    if (const Expr* own = declared.definition ? declared.definition : declared.fallback) {
      if (own->kind == Expr::Kind::kRange && !labelled) DefineEnd(*own, size);
      return;
    }
    if (!labelled && set.dimension != 1) return;
    std::vector<Member> members;
    for (std::int64_t k = 0; k < size; ++k) {
      if (!labelled) {
        members.push_back({static_cast<double>(k + 1)});
        continue;
      }
      const auto first = members_[axis].begin() + k * Width(axis) + component;
      members.insert(members.end(), first, first + set.dimension);
    }
    declared.set_data = {{{}, Set::Listed(set.dimension, members).Tuples(), declared.place}};
  }

  void DefineEnd(const Expr& range, std::int64_t size) {
    const Expr& first = *range.operands[0];
    const Expr& last = *range.operands[1];
    if (range.operands.size() != 2 || first.kind != Expr::Kind::kNumber ||
        last.kind != Expr::Kind::kSymbol || !last.operands.empty()) {
      return;
    }
    Symbol& end = syntax_.symbols[last.index];
    if (end.kind != Symbol::Kind::kParameter || end.definition || !end.data.empty()) return;
    end.data = {{{}, {first.number + static_cast<double>(size - 1)}, end.place}};
  }

  // The subscripts that the positions of an axis without labels stand for.
  [[nodiscard]] std::vector<Member> MembersInOrder(std::size_t axis, int component) const {
    if (members_.size() > 1 && !symbol_.indexing.rectangular) {
      Fail("does not have every pair of subscripts, so it needs a dict or a Series, not a matrix");
    }
    Environment environment(source_, syntax_, 0, 0);
    const std::vector<Member> tuples = environment.Indices(number_).Tuples();
    std::vector<Member> members;
    for (auto tuple = tuples.begin(); tuple != tuples.end(); tuple += symbol_.indexing.dimension) {
      members.insert(members.end(), tuple + component, tuple + component + Width(axis));
    }
    const Set distinct = Set::Listed(Width(axis), std::move(members));
    if (distinct.size() != array_.axes[axis].size) {
      Fail(fmt::format("needs {} entries along axis {}, but was given {}", distinct.size(), axis,
                       array_.axes[axis].size));
    }
    return distinct.Tuples();
  }

  const ArrayData& array_;
  const Source& source_;
  Syntax& syntax_;
  int number_;
  Symbol& symbol_;
  std::vector<std::vector<Member>> members_;  // By axis, tuple after tuple.
};

}  // namespace

void GiveArrays(const std::vector<ArrayData>& arrays, const Source& source, Syntax& syntax) {
  std::vector<ArrayGiver> givers;
  givers.reserve(arrays.size());
  for (const ArrayData& array : arrays) givers.emplace_back(array, source, syntax).GiveIfPlain();
  // In the order of declaration, since a later set may be computed from an earlier parameter.
  // Labels say more about a set than a length does, so they define it first.
  std::vector<std::size_t> order(arrays.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) { return syntax.Find(arrays[k].name); });
  for (const bool labelled : {true, false}) {
    for (const std::size_t k : order) givers[k].DefineItsSets(labelled);
  }
  for (const std::size_t k : order) givers[k].GiveEntries();
}

}  // namespace qdlab::ampl

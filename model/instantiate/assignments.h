#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "qdlab/model/instantiate/set.h"
#include "qdlab/model/parse/source.h"

namespace qdlab::ampl {

// What a command gave to one entry of a symbol.
struct Assigned {
  Member value;
  std::shared_ptr<const Set> set;  // In place of the value, for a set.
  Place place = 0;
  bool fixed = false;
};

// What commands last gave to each entry of one symbol. Entries go by their subscripts, since a
// later command may change the symbol's index set. A loop that assigns the same entries again and
// again takes no more memory than its first pass.
class Assignments {
 public:
  // A fixed entry stays fixed. All subscripts must have one dimension, and hold no NaN.
  void Put(Tuple entry, const Assigned& assigned);

  // The entries are numbered in the order of their first assignment.
  [[nodiscard]] std::int32_t size() const { return static_cast<std::int32_t>(values_.size()); }
  [[nodiscard]] Tuple subscripts(std::int32_t k) const {
    return Tuple(subscripts_).subspan(k * dimension_, dimension_);
  }
  [[nodiscard]] const Assigned& value(std::int32_t k) const { return values_[k]; }

 private:
  std::int32_t& SlotOf(Tuple wanted);

  std::size_t dimension_ = 0;
  std::vector<Member> subscripts_;
  std::vector<Assigned> values_;
  // A hash table of the entries' numbers. The nodes of std::unordered_map would double the memory.
  std::vector<std::int32_t> slots_;
};

}  // namespace qdlab::ampl

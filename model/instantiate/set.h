#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "qdlab/model/parse/member.h"

namespace qdlab::ampl {

// Distinct tuples of one dimension, numbered in order. Ranges and products are never listed.
// Copies are cheap and share what Slice has worked out, so they must stay in one thread.
class Set {
 public:
  // The one empty tuple, which is the subscript of a scalar.
  Set() = default;
  [[nodiscard]] static Set Range(double first, double step, std::int64_t size);
  // `members` holds tuple after tuple. Of equal tuples, the first is kept.
  [[nodiscard]] static Set Listed(std::size_t dimension, std::vector<Member> members);
  // The last factor runs fastest. The product of the sizes must not overflow.
  [[nodiscard]] static Set Product(const std::vector<Set>& factors);

  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  [[nodiscard]] std::int64_t size() const { return size_; }

  // -1 for a tuple that is not a member.
  [[nodiscard]] std::int64_t Position(Tuple tuple) const;
  [[nodiscard]] bool Contains(Tuple tuple) const { return Position(tuple) >= 0; }
  // Writes the tuple at this position into the first dimension() entries of `tuple`.
  void Get(std::int64_t position, std::span<Member> tuple) const;

  // All of them, one after another.
  [[nodiscard]] std::vector<Member> Tuples() const;

  // The positions, in order, of the tuples whose components `fixed` equal `values`. Valid as long
  // as the set is. The first call for each `fixed` lists and sorts the set, and later ones are
  // quick.
  [[nodiscard]] std::span<const std::int32_t> Slice(const std::vector<int>& fixed,
                                                    Tuple values) const;
  [[nodiscard]] bool IsSortedBy(const std::vector<int>& fixed) const;

 private:
  enum class Form : std::uint8_t { kRange, kList, kProduct };
  struct Parts;

  [[nodiscard]] std::int64_t RangePosition(const Member& member) const;

  Form form_ = Form::kRange;
  std::size_t dimension_ = 0;
  std::int64_t size_ = 1;
  double first_ = 0;
  double step_ = 1;
  std::shared_ptr<Parts> parts_;  // Null for a range.
};

}  // namespace qdlab::ampl

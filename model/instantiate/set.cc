#include "qdlab/model/instantiate/set.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <utility>

namespace qdlab::ampl {
namespace {

// An order for searching. Words go by their addresses, so no result may depend on it.
bool Precedes(const Member& u, const Member& v) {
  return u.word == v.word ? u.number < v.number : std::less<>()(u.word, v.word);
}

bool TuplePrecedes(Tuple u, Tuple v) {
  return std::lexicographical_compare(u.begin(), u.end(), v.begin(), v.end(), Precedes);
}

// Tuples, with an order in which they can be searched.
class SortedTuples {
 public:
  SortedTuples() = default;
  SortedTuples(std::size_t dimension, std::vector<Member> members)
      : dimension_(dimension), members_(std::move(members)), order_(members_.size() / dimension) {
    std::iota(order_.begin(), order_.end(), 0);
    const auto before = [&](int j, int k) { return TuplePrecedes((*this)[j], (*this)[k]); };
    if (!std::ranges::is_sorted(order_, before)) std::ranges::stable_sort(order_, before);
  }

  [[nodiscard]] std::int64_t size() const { return std::ssize(order_); }
  [[nodiscard]] Tuple operator[](std::int64_t k) const {
    return Tuple(members_).subspan(k * dimension_, dimension_);
  }

  // The positions of the tuples that equal this one, in order.
  [[nodiscard]] std::span<const std::int32_t> Find(Tuple tuple) const {
    const auto first = std::ranges::partition_point(
        order_, [&](int k) { return TuplePrecedes((*this)[k], tuple); });
    auto last = first;
    while (last != order_.end() && std::ranges::equal((*this)[*last], tuple)) ++last;
    return {first, last};
  }

  // Keeps the first of equal tuples.
  void RemoveRepeats() {
    std::vector<bool> repeats(order_.size());
    bool any = false;
    for (std::size_t k = 1; k < order_.size(); ++k) {
      if (!std::ranges::equal((*this)[order_[k - 1]], (*this)[order_[k]])) continue;
      repeats[order_[k]] = true;
      any = true;
    }
    if (!any) return;
    std::vector<Member> kept;
    for (std::int64_t k = 0; k < size(); ++k) {
      if (!repeats[k]) kept.insert(kept.end(), (*this)[k].begin(), (*this)[k].end());
    }
    *this = SortedTuples(dimension_, std::move(kept));
  }

 private:
  std::size_t dimension_ = 1;
  std::vector<Member> members_;
  std::vector<std::int32_t> order_;
};

}  // namespace

struct Set::Parts {
  SortedTuples list;
  std::vector<Set> factors;                         // None is itself a product.
  std::map<std::vector<int>, SortedTuples> slices;  // Each tuple cut down to these components.
};

Set Set::Range(double first, double step, std::int64_t size) {
  Set set;
  set.dimension_ = 1;
  set.size_ = size;
  set.first_ = first;
  set.step_ = step;
  return set;
}

Set Set::Listed(std::size_t dimension, std::vector<Member> members) {
  Set set;
  set.form_ = Form::kList;
  set.dimension_ = dimension;
  set.parts_ = std::make_shared<Parts>();
  set.parts_->list = SortedTuples(dimension, std::move(members));
  set.parts_->list.RemoveRepeats();
  set.size_ = set.parts_->list.size();
  return set;
}

Set Set::Product(const std::vector<Set>& factors) {
  if (factors.size() <= 1) return factors.empty() ? Set() : factors[0];
  Set set;
  set.form_ = Form::kProduct;
  set.parts_ = std::make_shared<Parts>();
  std::vector<Set>& flat = set.parts_->factors;
  for (const Set& factor : factors) {
    set.dimension_ += factor.dimension_;
    set.size_ *= factor.size_;
    if (factor.form_ == Form::kProduct) {
      flat.insert(flat.end(), factor.parts_->factors.begin(), factor.parts_->factors.end());
    } else {
      flat.push_back(factor);
    }
  }
  return set;
}

std::int64_t Set::RangePosition(const Member& member) const {
  // 0.3 is a member of 0..1 by 0.1, although 3 * 0.1 is another double.
  constexpr double kStepTolerance = 1e-9;
  const double steps = (member.number - first_) / step_;
  if (member.word != nullptr || !(steps > -0.5 && steps < static_cast<double>(size_) - 0.5)) {
    return -1;
  }
  const auto nearest = static_cast<std::int64_t>(std::floor(steps + 0.5));
  return std::abs(steps - static_cast<double>(nearest)) <= kStepTolerance ? nearest : -1;
}

std::int64_t Set::Position(Tuple tuple) const {
  if (size_ == 0) return -1;
  if (form_ == Form::kRange) return dimension_ == 0 ? 0 : RangePosition(tuple[0]);
  if (form_ == Form::kList) {
    const std::span<const std::int32_t> found = parts_->list.Find(tuple);
    return found.empty() ? -1 : found[0];
  }
  std::int64_t position = 0;
  for (const Set& factor : parts_->factors) {
    const std::int64_t part = factor.Position(tuple.first(factor.dimension_));
    if (part < 0) return -1;
    position = position * factor.size_ + part;
    tuple = tuple.subspan(factor.dimension_);
  }
  return position;
}

void Set::Get(std::int64_t position, std::span<Member> tuple) const {
  if (form_ == Form::kRange) {
    if (dimension_ > 0) tuple[0] = {first_ + static_cast<double>(position) * step_};
  } else if (form_ == Form::kList) {
    std::ranges::copy(parts_->list[position], tuple.begin());
  } else {
    std::size_t end = dimension_;
    for (std::size_t k = parts_->factors.size(); k-- > 0;) {
      const Set& factor = parts_->factors[k];
      end -= factor.dimension_;
      factor.Get(position % factor.size_, tuple.subspan(end));
      position /= factor.size_;
    }
  }
}

std::vector<Member> Set::Tuples() const {
  std::vector<Member> members(size_ * dimension_);
  for (std::int64_t k = 0; k < size_; ++k) Get(k, std::span(members).subspan(k * dimension_));
  return members;
}

bool Set::IsSortedBy(const std::vector<int>& fixed) const {
  return size_ == 0 || parts_->slices.contains(fixed);
}

std::span<const std::int32_t> Set::Slice(const std::vector<int>& fixed, Tuple values) const {
  if (size_ == 0) return {};
  if (!IsSortedBy(fixed)) {
    std::vector<Member> tuple(dimension_);
    std::vector<Member> keys;
    for (std::int64_t k = 0; k < size_; ++k) {
      Get(k, tuple);
      for (const int component : fixed) keys.push_back(tuple[component]);
    }
    parts_->slices.emplace(fixed, SortedTuples(fixed.size(), std::move(keys)));
  }
  return parts_->slices.at(fixed).Find(values);
}

}  // namespace qdlab::ampl

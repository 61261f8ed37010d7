#include "qdlab/model/instantiate/assignments.h"

#include <algorithm>
#include <bit>
#include <functional>

#include "qdlab/core/rng.h"

namespace qdlab::ampl {
namespace {

constexpr std::int32_t kFreeSlot = -1;

}  // namespace

// The slot that holds these subscripts, or else the free one that would.
std::int32_t& Assignments::SlotOf(Tuple wanted) {
  std::uint64_t hash = 0;
  for (const Member& member : wanted) {
    const auto bits = std::bit_cast<std::uint64_t>(member.number + 0.0);  // -0 becomes 0.
    hash = DeriveSeed(hash, bits ^ std::hash<const void*>()(member.word));
  }
  for (;; ++hash) {
    std::int32_t& slot = slots_[hash % slots_.size()];
    if (slot == kFreeSlot || std::ranges::equal(subscripts(slot), wanted)) return slot;
  }
}

void Assignments::Put(Tuple entry, const Assigned& assigned) {
  dimension_ = entry.size();
  if (slots_.size() <= 2 * values_.size()) {
    slots_.assign(4 * values_.size() + 2, kFreeSlot);
    for (std::int32_t k = 0; k < size(); ++k) SlotOf(subscripts(k)) = k;
  }
  std::int32_t& slot = SlotOf(entry);
  if (slot == kFreeSlot) {
    slot = size();
    subscripts_.insert(subscripts_.end(), entry.begin(), entry.end());
    values_.emplace_back();
  }
  Assigned& kept = values_[slot];
  kept = {assigned.value, assigned.set, assigned.place, assigned.fixed || kept.fixed};
}

}  // namespace qdlab::ampl

#include "qdlab/experiments/outside/journal.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <system_error>
#include <type_traits>

#include "qdlab/core/error.h"

namespace qdlab {
namespace {

// The log has room for one improvement and this much more: hundreds of a small problem's.
constexpr std::size_t kSpareLogBytes = std::size_t{1} << 20U;

static_assert(std::is_trivially_copyable_v<Iteration> &&
              std::is_trivially_copyable_v<Journal::Order>);
static_assert(std::atomic<std::int64_t>::is_always_lock_free, "no lock works across processes");

// An entry of the log is this and then its x.
struct EntryHead {
  Iteration iteration;
  FlatCounts own_counts;
};

std::size_t EntryBytes(std::size_t variables) {
  return sizeof(EntryHead) + variables * sizeof(double);
}

}  // namespace

void FlatCounts::Assign(const OwnCounts& counts) {
  std::size_t size = 0;
  for (const auto& [name, count] : counts) {
    Entry& entry = entries_.at(size++);
    entry.name.at(name.copy(entry.name.data(), kLongestCountName)) = '\0';
    entry.count = count;
  }
  size_ = size;
}

OwnCounts FlatCounts::Get() const {
  OwnCounts counts;
  for (const Entry& entry : std::span(entries_).first(std::min(size_, entries_.size()))) {
    const std::string name(entry.name.begin(), std::ranges::find(entry.name, '\0'));
    try {
      CheckCountName(name);
    } catch (const InputError&) {
      continue;
    }
    if (entry.count >= 0) counts.emplace(name, entry.count);
  }
  return counts;
}

FlatBudget::FlatBudget(const Budget& budget)
    : iterations_(budget.iterations),
      qps_(budget.qps),
      evals_(budget.evals),
      seconds_(budget.seconds) {
  own_.Assign(budget.own);
}

Journal::Journal(int variables)
    : Journal(Descriptor(memfd_create("qdlab-journal", MFD_CLOEXEC)), variables) {}

Journal::Journal(Descriptor file, int variables)
    : file_(std::move(file)),
      log_offset_(sizeof(Header) + variables * sizeof(double)),
      bytes_(log_offset_ + EntryBytes(variables) + kSpareLogBytes) {
  if (ftruncate(file_.get(), static_cast<off_t>(bytes_)) == 0) {
    memory_ = mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_SHARED, file_.get(), 0);
  }
  if (memory_ == nullptr || memory_ == MAP_FAILED) {  // NOLINT(performance-no-int-to-ptr)
    throw std::system_error(errno, std::generic_category(), "cannot share memory with a worker");
  }
}

Journal::~Journal() { munmap(memory_, bytes_); }

Span Journal::start(int variables) const {
  return {reinterpret_cast<double*>(&header() + 1), static_cast<std::size_t>(variables)};
}

std::byte* Journal::Entry(std::size_t index, std::size_t variables) const {
  return static_cast<std::byte*>(memory_) + log_offset_ + index * EntryBytes(variables);
}

std::size_t Journal::Capacity(std::size_t variables) const {
  return (bytes_ - log_offset_) / EntryBytes(variables);
}

// NOLINTNEXTLINE(readability-make-member-function-const): it writes to the shared memory.
void Journal::Begin(const Order& order, ConstSpan point) {
  if (sizeof(Header) + point.size_bytes() > log_offset_) {
    throw MethodFailure("the instance has more variables than the first of its problem");
  }
  Header& shared = *std::construct_at(&header());
  shared.order = order;
  // The harness has evaluated the start, whatever becomes of the worker.
  shared.state.counts.f_evals = 1;
  shared.state.access = Access::kValues;
  shared.busy = true;
  std::ranges::copy(point, start(static_cast<int>(point.size())).begin());
}

void Journal::Drain(int variables, const std::function<void(const Iteration&)>& visit) {
  // A method that has crashed may have written anywhere in its memory.
  const std::size_t count = std::min(std::exchange(header().logged, 0), Capacity(variables));
  for (std::size_t k = 0; k < count; ++k) {
    const auto* const head = reinterpret_cast<const EntryHead*>(Entry(k, variables));
    Iteration iteration = head->iteration;
    iteration.x = {reinterpret_cast<const double*>(head + 1), static_cast<std::size_t>(variables)};
    const OwnCounts own_counts = head->own_counts.Get();
    iteration.own_counts = own_counts.empty() ? nullptr : &own_counts;
    visit(iteration);
  }
}

void Journal::Report(Summary& summary) const {
  const State& state = header().state;
  summary.counts = state.counts;
  summary.own_counts = state.own_counts.Get();
  summary.access = state.access;
  if (!header().ended) return;
  summary.status = state.status;
  summary.limit = state.limit;
  summary.message.assign(state.message.begin(), std::ranges::find(state.message, '\0'));
  summary.cut_by.assign(state.cut_by.begin(), std::ranges::find(state.cut_by, '\0'));
  summary.seconds = state.seconds;
}

bool Journal::Log(const Iteration& iteration) {
  const std::size_t variables = iteration.x.size();
  auto* const head = reinterpret_cast<EntryHead*>(Entry(header().logged, variables));
  head->iteration = iteration;
  head->own_counts.Assign(iteration.own_counts != nullptr ? *iteration.own_counts : OwnCounts());
  std::ranges::copy(iteration.x, reinterpret_cast<double*>(head + 1));
  header().state.counts = iteration.counts;
  // A worker can be killed between any two stores, so an entry counts only once it is whole.
  std::atomic_signal_fence(std::memory_order_release);
  return ++header().logged < Capacity(variables);
}

// NOLINTNEXTLINE(readability-make-member-function-const): it writes to the shared memory.
void Journal::Note(const Summary& summary, double seconds, bool ended) {
  Header& shared = header();
  State& state = shared.state;
  // A method may still add a remark when its run is over.
  if (ended) summary.message.copy(state.message.data(), state.message.size());
  if (shared.ended.load(std::memory_order_relaxed)) return;
  state.counts = summary.counts;
  state.own_counts.Assign(summary.own_counts);
  state.access = summary.access;
  state.seconds = seconds;
  shared.work.store(summary.counts.f_evals + summary.counts.grad_evals, std::memory_order_relaxed);
  if (!ended) return;
  state.status = summary.status;
  state.limit = summary.limit;
  summary.cut_by.copy(state.cut_by.data(), state.cut_by.size());
  shared.ended = true;
}

}  // namespace qdlab

#include "qdlab/model/recording_sections.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <sstream>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/model/parse/source.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

using ampl::Op;

constexpr std::string_view kRecordingFirstLine = "qdlab recording 1\n";
constexpr std::size_t kBlockFields = 3;

void ExpectSound(bool sound, std::string_view what) {
  if (!sound) throw InputError(fmt::format("the recording of from_numpy is damaged: {}", what));
}

bool IsIndex(std::int64_t index, std::size_t size) {
  return index >= 0 && static_cast<std::size_t>(index) < size;
}

class SectionReader {
 public:
  explicit SectionReader(std::string_view bytes) : rest_(bytes) {}

  std::string_view Bytes(std::size_t item_size) {
    static_assert(std::endian::native == std::endian::little);
    std::uint64_t count = 0;
    std::memcpy(&count, Take(1, sizeof count).data(), sizeof count);
    return Take(count, item_size);
  }

  template <typename T>
  std::vector<T> Items() {
    const std::string_view bytes = Bytes(sizeof(T));
    std::vector<T> items(bytes.size() / sizeof(T));
    if (!items.empty()) std::memcpy(items.data(), bytes.data(), bytes.size());
    return items;
  }

  std::vector<std::string> Texts() {
    std::vector<std::string> texts;
    std::istringstream lines{std::string(Bytes(1))};
    for (std::string line; std::getline(lines, line);) texts.push_back(line);
    return texts;
  }

  [[nodiscard]] bool done() const { return rest_.empty(); }

 private:
  std::string_view Take(std::uint64_t count, std::size_t size) {
    ExpectSound(count <= rest_.size() / size, "it is cut short");
    const std::string_view taken = rest_.substr(0, count * size);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view rest_;
};

Recording::Node NodeOfOperation(const std::string& name) {
  using enum Recording::Kind;
  if (name == "sum") return {kSum};
  if (name == "abs") return {kAbs};
  if (name == "norm") return {kNorm};
  if (name == "max") return {kGroup, Op::kMax};
  if (name == "sum_largest") return {kGroup, Op::kSumLargest};
  if (name == "kth_largest") return {kGroup, Op::kKthLargest};
  if (name == "multiply") return {kSmooth, Op::kMultiply};
  if (name == "divide") return {kSmooth, Op::kDivide};
  if (name == "power") return {kSmooth, Op::kPower};
  if (const std::optional<Op> op = ampl::SmoothFunction(name)) return {kSmooth, *op};
  throw InputError(
      fmt::format("the recording of from_numpy has the unknown operation '{}'", Printable(name)));
}

bool FitsItsOperation(const Recording::Node& node) {
  using enum Recording::Kind;
  if (node.kind == kSum) return node.size >= 0 && !std::isnan(node.constant);
  if (node.kind == kAbs) return node.size == 1;
  if (node.kind == kSmooth) return node.size == (node.op < Op::kSquare ? 2 : 1);
  const double k = node.constant;
  return node.size >= 1 && k == std::floor(k) && k >= (node.op == Op::kKthLargest ? 1 : 0) &&
         k <= node.size;
}

void ReadVariables(SectionReader& reader, Recording& recording) {
  recording.names = reader.Texts();
  const std::size_t n = recording.names.size();
  for (Vector* values : {&recording.start, &recording.lower, &recording.upper}) {
    *values = reader.Items<double>();
    ExpectSound(n > 0 && values->size() == n && !AnyNan(*values), "the variables do not fit");
  }
  for (std::size_t k = 0; k < n; ++k) {
    ExpectSound(std::isfinite(recording.start[k]) && recording.lower[k] < kInfinity &&
                    recording.upper[k] > -kInfinity,
                "a start or a bound is infinite");
  }
  const Vector best = reader.Items<double>();
  if (!best.empty() && std::isfinite(best[0])) recording.best_known = best[0];
  recording.nodes.resize(1 + n);
  recording.nodes[0].kind = Recording::Kind::kSum;
}

void ReadNodes(SectionReader& reader, const std::vector<std::string>& operations,
               Recording& recording) {
  const auto blocks = reader.Items<std::int32_t>();
  const auto sizes = reader.Items<std::int32_t>();
  const Vector constants = reader.Items<double>();
  recording.operands = reader.Items<std::int32_t>();
  recording.weight_bytes = reader.Bytes(sizeof(double));
  const std::size_t weight_count = recording.weight_bytes.size() / sizeof(double);
  for (std::size_t k = 0; k < weight_count; ++k) {
    ExpectSound(std::isfinite(recording.weight(k)), "a weight is not finite");
  }
  ExpectSound(blocks.size() % kBlockFields == 0 && sizes.size() == constants.size() &&
                  recording.operands.size() <= ampl::kMostTerms,
              "the nodes do not fit");
  std::size_t read = 0;
  std::int32_t operands = 0;
  std::int32_t weights = 0;
  for (std::size_t b = 0; b < blocks.size(); b += kBlockFields) {
    ExpectSound(IsIndex(blocks[b], operations.size()) &&
                    IsIndex(blocks[b + 1], recording.places.size()) &&
                    IsIndex(blocks[b + 2], sizes.size() - read + 1),
                "a block of nodes does not fit");
    Recording::Node node = NodeOfOperation(operations[blocks[b]]);
    node.place = blocks[b + 1];
    for (const std::size_t end = read + blocks[b + 2]; read < end; ++read) {
      node.first = operands;
      node.first_weight = weights;
      node.size = sizes[read];
      node.constant = constants[read];
      ExpectSound(FitsItsOperation(node) && node.size <= std::ssize(recording.operands) - operands,
                  "a node does not fit its operation");
      for (const std::int32_t last = operands + node.size; operands < last; ++operands) {
        ExpectSound(IsIndex(recording.operands[operands], recording.nodes.size()),
                    "an operand comes after its user");
      }
      if (node.kind == Recording::Kind::kSum) weights += node.size;
      recording.nodes.push_back(node);
    }
  }
  ExpectSound(read == sizes.size() && operands == std::ssize(recording.operands) &&
                  std::cmp_equal(weights, weight_count),
              "the nodes do not fit their operands");
}

void ReadRoots(SectionReader& reader, Recording& recording) {
  const auto objective = reader.Items<std::int32_t>();
  ExpectSound(objective.size() == 2 && IsIndex(objective[0], recording.nodes.size()),
              "the objective does not fit");
  recording.objective = objective[0];
  recording.maximize = objective[1] != 0;

  const auto blocks = reader.Items<std::int32_t>();
  const auto nodes = reader.Items<std::int32_t>();
  std::vector<std::string> names = reader.Texts();
  const auto is_node = [&](std::int32_t node) { return IsIndex(node, recording.nodes.size()); };
  ExpectSound(blocks.size() % kBlockFields == 0 && nodes.size() == names.size() &&
                  std::ranges::all_of(nodes, is_node),
              "the constraints do not fit");
  std::vector<Recording::Row>& rows = recording.rows;
  for (std::size_t b = 0; b < blocks.size(); b += kBlockFields) {
    ExpectSound((blocks[b] == '<' || blocks[b] == '>' || blocks[b] == '=') &&
                    IsIndex(blocks[b + 1], recording.places.size()) &&
                    IsIndex(blocks[b + 2], nodes.size() - rows.size() + 1),
                "a block of constraints does not fit");
    for (std::int32_t k = 0; k < blocks[b + 2]; ++k) {
      rows.push_back({nodes[rows.size()], static_cast<char>(blocks[b]), blocks[b + 1],
                      std::move(names[rows.size()])});
    }
  }
  ExpectSound(rows.size() == nodes.size(), "a constraint is in no block");
}

}  // namespace

Recording ParseRecording(std::string_view bytes) {
  ExpectSound(bytes.starts_with(kRecordingFirstLine), "its first line is not that of version 1");
  SectionReader reader(bytes.substr(kRecordingFirstLine.size()));
  Recording recording;
  const std::vector<std::string> operations = reader.Texts();
  recording.places = reader.Texts();
  ReadVariables(reader, recording);
  ReadNodes(reader, operations, recording);
  ReadRoots(reader, recording);
  ExpectSound(reader.done(), "it goes on past its end");
  return recording;
}

}  // namespace qdlab

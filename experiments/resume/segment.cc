#include "qdlab/experiments/resume/segment.h"

#include <fmt/format.h>

#include <array>
#include <cstddef>
#include <cstring>
#include <fstream>
#include <stdexcept>
#include <type_traits>

#include "qdlab/core/error.h"
#include "qdlab/experiments/store/format.h"
#include "qdlab/experiments/suite/hash.h"

namespace qdlab {
namespace {

// A file begins with this, the one digit of its format, and a line break.
constexpr std::string_view kSignature = "qdlab segment ";
constexpr std::size_t kSignatureBytes = kSignature.size() + 2;

// A history is copied whole, so a new member needs a new version of the format. Formats 1 and 2
// have the members up to `seconds`.
static_assert(sizeof(Improvement) == 56);
constexpr std::size_t kOldImprovementBytes = offsetof(Improvement, hessian_evals);

std::string SignatureOf(int format) { return fmt::format("{}{}\n", kSignature, format); }

// Lists the fields once, for packing and for unpacking.
template <typename Record, typename Visit>
void EachField(Record& run, int format, const Visit& visit) {
  auto& summary = run.summary;
  const auto all = [&](auto&... fields) { (visit(fields), ...); };
  all(run.cell, run.replicate, run.best_known, run.start_violation, run.start_hash, run.thinned,
      run.build, summary.status, summary.certificate, summary.limit, summary.f, summary.f_start,
      summary.violation, summary.penalty, summary.stationarity);
  for (const CountField& count : CountsOfFormat(format)) visit(summary.counts.*count.member);
  all(summary.log2_tuples_first, summary.log2_tuples_mean, summary.log2_tuples_peak,
      summary.tied_points, summary.anticipated_steps, summary.seconds, summary.message, summary.x,
      run.history);
  if (format > 1) visit(summary.access);
  if (format > 2) all(summary.own_counts, run.own_history);
}

template <typename T>
std::string_view BytesOf(const T* values, std::size_t count = 1) {
  return {reinterpret_cast<const char*>(values), count * sizeof(T)};
}

// A container is its size and then its elements.
template <typename T>
void Pack(const T& field, std::string& bytes) {
  if constexpr (std::is_trivially_copyable_v<T>) {
    bytes += BytesOf(&field);
  } else {
    Pack(static_cast<std::uint32_t>(field.size()), bytes);
    if constexpr (requires { typename T::mapped_type; }) {
      for (const auto& [name, value] : field) {
        Pack(name, bytes);
        Pack(value, bytes);
      }
    } else {
      bytes += BytesOf(field.data(), field.size());
    }
  }
}

// Moves the first bytes of `rest` to `to`.
void TakeInto(void* to, std::size_t size, std::string_view& rest) {
  const std::string_view after = rest.substr(size);  // It throws if the record is cut short.
  if (size > 0) std::memcpy(to, rest.data(), size);
  rest = after;
}

template <typename T>
void Unpack(int format, std::string_view& rest, T& field) {
  if constexpr (std::is_trivially_copyable_v<T>) {
    TakeInto(&field, sizeof field, rest);
  } else {
    std::uint32_t size = 0;
    Unpack(format, rest, size);
    if (size > rest.size()) throw std::out_of_range("a saved run is cut short");
    field.clear();
    if constexpr (requires { typename T::mapped_type; }) {
      for (std::string name; size > 0; --size) {
        Unpack(format, rest, name);
        Unpack(format, rest, field[name]);
      }
    } else if (field.resize(size); std::is_same_v<T, std::vector<Improvement>> && format < 3) {
      for (auto& entry : field) TakeInto(&entry, kOldImprovementBytes, rest);
    } else {
      TakeInto(field.data(), size * sizeof(field[0]), rest);
    }
  }
}

std::size_t UnpackFormat(int format, std::string_view bytes, RunRecord& run) {
  std::string_view rest = bytes;
  EachField(run, format, [&](auto& field) { Unpack(format, rest, field); });
  return bytes.size() - rest.size();
}

// The next bytes of the file, or fewer at its end.
std::string TakeBytes(std::ifstream& file, std::uint64_t count) {
  std::string bytes(count, '\0');
  bytes.resize(file.read(bytes.data(), std::ssize(bytes)).gcount());
  return bytes;
}

// Removes the checksum from the end of a batch, and says whether it is right.
bool StripChecksum(std::string& batch) {
  if (batch.size() < sizeof(std::uint64_t)) return false;
  const std::size_t length = batch.size() - sizeof(std::uint64_t);
  const std::uint64_t checksum = HashBytes(std::string_view(batch).substr(0, length));
  const bool right = batch.ends_with(BytesOf(&checksum));
  batch.resize(length);
  return right;
}

// Format 1 has a file for each batch: the signature, the records and their checksum.
bool ReadFirstFormat(std::string batch, const RecordVisitor& visit) {
  if (!StripChecksum(batch)) return false;
  for (std::string_view rest = batch; !rest.empty();) {
    RunRecord run;
    rest.remove_prefix(UnpackFormat(1, rest, run));
    CompleteFirstFormat(run);
    visit(run, std::nullopt);
  }
  return true;
}

// Reads no further than `size`, since the file may be growing.
bool ReadBatches(int format, std::ifstream& file, std::uint64_t size, const RecordVisitor& visit) {
  bool sound = true;
  RunRecord run;
  for (std::uint64_t at = kSignatureBytes;;) {
    std::array<std::uint64_t, 2> head{};
    at += sizeof head;
    if (at > size) return sound;
    if (!file.read(reinterpret_cast<char*>(head.data()), sizeof head)) return false;
    if (head[0] != ~head[1]) return false;
    if (head[0] > size || at + head[0] + sizeof(std::uint64_t) > size) return sound;
    std::string batch = TakeBytes(file, head[0] + sizeof(std::uint64_t));
    const bool right = StripChecksum(batch);
    for (std::size_t offset = 0; right && offset < batch.size();) {
      const std::size_t length = UnpackFormat(format, std::string_view(batch).substr(offset), run);
      visit(run, format == kFormatVersion ? std::optional(RecordPlace{at + offset, length})
                                          : std::nullopt);
      offset += length;
    }
    sound &= right;
    at += head[0] + sizeof(std::uint64_t);
  }
}

}  // namespace

void PackRun(const RunRecord& run, std::string& bytes) {
  EachField(run, kFormatVersion, [&](const auto& field) { Pack(field, bytes); });
}

std::size_t UnpackRun(std::string_view bytes, RunRecord& run) {
  return UnpackFormat(kFormatVersion, bytes, run);
}

SegmentWriter::SegmentWriter(const std::filesystem::path& path)
    : file_(path, SignatureOf(kFormatVersion)), size_(kSignatureBytes) {}

std::uint64_t SegmentWriter::Append(std::string_view records) {
  const std::array<std::uint64_t, 2> head = {records.size(), ~std::uint64_t{records.size()}};
  const std::uint64_t checksum = HashBytes(records);
  file_.Append({BytesOf(head.data(), head.size()), records, BytesOf(&checksum)});
  const std::uint64_t offset = size_ + sizeof head;
  size_ = offset + records.size() + sizeof checksum;
  return offset;
}

bool ReadSegment(const std::filesystem::path& path, const RecordVisitor& visit) {
  std::ifstream file(path, std::ios::binary);
  std::error_code error;
  const std::uint64_t size = std::filesystem::file_size(path, error);
  if (!file || error) throw InputError("cannot read " + path.string());
  const std::string signature = TakeBytes(file, kSignatureBytes);
  if (signature == SignatureOf(1)) return ReadFirstFormat(TakeBytes(file, size), visit);
  for (int format = 2; format <= kFormatVersion; ++format) {
    if (signature == SignatureOf(format)) return ReadBatches(format, file, size, visit);
  }
  if (signature.starts_with(kSignature) && signature.ends_with('\n')) {
    throw InputError(path.string() + " needs a newer qdlab");
  }
  return false;
}

}  // namespace qdlab

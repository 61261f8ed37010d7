#include "qdlab/experiments/resume/segment.h"

#include <array>
#include <cstring>
#include <fstream>
#include <stdexcept>
#include <type_traits>

#include "qdlab/core/error.h"
#include "qdlab/experiments/store/format.h"
#include "qdlab/experiments/suite/hash.h"

namespace qdlab {
namespace {

constexpr std::string_view kSegmentSignature = "qdlab segment 2\n";
// Release 1 wrote a file for each batch: this signature, the records and their checksum.
constexpr std::string_view kFirstSegmentSignature = "qdlab segment 1\n";
constexpr std::string_view kAnySegmentSignature = "qdlab segment ";
// It is copied whole, so a new member needs a new version of the format.
static_assert(sizeof(Improvement) == 48);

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
}

template <typename T>
std::string_view BytesOf(const T* values, std::size_t count = 1) {
  return {reinterpret_cast<const char*>(values), count * sizeof(T)};
}

std::size_t UnpackFormat(int format, std::string_view bytes, RunRecord& run) {
  std::size_t used = 0;
  const auto take = [&](void* to, std::size_t size) {
    if (size > bytes.size() - used) throw std::out_of_range("a saved run is cut short");
    if (size > 0) std::memcpy(to, bytes.data() + used, size);
    used += size;
  };
  EachField(run, format, [&]<typename T>(T& field) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      take(&field, sizeof field);
    } else {
      std::uint32_t size = 0;
      take(&size, sizeof size);
      field.resize(std::min<std::size_t>(size, bytes.size()));
      take(field.data(), size * sizeof(field[0]));
    }
  });
  return used;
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
bool ReadBatches(std::ifstream& file, std::uint64_t size, const RecordVisitor& visit) {
  bool sound = true;
  RunRecord run;
  for (std::uint64_t at = kSegmentSignature.size();;) {
    std::array<std::uint64_t, 2> head{};
    at += sizeof head;
    if (at > size) return sound;
    if (!file.read(reinterpret_cast<char*>(head.data()), sizeof head)) return false;
    if (head[0] != ~head[1]) return false;
    if (head[0] > size || at + head[0] + sizeof(std::uint64_t) > size) return sound;
    std::string batch = TakeBytes(file, head[0] + sizeof(std::uint64_t));
    const bool right = StripChecksum(batch);
    for (std::size_t offset = 0; right && offset < batch.size();) {
      const std::size_t length = UnpackRun(std::string_view(batch).substr(offset), run);
      visit(run, RecordPlace{at + offset, length});
      offset += length;
    }
    sound &= right;
    at += head[0] + sizeof(std::uint64_t);
  }
}

}  // namespace

void PackRun(const RunRecord& run, std::string& bytes) {
  EachField(run, kFormatVersion, [&]<typename T>(const T& field) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      bytes += BytesOf(&field);
    } else {
      const auto size = static_cast<std::uint32_t>(field.size());
      bytes += BytesOf(&size);
      bytes += BytesOf(field.data(), size);
    }
  });
}

std::size_t UnpackRun(std::string_view bytes, RunRecord& run) {
  return UnpackFormat(kFormatVersion, bytes, run);
}

SegmentWriter::SegmentWriter(const std::filesystem::path& path)
    : file_(path, kSegmentSignature), size_(kSegmentSignature.size()) {}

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
  const std::string signature = TakeBytes(file, kSegmentSignature.size());
  if (signature == kSegmentSignature) return ReadBatches(file, size, visit);
  if (signature == kFirstSegmentSignature) return ReadFirstFormat(TakeBytes(file, size), visit);
  if (signature.starts_with(kAnySegmentSignature) && signature.ends_with('\n')) {
    throw InputError(path.string() + " needs a newer qdlab");
  }
  return false;
}

}  // namespace qdlab

#include "qdlab/experiments/store/result_reader.h"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/experiments/store/format.h"
#include "qdlab/experiments/store/provenance.h"
#include "qdlab/experiments/store/study_json.h"

namespace qdlab {
namespace {

using hdf5::DatasetReader;
using hdf5::Element;

InputError DamagedFile(const std::filesystem::path& path, const hdf5::Error& error) {
  return InputError{fmt::format("{} is damaged: {} cannot be read", path.string(), error.what())};
}

hdf5::Handle OpenResultFile(const std::filesystem::path& path) {
  const auto refuse = [&](std::string_view cause) {
    return InputError(fmt::format("{} {}", path.string(), cause));
  };
  std::ifstream stream(path, std::ios::binary);
  std::array<char, 4> signature{};
  if (!stream || stream.read(signature.data(), signature.size()).bad()) {
    throw InputError(
        fmt::format("cannot read {}: {}", path.string(), std::generic_category().message(errno)));
  }
  if (std::string_view(signature.data(), signature.size()) != "\x89HDF") {
    throw refuse(stream.gcount() == 0 ? "is empty, not a qdlab result file"
                                      : "is not a qdlab result file: it is not HDF5");
  }
  hdf5::Handle file;
  try {
    file = hdf5::OpenFile(path);
  } catch (const hdf5::Error&) {
    throw refuse("is truncated or damaged, or a program has it open for writing");
  }
  if (!hdf5::HasAttribute(file, "format_version")) {
    throw refuse("is not a qdlab result file: it has no attribute format_version");
  }
  const std::int64_t version = hdf5::ReadAttribute(file, "format_version");
  if (version > kFormatVersion) {
    throw refuse(fmt::format("has format version {}, and needs a newer qdlab: this one reads {}",
                             version, kFormatVersion));
  }
  if (version < 1 || !hdf5::HasGroup(file, "suite")) {
    throw refuse("is not a qdlab result file: it holds no suite");
  }
  return file;
}

ColumnValue NextValue(DatasetReader& dataset, Element element) {
  if (element == Element::kInteger) return dataset.Integer();
  if (element == Element::kReal) return dataset.Real();
  return dataset.Text();
}

}  // namespace

bool HoldsSomething(const std::filesystem::path& path) {
  std::error_code absent;
  return std::filesystem::file_size(path, absent) > 0 && !absent;
}

ResultFileReader::ResultFileReader(const std::filesystem::path& path, const ReadOptions& options,
                                   bool audit)
    : path_(path), audit_(audit) {
  try {
    file_ = OpenResultFile(path);
    ReadHeader();
    ReadCoverage();
    OpenRuns(options);
  } catch (const hdf5::Error& error) {
    throw DamagedFile(path, error);
  }
}

DatasetReader ResultFileReader::Open(const std::string& name, Element element) {
  datasets_.insert(name);
  return {file_, name, element};
}

void ResultFileReader::ReadHeader() {
  const auto bytes = [&](const std::string& name) { return Open(name, Element::kByte).Bytes(); };
  try {
    header_.study = StudyFromJson(bytes("/suite/resolved"), [&](int k) {
      return bytes("/suite/files/" + std::to_string(k));
    });
  } catch (const std::invalid_argument&) {
    throw hdf5::Error("/suite/resolved", 0);
  }
  header_.format = static_cast<int>(hdf5::ReadAttribute(file_, "format_version"));
  header_.study.text = bytes("/suite/text");
  Shard& shard = header_.shard;
  shard = {hdf5::ReadAttribute(file_, "shard_index"), hdf5::ReadAttribute(file_, "shard_count")};
  if (shard.index < 0 || shard.index >= shard.count) throw hdf5::Error("shard_index", 0);

  DatasetReader builds = Open("/provenance/build");
  for (std::uint64_t k = 0; k < builds.size(); ++k) {
    header_.executions.emplace_back().build = builds.Integer();
  }
  for (const std::string_view fact : kProvenanceFacts) {
    DatasetReader values = Open("/provenance/" + std::string(fact), Element::kText);
    for (Execution& execution : header_.executions) execution.facts.emplace(fact, values.Text());
  }
}

void ResultFileReader::ReadCoverage() {
  const Study& study = header_.study;
  DatasetReader cells = Open("/index/cell");
  DatasetReader replicates = Open("/runs/replicate");
  coverage_.by_cell.resize(study.cells.size());
  for (std::int64_t last_place = -1; std::cmp_less(coverage_.finished, cells.size());
       ++coverage_.finished) {
    const std::int64_t cell = cells.Integer();
    const std::int64_t replicate = replicates.Integer();
    cells.Require(cell >= 0 && cell < std::ssize(study.cells));
    replicates.Require(replicate >= 0 &&
                       replicate < study.ProblemOf(static_cast<int>(cell)).design.replicates() &&
                       study.cells[cell].first + replicate > last_place);
    last_place = study.cells[cell].first + replicate;
    ++coverage_.by_cell[cell];
  }
}

void ResultFileReader::OpenRuns(const ReadOptions& options) {
  const Study& study = header_.study;
  cell_ = Open("/index/cell");
  build_ = Open("/index/build");
  for (Column& column : RunColumns(study, header_.format)) {
    datasets_.insert("/runs/" + column.name);
    if (!column.set && !audit_) continue;
    table_.push_back(Open("/runs/" + column.name, column.element));
    table_.back().Require(table_.back().size() == cell_.size());
    columns_.push_back(std::move(column));
  }
  row_.resize(columns_.size());
  if (options.points && study.storage.points) {
    point_offsets_ = OpenOffsets("/points/offsets");
    x_ = Open("/points/x", Element::kReal);
  }
  if (options.histories && study.storage.histories) {
    history_offsets_ = OpenOffsets("/histories/offsets");
    thinned_ = Open("/histories/thinned");
    history_columns_ = HistoryColumns(study, header_.format);
    for (const HistoryColumn& column : history_columns_) {
      histories_.push_back(Open("/histories/" + column.name, Element::kReal));
    }
  }
}

ResultFileReader::Offsets ResultFileReader::OpenOffsets(const std::string& name) {
  Offsets offsets = {Open(name)};
  offsets.dataset.Require(offsets.dataset.Integer() == 0);
  return offsets;
}

std::size_t ResultFileReader::Offsets::NextLength(const DatasetReader& values) {
  const auto end = static_cast<std::uint64_t>(dataset.Integer());
  dataset.Require(end >= begin && end <= values.size());
  return end - std::exchange(begin, end);
}

void ResultFileReader::ReadRun(RunRecord& run) {
  run = {};
  run.cell = static_cast<int>(cell_.Integer());
  run.build = build_.Integer();
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    row_[k] = NextValue(table_[k], columns_[k].element);
    table_[k].Require(!columns_[k].set || columns_[k].set(run, row_[k]));
  }
  if (header_.format == 1) CompleteFirstFormat(run);
  if (point_offsets_) run.summary.x.resize(point_offsets_->NextLength(x_));
  for (double& coordinate : run.summary.x) coordinate = x_.Real();
  if (!history_offsets_) return;
  run.thinned = thinned_.Integer() != 0;
  run.history.resize(history_offsets_->NextLength(histories_.front()));
  for (std::size_t k = 0; k < histories_.size(); ++k) {
    for (std::size_t entry = 0; entry < run.history.size(); ++entry) {
      histories_[k].Require(
          history_columns_[k].Set(header_.study, run, entry, histories_[k].Real()));
    }
  }
}

bool ResultFileReader::Next(RunRecord& run) {
  if (rows_read_ == coverage_.finished) return false;
  ++rows_read_;
  try {
    ReadRun(run);
  } catch (const hdf5::Error& error) {
    throw DamagedFile(path_, error);
  }
  discrepancy_.clear();
  for (std::size_t k = 0; audit_ && discrepancy_.empty() && k < columns_.size(); ++k) {
    if (const ColumnValue due = columns_[k].get(run); !SameValue(row_[k], due)) {
      discrepancy_ = fmt::format("{} is {} in the file, but the stored suite gives {}",
                                 columns_[k].name, ShowValue(row_[k]), ShowValue(due));
    }
  }
  return true;
}

}  // namespace qdlab

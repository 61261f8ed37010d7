#include "qdlab/experiments/store/result_writer.h"

#include <algorithm>
#include <cerrno>
#include <deque>
#include <system_error>

#include "qdlab/experiments/store/additions.h"
#include "qdlab/experiments/store/columns.h"
#include "qdlab/experiments/store/hdf5_file.h"
#include "qdlab/experiments/store/provenance.h"
#include "qdlab/experiments/store/study_json.h"
#include "qdlab/support/file.h"

namespace qdlab {
namespace {

using hdf5::DatasetWriter;
using hdf5::Element;

void WriteBytes(const hdf5::Handle& file, const std::string& name, std::string_view bytes) {
  DatasetWriter dataset(file, name, Element::kByte);
  dataset.AppendElements(bytes);
  dataset.Close();
}

void WriteStudy(const hdf5::Handle& file, const Study& study) {
  hdf5::CreateGroup(file, "/suite");
  WriteBytes(file, "/suite/text", study.text);
  WriteBytes(file, "/suite/resolved", StudyToJson(study));
  hdf5::CreateGroup(file, "/suite/files");
  for (std::size_t k = 0; k < study.files.size(); ++k) {
    WriteBytes(file, "/suite/files/" + std::to_string(k), study.files[k].bytes);
  }
}

void WriteExecutions(const hdf5::Handle& file, const std::vector<Execution>& executions) {
  hdf5::CreateGroup(file, "/provenance");
  for (const std::string_view fact : kProvenanceFacts) {
    const std::string key(fact);
    std::size_t width = 0;
    for (const Execution& one : executions) width = std::max(width, one.facts.at(key).size());
    DatasetWriter dataset(file, "/provenance/" + key, Element::kText, width);
    for (const Execution& one : executions) dataset.Append(one.facts.at(key));
    dataset.Close();
  }
  DatasetWriter builds(file, "/provenance/build", Element::kInteger);
  for (const Execution& one : executions) builds.Append(static_cast<std::int64_t>(one.build));
  builds.Close();
}

// The datasets that grow with each run.
class RunDatasetWriters {
 public:
  RunDatasetWriters(const hdf5::Handle& file, const Study& study, std::size_t message_width)
      : file_(file),
        study_(study),
        columns_(RunColumns(study)),
        history_columns_(HistoryColumns(study)) {
    hdf5::CreateGroup(file, "/runs");
    for (const Column& column : columns_) {
      datasets_.emplace_back(file, "/runs/" + column.name, column.element,
                             column.width == 0 ? message_width : column.width);
    }
    hdf5::CreateGroup(file, "/index");
    cell_ = Add("/index/cell", Element::kInteger);
    build_ = Add("/index/build", Element::kInteger);
    if (study.storage.points) {
      hdf5::CreateGroup(file, "/points");
      point_offsets_ = Add("/points/offsets", Element::kInteger);
      point_offsets_->Append(coordinates_);
      x_ = Add("/points/x", Element::kReal, /*compress=*/false);
    }
    if (study.storage.histories) {
      hdf5::CreateGroup(file, "/histories");
      history_offsets_ = Add("/histories/offsets", Element::kInteger);
      history_offsets_->Append(improvements_);
      thinned_ = Add("/histories/thinned", Element::kInteger);
      for (const HistoryColumn& column : history_columns_) {
        histories_.push_back(
            Add("/histories/" + column.name, column.element, /*compress=*/column.real == nullptr));
      }
    }
  }

  void Append(const RunRecord& run) {
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      std::visit([&](const auto& value) { datasets_[k].Append(value); }, columns_[k].get(run));
    }
    cell_->Append(std::int64_t{run.cell});
    build_->Append(static_cast<std::int64_t>(run.build));
    if (study_.storage.points) {
      for (const double coordinate : run.summary.x) x_->Append(coordinate);
      point_offsets_->Append(coordinates_ += std::ssize(run.summary.x));
    }
    if (study_.storage.histories) AppendHistory(run);
  }

  void Close() {
    for (DatasetWriter& dataset : datasets_) dataset.Close();
  }

 private:
  DatasetWriter* Add(const std::string& name, Element element, bool compress = true) {
    return &datasets_.emplace_back(file_, name, element, 0, compress);
  }

  void AppendHistory(const RunRecord& run) {
    for (std::size_t k = 0; k < histories_.size(); ++k) {
      const HistoryColumn& column = history_columns_[k];
      for (std::size_t entry = 0; entry < run.history.size(); ++entry) {
        const double value = column.Get(study_, run, entry);
        if (column.element == Element::kReal) {
          histories_[k]->Append(value);
        } else {
          histories_[k]->Append(static_cast<std::int64_t>(value));
        }
      }
    }
    history_offsets_->Append(improvements_ += std::ssize(run.history));
    thinned_->Append(std::int64_t{run.thinned ? 1 : 0});
  }

  const hdf5::Handle& file_;
  const Study& study_;
  std::vector<Column> columns_;
  std::vector<HistoryColumn> history_columns_;
  std::deque<DatasetWriter> datasets_;  // The columns' come first.
  DatasetWriter *cell_{}, *build_{}, *point_offsets_{}, *x_{}, *history_offsets_{}, *thinned_{};
  std::vector<DatasetWriter*> histories_;
  std::int64_t coordinates_ = 0;
  std::int64_t improvements_ = 0;
};

}  // namespace

void WriteResultFile(const std::filesystem::path& path, const std::filesystem::path& scratch,
                     const ResultHeader& header, std::size_t message_width,
                     const std::function<bool(RunRecord&)>& next_run) {
  PendingFile pending(FollowLinks(path), scratch);
  try {
    hdf5::Handle file = hdf5::CreateFile(pending.path());
    hdf5::WriteAttribute(file, "format_version", kFormatVersion);
    hdf5::WriteAttribute(file, "shard_index", header.shard.index);
    hdf5::WriteAttribute(file, "shard_count", header.shard.count);
    WriteStudy(file, header.study);
    WriteExecutions(file, header.executions);
    RunDatasetWriters datasets(file, header.study, message_width);
    for (RunRecord run; next_run(run);) datasets.Append(run);
    datasets.Close();
    CarryAdditions(path, file);
    file.Close();
  } catch (const hdf5::Error& error) {
    throw std::system_error(error.code == 0 ? EIO : error.code, std::generic_category(),
                            "cannot write " + path.string());
  }
  pending.Commit();
}

}  // namespace qdlab

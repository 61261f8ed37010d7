#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "qdlab/experiments/results.h"
#include "qdlab/experiments/store/columns.h"

namespace qdlab {

// Whether there is a file here that could hold results. An empty one, as from mktemp, holds none.
[[nodiscard]] bool HoldsSomething(const std::filesystem::path& path);

// One HDF5 result file, read a run at a time. Whatever is wrong with it throws InputError.
class ResultFileReader {
 public:
  // With `audit`, it also reads the columns that follow from the study: see discrepancy().
  explicit ResultFileReader(const std::filesystem::path& path, const ReadOptions& options = {},
                            bool audit = false);
  ResultFileReader(const ResultFileReader&) = delete;
  ResultFileReader& operator=(const ResultFileReader&) = delete;

  [[nodiscard]] const ResultHeader& header() const { return header_; }
  [[nodiscard]] const Coverage& coverage() const { return coverage_; }

  // False after the last run.
  [[nodiscard]] bool Next(RunRecord& run);
  // In an audit, how the last run's row in the file differs from what the record gives, if it does.
  [[nodiscard]] const std::string& discrepancy() const { return discrepancy_; }

  [[nodiscard]] const hdf5::Handle& file() const { return file_; }
  // The datasets of the format that the options call for. Whatever else is there, a user has added.
  [[nodiscard]] const Names& datasets() const { return datasets_; }

 private:
  // The offsets that cut a dataset into the parts of consecutive runs.
  struct Offsets {
    hdf5::DatasetReader dataset;
    std::uint64_t begin = 0;

    std::size_t NextLength(const hdf5::DatasetReader& values);
  };

  hdf5::DatasetReader Open(const std::string& name,
                           hdf5::Element element = hdf5::Element::kInteger);
  Offsets OpenOffsets(const std::string& name);
  void ReadHeader();
  void ReadCoverage();
  void OpenRuns(const ReadOptions& options);
  void ReadRun(RunRecord& run);

  const std::filesystem::path path_;
  const bool audit_;
  hdf5::Handle file_;
  Names datasets_;
  ResultHeader header_;
  Coverage coverage_;
  std::vector<Column> columns_;
  std::vector<HistoryColumn> history_columns_;
  std::vector<hdf5::DatasetReader> table_, histories_;  // By column.
  std::vector<ColumnValue> row_;
  hdf5::DatasetReader cell_, build_, x_, thinned_;
  std::optional<Offsets> point_offsets_, history_offsets_;  // Set if these are to be read.
  std::int64_t rows_read_ = 0;
  std::string discrepancy_;
};

}  // namespace qdlab

#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/core/instance.h"
#include "qdlab/core/parameter.h"
#include "qdlab/model/array_data.h"

namespace qdlab {

struct TableUse;

// Gives the bytes of a file by its name, or throws InputError.
using ModelFileReader = std::function<std::string(const std::string& name)>;

// A reader of real files, which takes relative names from `folder`.
[[nodiscard]] ModelFileReader ReadFromFolder(std::filesystem::path folder);

// What a model reads beyond its own text.
struct ModelInputs {
  // The names of data files, which are read after the model, in this order.
  std::vector<std::string> data;
  // Serves those, and each file that a `data`, `model`, `include` or `table` statement names. Such
  // a name is taken from the folder of the file that holds the statement: `data d.dat;` in
  // "plant/m.mod" asks for "plant/d.dat". It is called once for each name, and only while the Model
  // is constructed. If it is empty, a model that names a file is refused.
  ModelFileReader read;
  // Of the model and all its files, unless a byte-order mark or a `table` statement says otherwise.
  // Empty means UTF-8.
  std::string encoding = {};
  std::string encoding_option = "--encoding";  // How the user gives it, for a message.
  // For a model that releases 1 or 2 stored with its runs: reads it as they did, so that those runs
  // replay. Model::changed_meanings says where that differs.
  bool as_in_release_2 = false;
  // Data from memory, which replace what the files give for the same names.
  std::vector<ArrayData> arrays = {};
};

// A file that a model has read.
struct ModelFile {
  std::string name;  // As ModelInputs::read was given it.
  std::string bytes;
};

// A model file in the subset of AMPL that docs/models.md describes. Faults throw InputError with
// the file, line and column, and the line's text. Copies are cheap, and threads can share one.
class Model {
 public:
  static constexpr std::uint64_t kLargestFile = std::uint64_t{16} << 20U;

  // Parses the text; `file` names it in messages. If that name ends in ".nl", the text is the bytes
  // of an .nl file (docs/ampl.md), which has no parameters and reads no other file.
  Model(const std::string& file, std::string_view text, const ModelInputs& inputs = {});

  // Every file but the model's own, in the order of first reading. With the same `file`, `text` and
  // ModelInputs::data, these alone are enough to make the same model again.
  [[nodiscard]] const std::vector<ModelFile>& files() const;
  // What each `table` statement takes from this file, for ReduceTable.
  [[nodiscard]] std::vector<TableUse> TableUses(const std::string& file) const;
  // What the reader passed over or assumed, such as a row of totals under a table.
  [[nodiscard]] const std::vector<std::string>& warnings() const;
  // A hash of the model's tokens, those of its other files, and the cells that it reads from
  // tables. Comments, layout, encodings and the spelling of numbers do not change it. Seeds are
  // derived from it, so it is the same in every release.
  [[nodiscard]] std::uint64_t fingerprint() const;
  // A sentence for each thing that releases 1 and 2 may have read differently, with its place. If
  // there is one, the runs that they stored may be of another problem.
  [[nodiscard]] const std::vector<std::string>& changed_meanings() const;

  // The scalar parameters without a definition, which users may set. A default that is missing, or
  // is not a plain number, is NaN.
  [[nodiscard]] std::vector<Parameter> parameters() const;
  // Whether instances depend on the seeds.
  [[nodiscard]] bool random() const;

  [[nodiscard]] Instance Instantiate(const Settings& given = {}, std::uint64_t instance_seed = 0,
                                     std::uint64_t start_seed = 0) const;

 private:
  struct Parsed;
  std::shared_ptr<const Parsed> parsed_;
};

}  // namespace qdlab

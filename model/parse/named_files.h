#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "qdlab/model/model.h"
#include "qdlab/model/parse/source.h"

namespace qdlab::ampl {

// Reads the files that a model names, each once, and refuses cycles and runaway nesting.
class NamedFiles {
 public:
  // Holds on to all three, and adds each file that it reads to `source` and `record`.
  NamedFiles(Source& source, const ModelFileReader& read, std::vector<ModelFile>& record);

  // A file that the statement at `place` names. It is open until the matching Close.
  const Source::File& Open(const std::string& written, Place place,
                           const std::optional<Encoding>& encoding = {});
  // One of ModelInputs::data.
  const Source::File& OpenData(const std::string& name) { return Enter(name, source_.encoding()); }
  void Close() { open_.pop_back(); }
  // Call it before the same model is read a second time.
  void ResetLimits() { openings_ = bytes_ = 0; }

 private:
  const Source::File& Enter(const std::string& name, const Encoding& encoding);

  Source& source_;
  const ModelFileReader& read_;
  std::vector<ModelFile>& record_;
  std::map<std::string, const Source::File*> known_;
  std::vector<std::string> open_;  // Outermost first, in normal form.
  std::size_t openings_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace qdlab::ampl

#include "qdlab/cli/commands/result_output.h"

#include "qdlab/core/error.h"
#include "qdlab/experiments/store/result_reader.h"
#include "qdlab/support/output.h"

namespace qdlab {
namespace {

std::string ObjectUnlessResult(const std::filesystem::path& path) {
  try {
    if (HoldsSomething(path)) ResultFileReader(path, kTableOnly);
    return {};
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace

Flag ForceResultFlag() { return {"force", "", "replace an output that is not a result file"}; }

ResultOutput::ResultOutput(const Arguments& arguments,
                           const std::vector<std::filesystem::path>& inputs)
    : named_(arguments.Required("output")), path_(named_) {
  ClaimOutput(named_, ObjectUnlessResult, {arguments.Has("force"), inputs});
  if (arguments.Has("force") && !ObjectUnlessResult(named_).empty()) {
    path_.replace_filename(".qdlab-new-" + named_.filename().string());
  }
}

void ResultOutput::Commit() const {
  if (path_ != named_) std::filesystem::rename(path_, named_);
}

}  // namespace qdlab

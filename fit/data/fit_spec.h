#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "qdlab/core/parameter.h"
#include "qdlab/fit/problems/loss.h"
#include "qdlab/support/table/table_format.h"

namespace qdlab {

// Options as text, under the flags' names with '_' for '-'. A command line gives them so, and a
// result file stores them so. A list has commas ("a,b" and "b1=500,b2=1e-4"), and a name that holds
// one is quoted as in a CSV file.
using FitKeys = std::map<std::string, std::string, std::less<>>;

// Every key that defines a fit: "loss", "response", "predictors", "formula", ... The loss's own
// numbers, such as tau, are not among them.
[[nodiscard]] const std::vector<std::string>& DataFamilyKeys();

// The options that define a fit, as a user gave them and before they are checked. A source that has
// lists of its own, as a suite file has, hands them over as they are.
struct FitRequest {
  FitKeys texts;
  std::map<std::string, std::vector<std::string>, std::less<>> lists;
  // A formula's coefficients, each with its first value as it was written.
  std::vector<std::pair<std::string, std::string>> start;
  OptionStyle style = OptionStyle::kFlag;

  // What a result file stores. Runs' keys and seeds are hashed from it, so its form is fixed.
  [[nodiscard]] FitKeys Record() const;
};

// What to fit to what. Columns go by any name that TableReader::Find takes.
struct FitSpec {
  Loss loss;
  std::string response;  // Empty for kmeans.
  // Or the columns to cluster. Empty means every other column that is not text.
  std::vector<std::string> predictors;
  std::vector<std::string> categorical;
  bool intercept = true;
  std::string formula;  // Empty for a linear fit.
  std::vector<std::string> start_names;
  Vector start;
  TableFormat format;
  std::string weights;  // The column of the rows' weights; empty if all count alike.
  // Whether a word such as NA in a categorical column is a label, and not a missing value. If
  // empty, a word that may be either is refused.
  std::optional<bool> na_is_label;

  // An option as the user would write it, for a message.
  [[nodiscard]] std::string Option(std::string_view key) const {
    return OptionName(format.style, key);
  }
};

// Throws InputError for a bad value, or for a key that the loss would leave unused. The loss's own
// numbers are not keys, and keep their defaults until SetLossNumbers.
[[nodiscard]] FitSpec MakeFitSpec(const FitRequest& request);
// The same for options that are all text.
[[nodiscard]] FitSpec ParseFitSpec(const FitKeys& keys);

// The names of all losses' own numbers: tau, cap, k, keep and censor_at.
[[nodiscard]] std::vector<std::string> LossNumberNames();
// The numbers of one loss.
[[nodiscard]] std::vector<Parameter> LossParameters(Loss::Kind kind);
// Throws InputError for a number that is out of range, that the loss does not take, or that it
// needs and is not given.
void SetLossNumbers(const Settings& given, FitSpec& spec);

}  // namespace qdlab

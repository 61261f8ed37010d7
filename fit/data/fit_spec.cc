#include "qdlab/fit/data/fit_spec.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/model/formula.h"
#include "qdlab/support/table/cells.h"
#include "qdlab/support/table/row_splitter.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

void DeclareLossNumbers(OptionReader& option, Loss& loss) {
  using enum Loss::Kind;
  constexpr Loss kDefaults;
  constexpr int kMostRows = 1'000'000'000;
  if (loss.kind == kQuantile || loss.kind == kCensored) {
    loss.tau = option.Read({.name = "tau",
                            .description = "the quantile",
                            .default_value = kDefaults.tau,
                            .added_later = loss.kind == kCensored});
  }
  if (loss.kind == kCensored) {
    loss.censor_at = option.Read({.name = "censor_at",
                                  .description = "the level at which the response is censored",
                                  .default_value = kDefaults.censor_at,
                                  .added_later = true});
  } else if (loss.kind == kCapped) {
    loss.cap =
        option.Real("cap", "the most that one row costs", kDefaults.cap, -kInfinity, kInfinity);
  } else if (loss.kind == kKmeans) {
    loss.k = option.Integer("k", "the number of centres", kDefaults.k, 1, kMostRows);
  } else if (loss.kind == kTrimmed) {
    loss.keep =
        option.Integer("keep", "the number of rows that count", kDefaults.keep, 1, kMostRows);
  }
}

FitKeys AllAsText(const FitRequest& request) {
  FitKeys keys = request.texts;
  const auto append = [](std::string& list, const std::string& entry) {
    list += (list.empty() ? "" : ",") + entry;
  };
  for (const auto& [key, names] : request.lists) {
    if (key != "predictors" && key != "columns" && key != "categorical" && key != "start") {
      throw InputError(OptionName(request.style, key) + " takes one value, and not a list");
    }
    std::string& list = keys[key];
    for (const std::string& name : names) append(list, QuotedField(name));
  }
  for (const auto& [name, value] : request.start) {
    append(keys["start"], fmt::format("{}={}", name, value));
  }
  return keys;
}

// The options of a request. One that is not given is empty, and one that is given may not be.
struct GivenKeys {
  FitKeys keys;
  OptionStyle style;

  [[nodiscard]] std::string Option(std::string_view key) const { return OptionName(style, key); }

  [[nodiscard]] std::string Text(std::string_view key) const {
    const auto found = keys.find(key);
    if (found == keys.end()) return "";
    if (found->second.empty()) throw InputError(Option(key) + " is empty");
    return found->second;
  }

  [[nodiscard]] std::vector<std::string> List(std::string_view key) const {
    std::vector<std::string> list;
    if (keys.contains(key) && !RowSplitter(',').Split(Text(key), list)) {
      throw InputError(Option(key) + " has a quote that is never closed");
    }
    if (std::ranges::any_of(list, &std::string::empty)) {
      throw InputError(Option(key) + " has an empty entry");
    }
    return list;
  }

  void Refuse(std::initializer_list<std::string_view> unused, std::string_view fit) const {
    for (const std::string_view key : unused) {
      if (!keys.contains(key)) continue;
      const bool negated = key == "intercept" && style == OptionStyle::kFlag;
      throw InputError(
          fmt::format("{} does not apply to {}", Option(negated ? "no_intercept" : key), fit));
    }
  }
};

void ReadFormulaStart(const GivenKeys& given, FitSpec& spec) {
  const std::vector<std::string> used = FormulaNames(spec.formula);
  const std::string option = given.Option("start");
  for (const std::string& entry : given.List("start")) {
    const std::vector<std::string> sides = Split(entry, '=');
    const double value = sides.size() == 2 ? ParseNumber(sides[1]).value_or(kNan) : kNan;
    if (!std::isfinite(value)) {
      throw InputError(
          fmt::format("{} takes NAME=NUMBER with a finite number, as in b1=500; got {}", option,
                      QuoteCell(entry)));
    }
    const std::string& name = sides[0];
    if (std::ranges::count(used, name) == 0) {
      throw InputError(
          fmt::format("{} names {}, which is not in the formula", option, QuoteCell(name)));
    }
    if (std::ranges::count(spec.start_names, name) > 0) {
      throw InputError(fmt::format("{} names {} twice", option, QuoteCell(name)));
    }
    spec.start_names.push_back(name);
    spec.start.push_back(value);
  }
  if (spec.start.empty()) {
    throw InputError(fmt::format(
        "{} needs {} with a value for each coefficient, as in {}", given.Option("formula"), option,
        given.style == OptionStyle::kFlag ? "b1=500,b2=1" : "{ b1 = 500, b2 = 1 }"));
  }
}

std::string OtherLoss(const FitSpec& spec) {
  return fmt::format("the loss {}; see {}", Name(spec.loss.kind), spec.Option("loss"));
}

}  // namespace

const std::vector<std::string>& DataFamilyKeys() {
  static const std::vector<std::string> kKeys = {
      "loss",   "response",  "predictors", "columns", "categorical", "intercept", "formula",
      "start",  "delimiter", "decimal",    "header",  "skip",        "censor",    "weights",
      "totals", "case",      "encoding",   "dates",   "na"};
  return kKeys;
}

FitKeys FitRequest::Record() const {
  FitKeys record = AllAsText(*this);
  // The side was not a key at first, so at its default it must leave the hash as it was.
  if (record.contains("censor") && record["censor"] == "left") record.erase("censor");
  return record;
}

FitSpec MakeFitSpec(const FitRequest& request) {
  const OptionStyle style = request.style;
  const GivenKeys given = {AllAsText(request), style};
  FitSpec spec = {.format = {.style = style}};
  for (const auto& entry : given.keys) {
    const std::string& key = entry.first;
    const std::string value = given.Text(key);
    if (std::ranges::count(kTableOptions, key) > 0) SetTableOption(spec.format, key, value);
    if (key == "loss") spec.loss.kind = ParseLossKind(value);
    if (key == "intercept") spec.intercept = SaysYes(style, key, value);
    if (key == "na") spec.na_is_label = ChooseWord(style, key, value, {"label", "missing"}) == 0;
    if (key == "censor" && ChooseWord(style, key, value, {"left", "right"}) == 1) {
      spec.loss.censor = Loss::Side::kRight;
    }
  }
  if (spec.loss.kind != Loss::Kind::kCensored) given.Refuse({"censor"}, OtherLoss(spec));
  spec.categorical = given.List("categorical");
  spec.weights = given.Text("weights");
  if (spec.loss.kind == Loss::Kind::kKmeans) {
    given.Refuse({"response", "predictors", "formula", "start", "intercept"},
                 "kmeans, which takes " + given.Option("columns"));
    spec.predictors = given.List("columns");
    spec.intercept = false;
    return spec;
  }
  given.Refuse({"columns"}, fmt::format("a regression, which takes {} and {}",
                                        given.Option("response"), given.Option("predictors")));
  spec.response = given.Text("response");
  spec.predictors = given.List("predictors");
  spec.formula = given.Text("formula");
  if (spec.formula.empty()) {
    given.Refuse({"start"}, "a linear fit; it goes with " + given.Option("formula"));
    return spec;
  }
  given.Refuse({"categorical"}, "a formula");
  if (std::exchange(spec.intercept, false)) given.Refuse({"intercept"}, "a formula");
  ReadFormulaStart(given, spec);
  return spec;
}

FitSpec ParseFitSpec(const FitKeys& keys) { return MakeFitSpec({.texts = keys}); }

std::vector<std::string> LossNumberNames() { return {"tau", "censor_at", "cap", "k", "keep"}; }

std::vector<Parameter> LossParameters(Loss::Kind kind) {
  Loss loss = {kind};
  return ParametersOf([&](OptionReader& option) { DeclareLossNumbers(option, loss); });
}

void SetLossNumbers(const Settings& given, FitSpec& spec) {
  Loss& loss = spec.loss;
  const std::vector<Parameter> parameters = LossParameters(loss.kind);
  for (const auto& [name, value] : given) {
    if (FindParameter(parameters, name) != nullptr) continue;
    throw InputError(fmt::format("{} does not apply to {}", spec.Option(name), OtherLoss(spec)));
  }
  const std::string owner = fmt::format("the loss {}", Name(loss.kind));
  const Settings values = Resolve(parameters, given, owner);
  // No one cap or count suits most tables, so these losses need their only number.
  using enum Loss::Kind;
  if (given.empty() && (loss.kind == kCapped || loss.kind == kKmeans || loss.kind == kTrimmed)) {
    throw InputError(fmt::format("{} needs {}, {}", owner, spec.Option(parameters[0].name),
                                 parameters[0].description));
  }
  OptionReader reader(values);
  DeclareLossNumbers(reader, loss);
  Validate(loss);
}

}  // namespace qdlab

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <fstream>
#include <iostream>
#include <stdexcept>

#include "qdlab/cli/command.h"
#include "qdlab/cli/commands/residuals_file.h"
#include "qdlab/cli/interrupts.h"
#include "qdlab/cli/json.h"
#include "qdlab/cli/status_line.h"
#include "qdlab/core/error.h"
#include "qdlab/fit/fit.h"
#include "qdlab/plots/fit_figure.h"
#include "qdlab/plots/output/plot_file.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

FitSpec SpecOf(const Arguments& arguments) {
  FitKeys keys;
  for (const std::string& key : DataFamilyKeys()) {
    if (arguments.Has(key)) keys[key] = Join(arguments.All(key), ",");
  }
  if (arguments.Has("no-intercept")) keys["intercept"] = "false";
  if (arguments.Has("no-header")) {
    if (!keys.emplace("header", "no").second)
      throw InputError("give --header or --no-header, not both");
  }
  FitSpec spec = ParseFitSpec(keys);
  Settings given;
  for (const std::string& name : LossNumberNames()) {
    std::string flag = name;
    std::ranges::replace(flag, '_', '-');
    if (const std::optional<double> value = arguments.Number(flag)) given[name] = *value;
  }
  SetLossNumbers(given, spec);
  return spec;
}

FitData ReadOperand(const std::string& name, const FitSpec& spec) {
  if (name == "-") return ReadFitData(std::cin, "standard input", spec);
  std::ifstream file(name, std::ios::binary);
  if (!file || std::filesystem::is_directory(name)) {
    throw InputError(fmt::format("cannot read {}: {}", Printable(name),
                                 std::generic_category().message(file ? EISDIR : errno)));
  }
  return ReadFitData(file, name, spec);
}

// Numbers by coefficient, or for clusters, a list of them for each centre.
Json ByCoefficient(const Vector& values, const FitResult& fit, bool clusters) {
  if (!clusters) return values;
  Json centres = Json::array();
  for (std::size_t first = 0; first < values.size(); first += fit.names.size()) {
    centres.push_back(ConstSpan(values).subspan(first, fit.names.size()));
  }
  return centres;
}

void PrintFitJson(const FitData& data, const FitSpec& spec, const FitResult& fit,
                  const BootstrapIntervals& intervals) {
  const bool clusters = data.y.empty();
  Json json = {
      {"loss", Name(spec.loss.kind)},
      {"objective", fit.objective},
      {"status", Name(fit.status)},
      {"rows", std::ssize(data.rows)},
      {"names", fit.names},
      {clusters ? "centers" : "coefficients", ByCoefficient(fit.coefficients, fit, clusters)}};
  if (!intervals.low.empty()) {
    json["low"] = ByCoefficient(intervals.low, fit, clusters);
    json["high"] = ByCoefficient(intervals.high, fit, clusters);
  }
  Json collinear = Json::array();
  for (const std::size_t j : fit.collinear) collinear.push_back(fit.names[j]);
  json["collinear"] = collinear;
  json["left_out"] = data.left_out;
  json["origins"] = Json::object();
  for (const auto& [column, date] : data.origins) json["origins"][column] = date;
  json["may_be_local"] = fit.starts > 0;
  json["starts"] = fit.starts;
  json["hits"] = fit.hits;
  AddCounts(fit.counts, /*with_qps=*/true, json);
  json["seconds"] = fit.seconds;
  json["passes"] = fit.passes;
  json["finished"] = fit.finished;
  json["search_end"] = Name(fit.search_end);
  PrintJson(json);
}

std::string_view WhySearchEnded(SearchEnd end) {
  if (end == SearchEnd::kAgreed) return "enough independent starts agreed";
  if (end == SearchEnd::kCancelled) return "cancelled";
  return end == SearchEnd::kNoGain ? "a long series of starts gained nothing"
                                   : "at its limit of starts; see --starts";
}

void PrintFit(const FitData& data, const FitSpec& spec, const FitResult& fit,
              const BootstrapIntervals& intervals) {
  const bool clusters = data.y.empty();
  const std::size_t n = fit.names.size();
  std::vector<std::vector<std::string>> rows = {
      {clusters ? "centre" : "name", clusters ? "value" : "coefficient"}};
  if (!intervals.low.empty()) rows[0].insert(rows[0].end(), {"2.5%", "97.5%"});
  for (std::size_t j = 0; j < fit.coefficients.size(); ++j) {
    const std::size_t centre = j / n;
    const auto members = [&] {
      return std::count(fit.fitted.begin(), fit.fitted.end(), static_cast<double>(centre));
    };
    if (clusters && j % n == 0)
      rows.push_back({fmt::format("cluster {}, {}", centre + 1, Plural(members(), "row"))});
    rows.push_back(
        {(clusters ? "  " : "") + fit.names[j % n], fmt::format("{:.10g}", fit.coefficients[j])});
    if (std::count(fit.collinear.begin(), fit.collinear.end(), j) > 0) {
      rows.back().emplace_back("(collinear)");
    } else if (!intervals.low.empty()) {
      rows.back().insert(rows.back().end(), {fmt::format("{:.6g}", intervals.low[j]),
                                             fmt::format("{:.6g}", intervals.high[j])});
    }
  }
  fmt::print("{}\n", TextTable(rows, "lrrr"));
  rows = {{"loss", std::string(Name(spec.loss.kind))},
          {"objective", fmt::format("{:.12g}", fit.objective)},
          {"rows used", std::to_string(data.rows.size())},
          {"status", std::string(Name(fit.status))}};
  if (!data.left_out.empty()) rows.push_back({"columns left out", Join(data.left_out, ", ")});
  for (const auto& [column, date] : data.origins) {
    rows.push_back({"dates", fmt::format("{} counts days from {}", column, date)});
  }
  if (fit.starts > 0) {
    rows.push_back({"starts", fmt::format("{}, of which {} ended here; the minimum may be local",
                                          fit.starts, fit.hits)});
    rows.push_back({"search ended", std::string(WhySearchEnded(fit.search_end))});
  }
  fmt::print("{}", TextTable(rows));
}

std::string DescribeProgress(const FitProgress& progress) {
  return std::isnan(progress.objective)
             ? fmt::format("{} of {} resamples", progress.done, progress.most)
             : fmt::format("{} of at most {} starts; the best objective is {:.10g}", progress.done,
                           progress.most, progress.objective);
}

void FitTable(const Arguments& arguments, const Registry& /*registry*/) {
  const FitSpec spec = SpecOf(arguments);
  StatusLine progress(std::chrono::seconds(2));
  FitOptions options = {
      .seed = static_cast<std::uint64_t>(arguments.Integer("seed", 0).value_or(0)),
      .starts = static_cast<int>(arguments.Integer("starts", 1, 1'000'000).value_or(0)),
      .jobs = arguments.Jobs(),
      .on_progress = [&](const FitProgress& now) { progress.Show(DescribeProgress(now)); }};
  const int resamples = static_cast<int>(arguments.Integer("bootstrap", 2, 100'000).value_or(0));
  std::optional<PlotFile> plot;
  if (const std::optional<std::string> name = arguments.Text("plot")) {
    plot.emplace(*name, Permission{arguments.Has("force"), {arguments.operands[0]}});
  }
  std::optional<ResidualsFile> residuals;
  if (const std::optional<std::string> name = arguments.Text("residuals")) {
    residuals.emplace(*name, Permission{arguments.Has("force"), {arguments.operands[0]}});
  }

  const FitData data = ReadOperand(arguments.operands[0], spec);
  const std::atomic<bool>& interrupted = CatchInterrupts();
  options.cancel = &interrupted;
  for (const std::string& warning : data.warnings) Warn(warning);
  const FitResult fit = Fit(data, spec, options);
  progress.Clear();
  for (const std::string& warning : fit.warnings) Warn(warning);
  BootstrapIntervals intervals;
  if (resamples > 0) intervals = Bootstrap(data, spec, fit, resamples, options);
  progress.Clear();
  for (const std::string& warning : intervals.warnings) Warn(warning);
  if (arguments.Has("json")) {
    if (fit.starts > 0) Warn("this fit is not convex, so its minimum may be local");
    PrintFitJson(data, spec, fit, intervals);
  } else {
    PrintFit(data, spec, fit, intervals);
  }
  if (interrupted) throw std::runtime_error("interrupted; this is the best fit so far");
  RequireMinimum(fit);
  if (residuals) residuals->Write(data, fit);
  if (plot && !plot->Write(FitFigure(data, spec, fit))) Warn(kInstallGnuplot);
}

}  // namespace

Command FitCommand() {
  return {
      .name = "fit",
      .summary = "fit a model to a table of data",
      .operands = "DATA.csv",
      .description =
          "Fits a linear model, a formula or clusters. The table's delimiter, decimal mark "
          "and header are worked out; - reads standard input. Columns go by name or by "
          "number.",
      .flags =
          {{"response", "COLUMN", "the column to fit"},
           {"predictors", "A,B", "the columns to fit it with (default: all but those of text)", 0,
            true},
           {"categorical", "A,B", "predictors that hold labels", 0, true},
           {"weights", "COLUMN", "a weight for each row"},
           {"no-intercept", "", "leave out the constant term"},
           {"loss", "NAME",
            "l1 (the default), linf, quantile, censored, capped, trimmed or kmeans"},
           {"tau", "T",
            "the quantile of a quantile or censored fit, between 0 and 1 (default 0.5)"},
           {"censor", "SIDE", "left (the default) if the response is cut off from below, or right"},
           {"censor-at", "C", "the level at which it is cut off (default 0)"},
           {"cap", "C", "the most that a row costs under the capped loss"},
           {"keep", "H", "the number of rows that count under the trimmed loss"},
           {"k", "K", "the number of clusters"},
           {"columns", "A,B", "the columns to cluster (default: all but those of text)", 0, true},
           {"formula", "TEXT", "a nonlinear model, such as 'b1*(1-exp(-b2*x))'"},
           {"start", "B1=V,B2=V", "the formula's coefficients and their first values", 0, true},
           {"starts", "N",
            "starts for a nonconvex fit (default: until they agree or gain nothing)"},
           {"seed", "N", "seed for the starts and the bootstrap (default 0)"},
           {"bootstrap", "N", "add 95% intervals from N resamples"},
           {"jobs", "N", "threads (default: all cores)", 'j'},
           {"plot", "FILE", "draw the data, fit and residuals, as .svg, .pdf or .png"},
           {"force", "", "replace files that qdlab did not write, or that were edited"},
           {"residuals", "FILE", "write each row's fitted value and residual, or cluster, as CSV"},
           {"encoding", "NAME", "such as windows-1252, for a file that is not UTF-8"},
           {"delimiter", "NAME", "comma, semicolon, tab, space or bar"},
           {"decimal", "NAME", "point or comma"},
           {"dates", "ORDER", "dmy, mdy or ymd, for dates such as 01/02/2024"},
           {"na", "NAME", "label or missing: what NA is in a categorical column"},
           {"header", "yes|no", "whether the table's first row names its columns"},
           {"no-header", "", "the same as --header no"},
           {"skip", "N", "lines to pass over at the top"},
           {"totals", "yes|no",
            "whether rows such as 'Total' are summaries (default: as their numbers show)"},
           {"case", "NAME", "ignore or match: whether North and north are one level"},
           {"json", "", "print one JSON object"}},
      .examples = {"fit data.csv --response y --loss quantile --tau 0.9 --bootstrap 200",
                   "fit data.csv --response y --formula 'b1*(1-exp(-b2*x))' --start b1=500,b2=1e-4",
                   "fit data.csv --loss kmeans --k 3 --plot clusters.png"},
      .run = FitTable};
}

}  // namespace qdlab

#include "qdlab/plots/render/gnuplot_script.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <map>

#include "qdlab/plots/render/layout.h"
#include "qdlab/plots/render/lettering.h"
#include "qdlab/plots/render/markup.h"
#include "qdlab/plots/render/word_pictures.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Okabe and Ito's palette, which readers with any common colour blindness tell apart, with wine in
// place of its yellow. In grey, dashes and markers do that work.
constexpr std::array<const char*, kColours> kPalette = {"#0072B2", "#D55E00", "#009E73", "#000000",
                                                        "#CC79A7", "#E69F00", "#56B4E9", "#882255"};
constexpr std::array kDashes = {"solid",  "(8,4)",     "(2,3)",         "(12,3,2,3)", "(4,4)",
                                "(16,4)", "(2,3,2,8)", "(8,3,2,3,2,3)", "(2,6)"};
constexpr std::array kMarkers = {7, 4, 9, 12, 11, 2, 5, 6, 13, 8, 1, 10, 15};

constexpr int kFirstTheoryStyle = 1'000'001;  // Past those of any methods.

// Only single quotes stop gnuplot from running backquoted commands.
std::string SingleQuoted(std::string text) {
  boost::replace_all(text, "'", "''");
  return "'" + text + "'";
}

// For printable text. A zero-width space breaks up what gnuplot mishandles: a leading quote, and
// two sequences that it copies into SVG unescaped.
std::string QuotedLabel(std::string text) {
  if (text.starts_with('\'')) text.insert(0, "\u200B");
  boost::replace_all(text, "&#", "&\u200B#");
  boost::replace_all(text, "]]>", "]]\u200B>");
  return SingleQuoted(std::move(text));
}

// An expression for a text that images and LaTeX want in different forms.
std::string EitherForm(const std::string& plain, const std::string& latex) {
  if (plain == latex) return QuotedLabel(plain);
  return fmt::format("either({}, {})", QuotedLabel(plain),
                     SingleQuoted(latex.starts_with('\'') ? "{}" + latex : latex));
}

std::string LabelExpression(std::string_view label) {
  return EitherForm(PlainText(label), LatexText(label));
}

// gnuplot takes a tick's label for a format, so it must be a number or a word of ours.
std::string TickExpression(const Tick& tick, bool powers, double size) {
  const std::size_t caret = powers ? tick.label.find('^') : std::string::npos;
  if (caret == std::string::npos)
    return LabelExpression(ParseNumber(tick.label) ? WithMinusSigns(tick.label) : tick.label);
  // An exponent is set at 80% by gnuplot and 70% by TeX, which journals may find too small.
  constexpr double kGnuplotScript = 0.8;
  const double small = std::max(kGnuplotScript * size, std::min(size, kSmallestText));
  const std::string base = tick.label.substr(0, caret);
  const std::string power =
      WithMinusSigns(tick.label.substr(caret + 2, tick.label.size() - caret - 3));
  return EitherForm(
      fmt::format("{}^{{/*{:.3g} {}}}", base, 1.01 * small / (kGnuplotScript * size), power),
      fmt::format(R"({0}$^{{\mbox{{\fontsize{{{1:.0f}}}{{{1:.0f}}}\selectfont {2}}}}}$)", base,
                  small, LatexText(power)));
}

class ScriptWriter {
 public:
  explicit ScriptWriter(const Figure& figure) : figure_(figure), layout_(LayOut(figure)) {}

  std::string Write(std::string_view stem, const std::vector<std::string>& formats) {
    for (std::size_t k = 0; k < figure_.panels.size(); ++k) WritePanel(k);
    std::string styles;
    for (const auto& [number, look] : styles_)
      styles += fmt::format("set style line {} {}\n", number, look);
    const Typography& typography = figure_.typography;
    // gnuplot rounds a size to whole points, and must not round it up past the column.
    const auto points = [&](double length) { return std::floor(length * layout_.unit + 1e-6); };
    const std::string macro = WordMacroFor(commands_);
    return fmt::format(
        kFrame, fmt::arg("stem", SingleQuoted("./" + std::string(stem))),
        fmt::arg("formats", Join(formats, " ")), fmt::arg("width", points(layout_.width)),
        fmt::arg("height", points(layout_.height)),
        fmt::arg("font",
                 SingleQuoted(OneLine(typography.font.empty() ? "Helvetica" : typography.font))),
        fmt::arg("size", typography.size), fmt::arg("suffix", kLatexSuffix),
        fmt::arg("macro", macro.empty() ? "" : " . " + SingleQuoted(OneLine(macro))),
        fmt::arg("styles", styles), fmt::arg("data", data_), fmt::arg("panels", commands_));
  }

 private:
  static constexpr const char* kFrame = R"(# Edit freely, and redraw with: gnuplot THIS_FILE
set encoding utf8
stem = {stem}
formats = '{formats}'  # Any of svg, pdf, png and tex.
width = {width}  # In points, 72 to the inch.
height = {height}
size = {size}
font = sprintf('%s,%g', {font}, size)
either(plain, latex) = format eq 'tex' ? latex : plain

{styles}set border lw 0.6
set tics nomirror out scale 0.5
set grid lc rgb '#E4E4E4' lw 0.4 dt solid
set clip two
set errorbars 0.4 dt solid lw 0.7
set pointintervalbox 0.01  # Or a marker with bars blanks out its neighbours; 0 would mean 1.
unset key

{data}
do for [format in formats] {{
  if (format eq 'svg') {{
    set terminal svg size width, height dynamic enhanced font font background 'white'
  }}
  if (format eq 'pdf') {{
    set terminal pdfcairo size width / 72.0, height / 72.0 enhanced font font fontscale 0.75 lw 2
  }}
  if (format eq 'png') {{
    set terminal pngcairo size 4 * width, 4 * height enhanced font font fontscale 3 lw 4 pointscale 4
  }}
  if (format eq 'tex') {{
    set terminal cairolatex pdf input colourtext size width / 72.0, height / 72.0 \
      font sprintf(',%g', size) fontscale 0.75 lw 4 \
      header sprintf('\fontsize{{%g}}{{%g}}\selectfont', size, size){macro}
  }}
  set output stem . either('', '{suffix}') . '.' . format
  set multiplot
{panels}  unset multiplot
  unset output
}}
)";

  template <typename... Arguments>
  void Command(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    commands_ += "  " + fmt::format(format, std::forward<Arguments>(arguments)...) + "\n";
  }

  [[nodiscard]] std::string Screen(double x, double y) const {
    return fmt::format("screen {:.4f}, {:.4f}", x / layout_.width, 1 - y / layout_.height);
  }

  std::string Style(const Series& series) {
    if (series.mark == Mark::kGuide) return "lc rgb '#A0A0A0' lw 0.5 dt solid";
    if (series.mark == Mark::kShade) return "lc rgb '#B8B8B8' pt 7 ps 0.15";
    const auto own = [&](const auto& choices) { return choices.at(series.style % choices.size()); };
    // A key in the legend is an arrow, which takes a dash only from a numbered style.
    const bool theory = series.mark == Mark::kTheory;
    const int number = series.style + (theory ? kFirstTheoryStyle : 1);
    styles_[number] = theory ? fmt::format("lc rgb '#555555' lw 1.4 dt {}", own(kDashes))
                             : fmt::format("lc rgb '{}' lw 1.1 dt {} pt {} ps 0.6", own(kPalette),
                                           own(kDashes), own(kMarkers));
    return fmt::format("ls {}", number);
  }

  void WriteTexts(const std::vector<PlacedText>& texts) {
    constexpr std::array kPlacements = {"left", "center", "center rotate by 90", "right"};
    for (const PlacedText& text : texts) {
      Command("set label {} at {} {} noenhanced", LabelExpression(text.text),
              Screen(text.x, text.y), kPlacements.at(static_cast<std::size_t>(text.kind)));
    }
  }

  void WriteLegend() {
    for (const LegendEntry& entry : layout_.legend) {
      const Mark mark = entry.series->mark;
      const std::string style = Style(*entry.series);
      if (mark != Mark::kPoints && mark != Mark::kShade && mark != Mark::kIntervals) {
        Command("set arrow from {} to {} nohead {}", Screen(entry.x, entry.y),
                Screen(entry.x + kSampleLength, entry.y), style);
      }
      if (mark != Mark::kLine && mark != Mark::kGuide && mark != Mark::kTheory) {
        Command("set label '' at {} point {}", Screen(entry.x + kSampleLength / 2, entry.y), style);
      }
      WriteTexts(entry.texts);
    }
  }

  void WriteAxis(char name, const FittedAxis& axis) {
    // In this order, a logarithmic axis never has a range that includes 0, of which gnuplot warns.
    if (!axis.logarithmic()) Command("unset logscale {}", name);
    Command("set {}range [{}:{}]", name, Real(axis.low), Real(axis.high));
    if (axis.logarithmic()) Command("set logscale {}", name);
    std::vector<std::string> ticks;
    for (const Tick& tick : axis.ticks)
      ticks.push_back(TickExpression(tick, axis.powers, figure_.typography.size) + " " +
                      Real(tick.at));
    Command("set {}tics {} offset {} ({})", name, axis.powers ? "enhanced" : "noenhanced",
            name == 'x' ? "0, 0.25" : "0.4, 0", Join(ticks, ", "));
  }

  // gnuplot reads digits without a point as an integer, which may overflow.
  static std::string Real(double value) {
    return std::abs(value) < 1e9 ? fmt::format("{:.15g}", value) : fmt::format("{:.14e}", value);
  }

  // Writes a data block and returns its name, or nothing if no point can be drawn.
  std::string WriteData(const Series& series, const PlacedPanel& panel) {
    const FittedAxis& spread = series.mark == Mark::kIntervals ? panel.x : panel.y;
    const auto within = [&](double value) { return std::clamp(value, spread.low, spread.high); };
    std::string rows;
    for (std::size_t k = 0; k < series.x.size(); ++k) {
      if (!panel.x.Admits(series.x[k]) || !panel.y.Admits(series.y[k])) {
        if (!rows.empty() && !rows.ends_with("\n\n")) rows += '\n';
        continue;
      }
      rows += fmt::format("{:.12g} {:.12g}", series.x[k], series.y[k]);
      if (!series.low.empty()) {
        // A point without an interval gets one of no length.
        const double centre = series.mark == Mark::kIntervals ? series.x[k] : series.y[k];
        const auto end = [&](double value) { return within(std::isnan(value) ? centre : value); };
        rows += fmt::format(" {:.12g} {:.12g}", end(series.low[k]), end(series.high[k]));
      }
      rows += '\n';
    }
    if (rows.empty()) return {};
    std::string name = fmt::format("$data{}", ++blocks_);
    data_ += fmt::format("{} << EOD\n{}EOD\n", name, rows);
    return name;
  }

  // Markers at even spacing along a curve, shifted by `phase` so that equal curves both show.
  static Series SparseMarkers(const Series& series, const PlacedPanel& panel, double phase) {
    constexpr int kCount = 4;
    Series markers;
    for (int k = 0; k < kCount; ++k) {
      const double x = panel.x.At((k + phase) / kCount);
      const auto next =
          static_cast<std::size_t>(std::ranges::upper_bound(series.x, x) - series.x.begin());
      if (next == 0 || next == series.x.size()) continue;
      markers.x.push_back(series.mark == Mark::kSteps ? x : series.x[next - 1]);
      markers.y.push_back(series.y[next - 1]);
    }
    return markers;
  }

  // The first column, moved a little by `phase`, so that bars at one x do not hide each other.
  static std::string Dodged(const Series& series, const FittedAxis& axis, double phase) {
    // Shares of the axis, and of the distance to the next x, so that a marker stays by its own.
    constexpr double kWidestDodge = 0.04;
    constexpr double kShareOfGap = 0.5;
    double width = kWidestDodge;
    for (std::size_t k = 1; k < series.x.size(); ++k) {
      width = std::fmin(width, kShareOfGap * std::abs(axis.Fraction(series.x[k]) -
                                                      axis.Fraction(series.x[k - 1])));
    }
    const double moved = axis.At(width * (phase - 0.5));
    return axis.logarithmic() ? fmt::format("($1*{:.4f})", moved / axis.low)
                              : fmt::format("($1{:+.3e})", moved - axis.low);
  }

  // Adds the plot clauses of a series: its band to `back`, and the rest to `front`.
  void WriteSeries(const Series& series, const PlacedPanel& panel, double phase, std::string& back,
                   std::string& front) {
    const std::string data = WriteData(series, panel);
    if (data.empty()) return;
    const std::string style = Style(series);
    const auto add = [&style](std::string& clauses, const std::string& source,
                              std::string_view with, std::string_view extra = "") {
      if (source.empty()) return;
      clauses += fmt::format(", \\\n    {} {} {}{}", source, with, style, extra);
    };
    const bool spread = !series.low.empty();
    const std::string x = spread ? Dodged(series, panel.x, phase) : "1";
    switch (series.mark) {
      case Mark::kLine:
      case Mark::kGuide:
        return add(front, data, "using 1:2 with lines");
      case Mark::kTheory:
        return add(back, data, "using 1:2 with lines");
      case Mark::kShade:
        return add(back, data, "using 1:2 with points");
      case Mark::kPoints:
        return add(front, data, "using 1:2 with points",
                   series.x.size() > 150 ? " ps 0.25" : " ps 0.45");
      case Mark::kLinePoints:
        if (spread) add(front, data, "using " + x + ":2:3:4 with yerrorbars");
        return add(front, data, "using " + x + ":2 with linespoints");
      case Mark::kIntervals:
        return add(front, data, "using 1:2:3:4 with xerrorbars");
      case Mark::kCurve:
      case Mark::kSteps:
        if (spread) {
          add(back, data, "using 1:3:4 with filledcurves", " fs transparent solid 0.14 noborder");
        }
        add(front, data,
            series.mark == Mark::kSteps ? "using 1:2 with steps" : "using 1:2 with lines");
        return add(front, WriteData(SparseMarkers(series, panel, phase), panel), "with points");
    }
  }

  void WritePanel(std::size_t index) {
    const PlacedPanel& panel = layout_.panels[index];
    const std::vector<Series>& series = figure_.panels[index].series;
    Command("# Panel {}", index + 1);
    data_ += fmt::format("# Panel {}. The columns are x, y and, if there is a spread, its ends.\n",
                         index + 1);
    if (index == 0) WriteLegend();
    Command("set lmargin at screen {:.4f}; set rmargin at screen {:.4f}",
            panel.left / layout_.width, panel.right / layout_.width);
    Command("set tmargin at screen {:.4f}; set bmargin at screen {:.4f}",
            1 - panel.top / layout_.height, 1 - panel.bottom / layout_.height);
    WriteAxis('x', panel.x);
    WriteAxis('y', panel.y);
    WriteTexts(panel.texts);
    std::string back;
    std::string front;
    // Beside a curve of theory, a marker that was moved sideways would seem to miss it.
    const bool theory = std::ranges::count(series, Mark::kTheory, &Series::mark) > 0;
    for (std::size_t k = 0; k < series.size(); ++k) {
      const bool in_place = theory && series[k].mark == Mark::kLinePoints;
      const double phase =
          in_place ? 0.5 : (static_cast<double>(k) + 0.5) / static_cast<double>(series.size());
      WriteSeries(series[k], panel, phase, back, front);
    }
    if (front.empty())
      Command("set label {} at graph 0.5, 0.5 center noenhanced",
              LabelExpression(figure_.panels[index].if_empty));
    // Plotting NaN draws the frame even where there is no data.
    Command("plot NaN{}{}", back, front);
    Command("unset label; unset arrow");
  }

  const Figure& figure_;
  Layout layout_;
  std::map<int, std::string> styles_;  // Those in use, by their numbers.
  std::string data_;
  std::string commands_;
  int blocks_ = 0;
};

}  // namespace

std::string GnuplotScript(const Figure& figure, std::string_view stem,
                          const std::vector<std::string>& formats) {
  return ScriptWriter(figure).Write(stem, formats);
}

}  // namespace qdlab

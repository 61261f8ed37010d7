// Labels, prose, tables and layouts, as text and numbers. cli/figures_test.py runs gnuplot and
// LaTeX.

#include <gtest/gtest.h>

#include "qdlab/plots/render/layout.h"
#include "qdlab/plots/render/lettering.h"
#include "qdlab/plots/render/markup.h"
#include "qdlab/plots/render/prose.h"
#include "qdlab/plots/render/table.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

TEST(TexMath, IsTypesetInLatexAndReadsSensiblyElsewhere) {
  EXPECT_EQ(LatexText(R"(all of $B(x,\delta)$)"), R"(all of $B(x,\delta )$)");
  EXPECT_EQ(PlainText(R"(all of $B(x,\delta)$)"), "all of B(x,δ)");
  EXPECT_EQ(PlainText(R"($\mathcal{B}$, $10^{-3}$, $\ell_1$, $f^*$, $\frac{n+1}{2}$, $x_{\max}$)"),
            "B, 10⁻³, ℓ₁, f*, (n+1)/2, x_(max)");
  EXPECT_EQ(LatexText("ζ ≤ Ω"), R"($\zeta$ $\le$ $\Omega$)");
}

TEST(TexMath, OutsideTheSubsetItStaysText) {
  for (const std::string label :
       {R"($\input{a}$)", R"($\write18{x}$)", "$^^5cinput$", "$x^1^2$", "$x_1_2$", "${x$", "$x}$",
        "$a&b$", "$a%$", "$x^$", R"($\text{\input a}$)", R"($\frac1$)", "$5 to $10", "$5-$10",
        "cost ($) and price ($)", "$$"}) {
    EXPECT_EQ(PlainText(label), label);
    const std::string latex = LatexText(label);
    for (std::size_t at = latex.find('$'); at != std::string::npos; at = latex.find('$', at + 1)) {
      EXPECT_TRUE(at > 0 && latex[at - 1] == '\\') << latex;
    }
  }
}

TEST(Lettering, AnAccentApartFromItsLetterIsSetAndMeasuredWithIt) {
  const std::string apart = "More\u0301";
  const std::string composed = "Mor\u00E9";
  EXPECT_EQ(LatexText(apart), composed);
  EXPECT_EQ(PlainText(apart), composed);
  EXPECT_EQ(TextWidth(apart, Face::kRoman), TextWidth(composed, Face::kRoman));
  EXPECT_EQ(WrapText(apart, 30, 1, Face::kRoman), std::vector<std::string>{composed});
  EXPECT_EQ(OneLine(apart), apart);  // Names of files pass through it, and must keep their bytes.
}

TEST(Lettering, ALineIsNeverBrokenWithinAFormula) {
  EXPECT_EQ(WrapText(R"(size $a + b + c$ here)", 30, 5),
            (std::vector<std::string>{"size", "$a + b + c$", "here"}));
}

TEST(Prose, MarksAreTranslatedAndAllElseIsText) {
  const Prose prose =
      ParseProse("f* is **the `best`**\nand f* <b>\n\n- [a](https://x.org/a) [b](javascript:x)");
  EXPECT_EQ(AsParagraphs(prose, Language::kHtml),
            "<p>f* is <strong>the <code>best</code></strong> and f* &lt;b&gt;</p>\n"
            "<ul>\n<li><a href=\"https://x.org/a\">a</a> b</li>\n</ul>\n");
  EXPECT_EQ(AsLine(ParseProse("*5%* `a_b`"), Language::kLatex),
            R"(\emph{5\%} \texttt{a\_\allowbreak{}b})");
}

TEST(Prose, MarksWithinAFormulaAreNoMarkdown) {
  EXPECT_EQ(
      AsLine(ParseProse(R"($a*b$, $\{c*d\}$, $x_1$ and $y_1$ for $5 to $10)"), Language::kPlain),
      "a*b, {c*d}, x₁ and y₁ for $5 to $10");
}

TEST(Prose, LooseListsAreListsAndOtherBlocksAreParagraphs) {
  EXPECT_EQ(
      AsParagraphs(ParseProse("# T\n\n- a\n\n- **b**\n\n> [c](../d.md)"), Language::kMarkdown),
      "T\n\n- a\n- **b**\n\n[c](../d.md)\n\n");
}

TEST(Prose, ValuesAreFilledInOutsideMathAndCode) {
  Prose prose = ParseProse("{a} *{a.low}* $2^{a}$ `{a}` {1, 2}");
  FillIn(prose.at(0), [](const std::string& name) { return "<" + name + ">"; });
  EXPECT_EQ(AsLine(prose, Language::kPlain), "<a> <a.low> 2^a {a} {1, 2}");
}

TEST(Numbers, AreRoundedWithoutClaimingAllOrNone) {
  EXPECT_EQ(Join({Rounded(2187), Rounded(0.012345), Rounded(3e-5), Rounded(2.06e14),
                  Precise(-1.41421356), Percent(0.999), Percent(0.001)},
                 " "),
            "2187 0.0123 3e-5 2.06e14 -1.414214 >99% <1%");
}

TEST(LatexTables, SplittingLosesNoCellAndRepeatsTheKeys) {
  Table table = {{KeyColumn("problem")}};
  for (int k = 0; k < 12; ++k)
    table.columns.push_back({.title = "f", .group = "m" + std::to_string(k / 2)});
  for (int row = 0; row < 100; ++row) {
    table.rows.push_back({TextEntry("p" + std::to_string(row))});
    for (int k = 0; k < 12; ++k) table.rows.back().push_back(NumberEntry(100000 + 100 * row + k));
  }
  const std::vector<std::string> parts = LatexParts(table, {.width = 252});
  ASSERT_GT(parts.size(), 2);
  std::string all;
  for (const std::string& part : parts) {
    EXPECT_NE(part.find("\nproblem &"), std::string::npos);
    EXPECT_EQ(part.find("\\multicolumn{1}"), std::string::npos);
    all += part;
  }
  for (const auto& row : table.rows) {
    for (std::size_t k = 1; k < row.size(); ++k) {
      ASSERT_NE(all.find(row[k].text), std::string::npos);
      ASSERT_EQ(all.find(row[k].text), all.rfind(row[k].text));
    }
  }
}

struct InkBox {
  double left, right, top, bottom;
};

InkBox BoxOf(const PlacedText& text) {
  const double width = TextWidth(text.text);
  if (text.kind == PlacedText::Kind::kUpright)
    return {text.x - 4, text.x + 4, text.y - width / 2, text.y + width / 2};
  const double left = text.kind == PlacedText::Kind::kLeft ? text.x : text.x - width / 2;
  return {left, left + width, text.y - 4, text.y + 4};
}

TEST(Layout, LongLabelsDoNotOverprintAtAnyWidthOrSize) {
  const std::string label = "a label that is far longer than anyone should write";
  Panel panel = {.title = label, .x = {label}, .y = {label, Axis::Scale::kLog10}};
  for (int k = 0; k < 5; ++k)
    panel.series.push_back({label.substr(9 * k), Mark::kLinePoints, k, {1, 2e5}, {1e-9, 3}});
  for (const double width : {150, 252, 369, 504}) {
    for (const double size : {7, 9, 12}) {
      const Figure figure = {3, {panel, panel, panel, panel}, 0, {width, "", size}};
      const Layout layout = LayOut(figure);
      std::vector<InkBox> boxes;
      for (const PlacedPanel& placed : layout.panels) {
        EXPECT_GT(placed.right - placed.left, 15) << width << " " << size;
        boxes.push_back({placed.left, placed.right, placed.top, placed.bottom});
        for (const PlacedText& text : placed.texts) boxes.push_back(BoxOf(text));
      }
      for (const LegendEntry& entry : layout.legend) {
        for (const PlacedText& text : entry.texts) boxes.push_back(BoxOf(text));
      }
      for (std::size_t k = 0; k < boxes.size(); ++k) {
        const InkBox& a = boxes[k];
        ASSERT_TRUE(a.left >= 0 && a.right <= layout.width && a.top >= 0 &&
                    a.bottom <= layout.height)
            << width << " " << size;
        for (std::size_t j = 0; j < k; ++j) {
          const InkBox& b = boxes[j];
          ASSERT_TRUE(a.right <= b.left || b.right <= a.left || a.bottom <= b.top ||
                      b.bottom <= a.top)
              << width << " " << size << ": " << j << ", " << k;
        }
      }
    }
  }
}

}  // namespace
}  // namespace qdlab

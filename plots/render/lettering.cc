#include "qdlab/plots/render/lettering.h"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <iterator>
#include <span>

#include "qdlab/plots/render/markup.h"
#include "qdlab/plots/render/tex_math.h"
#include "qdlab/support/table/column_name.h"

namespace qdlab {
namespace {

using Utf8 = boost::locale::utf::utf_traits<char>;

// Of a letter in a WordPicture.
double PicturedWidth(char32_t c) {
  constexpr char32_t kFirstSquare = 0x2E80;  // From here on come Chinese, Japanese and Korean.
  if (c >= kFirstSquare) return 7.2;
  if (std::u32string_view(U"ЖМФШЩЫЮЉЊ").find(c) != std::u32string_view::npos) return 7.9;
  if (std::u32string_view(U"жмфшщыюљњ").find(c) != std::u32string_view::npos) return 6.4;
  return c >= U'а' && c <= U'џ' ? 4.5 : 5.8;
}

double GlyphWidth(char32_t c, Face face) {
  const auto among = [c](std::u32string_view glyphs) {
    return glyphs.find(c) != std::u32string_view::npos;
  };
  const bool capital = c >= 'A' && c <= 'Z';
  if (among(U"⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉′ᵢⱼₖₙⁿⁱᵏ")) return face == Face::kSans ? 3.4 : 5.1;
  if (face == Face::kSans) {
    if (among(U" .,:;'|iljIJ/")) return 2.6;
    if (among(U"()[]!-ftr")) return 3.2;
    if (among(U"mMW@%") || c >= 0x2000) return 8;
    return among(U"w=+<>#&^~") || capital || c >= 0x400 ? 6.4 : 5.1;
  }
  if (!LatexCanSet(c)) return PicturedWidth(c);
  if (among(U".,:;'|il!")) return 2.6;
  if (among(U" -j[]f")) return 3.1;
  if (among(U"()trsI")) return 3.7;
  if ((c >= '0' && c <= '9') || among(U"aceogz/*–_")) return 4.6;
  if (among(U"MW∞—…")) return 9.4;
  if (among(U"m@%#&")) return 7.6;
  if (capital || among(U"w=+<>") || (c >= 0x391 && c <= 0x3A9) || c >= 0x2000) return 7.2;
  return 5.1;
}

// A character or a whole formula: what a line is never broken within.
struct TextAtom {
  std::string source;
  std::string plain;
  double width = 0;
};

double MathWidth(const Math& math, Face face) {
  // TeX puts this much around a relation or a sign, and its italics are a little wider.
  constexpr double kAroundSigns = 5;
  constexpr double kItalicCorrection = 0.8;
  double width = 0;
  for (const char32_t c : ToCodePoints(math.plain)) {
    width += GlyphWidth(c, face);
    const bool sign = std::u32string_view(U"=<>≤≥≠≈∈→+−×·±").find(c) != std::u32string_view::npos;
    if (face == Face::kRoman) width += sign ? kAroundSigns : kItalicCorrection;
  }
  return width;
}

std::vector<TextAtom> AtomsOf(std::string_view text, Face face) {
  const std::u32string letters = LettersOf(text);
  std::vector<TextAtom> atoms;
  for (std::u32string_view rest = letters; !rest.empty();) {
    const std::optional<Math> math = LeadingMath(rest);
    const std::string source = FromCodePoints(rest.substr(0, math ? math->length : 1));
    atoms.push_back(math ? TextAtom{source, math->plain, MathWidth(*math, face)}
                         : TextAtom{source, source, GlyphWidth(rest[0], face)});
    rest.remove_prefix(math ? math->length : 1);
  }
  return atoms;
}

std::vector<std::string> BreakLines(std::span<const TextAtom> atoms, double width) {
  const auto is = [&](std::size_t k, std::string_view glyph) { return atoms[k].source == glyph; };
  std::vector<std::string> lines;
  while (!atoms.empty()) {
    std::size_t end = 1;
    for (double used = atoms[0].width; end < atoms.size(); ++end) {
      used += atoms[end].width;
      if (used > width) break;
    }
    if (end < atoms.size() && !is(end, " ")) {
      std::size_t gap = end;
      while (gap > 0 && !is(gap - 1, " ") && !is(gap - 1, ",") && !is(gap - 1, "-")) --gap;
      if (gap > 0 && (is(gap - 1, " ") || gap > end / 3)) end = gap;
    }
    std::string& line = lines.emplace_back();
    for (const TextAtom& atom : atoms.first(is(end - 1, " ") ? end - 1 : end)) line += atom.source;
    while (end < atoms.size() && is(end, " ")) ++end;
    atoms = atoms.subspan(end);
  }
  return lines;
}

}  // namespace

std::u32string ToCodePoints(std::string_view text) {
  std::u32string decoded;
  for (const auto* at = text.begin(); at != text.end();) {
    const auto* const first = at;
    char32_t c = Utf8::decode(at, text.end());
    if (c > 0x10FFFF) {
      at = first + 1;
      c = 0xFFFD;
    }
    const bool control = c < 0x20 || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E);
    if (control) c = ' ';
    if (c == 0xFFFE || c == 0xFFFF) c = 0xFFFD;  // XML forbids these two.
    decoded.push_back(c);
  }
  return decoded;
}

std::string FromCodePoints(std::u32string_view text) {
  std::string encoded;
  for (const char32_t c : text) Utf8::encode(c, std::back_inserter(encoded));
  return encoded;
}

std::string OneLine(std::string_view text) { return FromCodePoints(ToCodePoints(text)); }

std::u32string LettersOf(std::string_view text) {
  return ToCodePoints(ComposedName(OneLine(text)));
}

std::string PlainText(std::string_view text) {
  std::string plain;
  for (const TextAtom& atom : AtomsOf(text, Face::kSans)) plain += atom.plain;
  return plain;
}

double TextWidth(std::string_view text, Face face) {
  double width = 0;
  for (const TextAtom& atom : AtomsOf(text, face)) width += atom.width;
  return width;
}

std::vector<std::string> WrapText(std::string_view text, double width, int most_lines, Face face) {
  const std::vector<TextAtom> whole = AtomsOf(text, face);
  std::vector<std::string> lines = BreakLines(whole, width);
  constexpr std::ptrdiff_t kLongestEnd = 200;
  for (std::ptrdiff_t end = std::min(std::ssize(whole) / 2, kLongestEnd);
       std::ssize(lines) > most_lines && end > 0; --end) {
    std::vector<TextAtom> shorter(whole.begin(), whole.begin() + end - 1);
    shorter.push_back({"…", "…", GlyphWidth(U'…', face)});
    shorter.insert(shorter.end(), whole.end() - end, whole.end());
    lines = BreakLines(shorter, width);
  }
  return lines;
}

}  // namespace qdlab
